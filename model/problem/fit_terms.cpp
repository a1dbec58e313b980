// A term is a loss if it depends on the variables through one formula r alone, as a function rho
// with rho'(0) = 0 and c = rho''(0) > 0. That finds r in r^2, in log(1 + r^2), and in Huber's loss
// written with if_else.
//
// For errors of one distribution, the covariance of such a fit is (Huber, Robust Statistics, 7.6)
//     sum(rho'^2 / c) / (m - p) / mean(rho'' / c)^2 * inverse(sum(c grad(r) grad(r)^T)).
// The solver has the factors of that last sum with some h in place of c, which is about mean(h / c)
// times as large. For squares all this is the usual formula, since h = rho'' = c.
#include "model/problem/fit_terms.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <set>
#include <unordered_map>
#include <unordered_set>

namespace nadir::expressions {
namespace {

// A function of r, with its first two derivatives.
struct Jet {
  double value = 0;
  double first = 0;
  double second = 0;
};

Jet chain(Operation operation, const Jet& a, const Jet& b) {
  const double value = value_of(operation, a.value, b.value);
  Partials by = partials_of(operation == Operation::scale ? Operation::multiply : operation,
                            a.value, b.value, value);
  if (operation == Operation::add) by = {.a = 1, .b = 1};
  if (operation == Operation::subtract) by = {.a = 1, .b = -1};
  return {value, gated(by.a, a.first) + gated(by.b, b.first),
          gated(by.a, a.second) + gated(by.b, b.second) + gated(by.aa, a.first * a.first) +
              gated(by.ab, 2 * a.first * b.first) + gated(by.bb, b.first * b.first)};
}

class FitTermsReader {
 public:
  FitTermsReader(const Tape& tape, Interpreter& value) : tape_(tape), value_(value) {}

  std::optional<FitTerms> run(int objective) {
    std::vector<Summand> terms;
    if (!list_terms(objective, terms)) return std::nullopt;
    std::vector<Summand> products;
    for (const Summand& term : terms) {
      if (!add_loss(term)) products.push_back(term);
    }
    const auto losses = static_cast<double>(fit_.losses.size());
    const bool is_form = !products.empty();
    if (is_form && !has_only_squares_) return std::nullopt;
    for (const Summand& term : products) {
      if (!add_product(term)) return std::nullopt;
    }
    if (is_form) fit_.losses.clear();
    if (!has_only_squares_) fit_.summary.spread *= losses * held_ / (curvature_ * curvature_);
    if (fit_.summary.residuals == 0) return std::nullopt;
    return std::move(fit_);
  }

 private:
  // A loss with more operations than this is not looked into.
  static constexpr std::size_t kLargestLoss = 64;

  [[nodiscard]] bool is_if_else(const Node& node) const {
    const auto is_branch = [&](int place) {
      return tape_[place].operation == Operation::when ||
             tape_[place].operation == Operation::unless;
    };
    return is_branch(node.a) && is_branch(node.b) && tape_[node.a].b == tape_[node.b].b;
  }

  // False for a sum that uses its parts so often that the list would be far longer than the tape.
  bool list_terms(int objective, std::vector<Summand>& terms) {
    constexpr std::int64_t kPasses = 8;
    std::int64_t budget = kPasses * tape_.size() + (1 << 20);
    for (std::vector<Summand> stack{{objective, 1}}; !stack.empty();) {
      const auto [place, weight] = stack.back();
      const Node& node = tape_[place];
      stack.pop_back();
      if (--budget < 0) return false;
      if (tape_.is_constant(place) || weight == 0) continue;
      if (const Multiple multiple = tape_.as_multiple(node)) {
        stack.push_back({multiple.rest, weight * multiple.coefficient(value_(multiple.factor))});
      } else if (is_linear(node.operation) && !is_if_else(node)) {
        stack.push_back({node.a, weight});
        stack.push_back({node.b, node.operation == Operation::add ? weight : -weight});
      } else {
        terms.push_back({place, weight});
      }
    }
    return true;
  }

  // `between` lists the nodes from the term down to just above the residual.
  Jet evaluate(std::span<const int> between, int residual, double at) {
    jets_.clear();
    jets_[residual] = {at, 1};
    const auto jet = [&](int place) {
      return tape_.is_constant(place) ? Jet{value_(place)} : jets_.at(place);
    };
    for (auto place = between.rbegin(); place != between.rend(); ++place) {
      const Node& node = tape_[*place];
      const Jet result = chain(node.operation, jet(node.a), jet(node.b));
      jets_[*place] = result;
    }
    return jet(between.front());
  }

  // Goes down from the term, and tries each node that all paths to the variables pass through.
  bool add_loss(Summand term) {
    std::vector<int> between;
    for (std::set<int> front{term.place}; between.size() < kLargestLoss;) {
      const int place = front.extract(std::prev(front.end())).value();
      if (front.empty() && !between.empty()) {
        const Jet origin = evaluate(between, place, 0);
        const double curvature = term.weight * origin.second;
        if (origin.first == 0 && curvature > 0 && std::isfinite(curvature)) {
          record_loss(term, evaluate(between, place, value_(place)), place, curvature);
          return true;
        }
      }
      const Node& node = tape_[place];
      if (is_leaf(node.operation)) break;
      between.push_back(place);
      for (const int operand : {node.a, node.b}) {
        if (!tape_.is_constant(operand)) front.insert(operand);
      }
    }
    return false;
  }

  void record_loss(Summand term, Jet rho, int residual, double at_origin) {
    const Node& node = tape_[residual];
    fit_.losses.push_back(term);
    fit_.residuals.push_back({residual, term.weight * rho.first});
    squared_.insert(residual);
    const bool is_root = node.operation == Operation::loss_root;
    has_only_squares_ =
        has_only_squares_ && tape_[term.place].operation == Operation::square && !is_root;
    // The true residual of a built-in loss lies beneath its root.
    const Jet root =
        is_root ? chain(node.operation, {value_(node.a), 1}, {value_(node.b)}) : Jet{0, 1};
    const double slope = term.weight * rho.first * root.first;
    const double held = term.weight * rho.second * root.first * root.first;
    ++fit_.summary.residuals;
    fit_.summary.spread += slope * slope / at_origin;
    held_ += held / at_origin;
    curvature_ += (held + term.weight * rho.first * root.second) / at_origin;
  }

  [[nodiscard]] int without_factors(int place) const {
    while (const Multiple multiple = tape_.as_multiple(tape_[place])) place = multiple.rest;
    return place;
  }

  // Whether `part` is a term of `sum`.
  [[nodiscard]] bool is_term_of(int part, int sum) const {
    std::unordered_set<int> seen;
    for (std::vector<int> stack{sum}; !stack.empty();) {
      const int place = without_factors(stack.back());
      stack.pop_back();
      if (place == part) return true;
      if (place < part || !is_linear(tape_[place].operation) || !seen.insert(place).second)
        continue;
      stack.insert(stack.end(), {tape_[place].a, tape_[place].b});
    }
    return false;
  }

  // A term of r^T W r. It is r_i times row i of W r, which brings in a residual, or else a product
  // off the diagonal beside the squares on it.
  bool add_product(Summand term) {
    const Node& node = tape_[term.place];
    if (node.operation != Operation::multiply && node.operation != Operation::square) return false;
    const int a = without_factors(node.a);
    const int b = without_factors(node.b);
    const bool is_beside =
        std::ranges::any_of(std::array{a, b}, [&](int r) { return squared_.contains(r); });
    if (!is_beside && a != b) {
      if (!is_term_of(std::min(a, b), std::max(a, b))) return false;
      ++fit_.summary.residuals;
    }
    fit_.summary.spread += 2 * term.weight * value_(term.place);
    fit_.residuals.push_back({node.a, term.weight * value_(node.b)});
    fit_.residuals.push_back({node.b, term.weight * value_(node.a)});
    return true;
  }

  const Tape& tape_;
  Interpreter& value_;
  FitTerms fit_;
  std::unordered_map<int, Jet> jets_;
  std::unordered_set<int> squared_;
  bool has_only_squares_ = true;
  double held_ = 0;       // The sum of h / c.
  double curvature_ = 0;  // The sum of rho'' / c.
};

}  // namespace

std::optional<FitTerms> read_fit(const Tape& tape, int objective, Interpreter& value) {
  return FitTermsReader(tape, value).run(objective);
}

}  // namespace nadir::expressions
