#include "model/rewrite/products.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>

#include "model/rewrite/linear_form.hpp"

namespace nadir::expressions {
namespace {

/// Two numbers that differ by this share are the same but for rounding.
constexpr double kSameNumber = 1e-13;
/// Users relax such a row by hand, with a limit up to this.
constexpr double kLargestRoom = 0.01;

bool is_same(double a, double b) { return std::abs(a - b) <= kSameNumber * std::abs(a); }

// Goes down through sums and multiples, always to the first or always to the last operand.
bool ends_in_product(const Tape& tape, int place, bool first) {
  while (true) {
    const Node& node = tape[place];
    if (node.degree != Degree::nonlinear) return false;
    if (const Multiple multiple = tape.as_multiple(node)) {
      place = multiple.rest;
    } else if (node.operation == Operation::add || node.operation == Operation::subtract) {
      place = tape.is_constant(node.b) || (first && !tape.is_constant(node.a)) ? node.a : node.b;
    } else {
      return node.operation == Operation::multiply;
    }
  }
}

/// The signs that formulas have wherever the bounds and the other rows hold.
class Signs {
 public:
  Signs(const Formulas& formulas, const Limits& limits, Interpreter& constants)
      : formulas_(formulas), tape_(*formulas.tape), limits_(limits), constants_(constants) {}

  /// 1 if the product cannot be negative, -1 if it cannot be positive, and else 0. A factor with
  /// factors of its own may be nested `depth` times.
  int of_product(const Node& node, int depth = 2) {
    if (node.operation != Operation::multiply || depth == 0) return 0;
    const int first = of_factor(node.a, depth - 1);
    return first == 0 ? 0 : first * of_factor(node.b, depth - 1);
  }

 private:
  // A sum's lower bound is the sum of its terms' lower bounds. Rounding may put that just below 0.
  int of_factor(int place, int depth) {
    const LinearForm form(tape_, place, constants_);
    for (const int sign : {1, -1}) {
      double least = 0;
      for (const auto [term, coefficient] : form.terms)
        least += least_multiple(sign * coefficient, tape_[term], depth);
      if (reaches(least, -sign * form.constant)) return sign;
    }
    return form.terms.empty() ? 0 : by_rows(form);
  }

  static bool reaches(double value, double goal) { return value >= goal || is_same(goal, value); }

  double least_multiple(double coefficient, const Node& node, int depth) {
    if (node.operation == Operation::variable)
      return coefficient * (coefficient > 0 ? limits_.lower : limits_.upper)[node.a];
    return coefficient * of_product(node, depth) > 0 ? 0 : -infinity;
  }

  int by_rows(const LinearForm& form) {
    if (!rows_) index_rows();
    const auto [first, last] = rows_->equal_range(form.terms.front().place);
    for (auto entry = first; entry != last; ++entry) {
      const auto& [row, other] = entry->second;
      const double ratio = form.terms.front().coefficient / other.terms.front().coefficient;
      const auto is_multiple = [ratio](const LinearForm::Term& own, const LinearForm::Term& its) {
        return own.place == its.place && is_same(own.coefficient, ratio * its.coefficient);
      };
      if (!std::ranges::equal(form.terms, other.terms, is_multiple)) continue;
      for (const int sign : {1, -1}) {
        const double bound = (sign * ratio > 0 ? limits_.row_lower : limits_.row_upper)[row];
        if (reaches(sign * ratio * (bound - other.constant), -sign * form.constant)) return sign;
      }
    }
    return 0;
  }

  void index_rows() {
    rows_.emplace();
    for (int row = 0; row < formulas_.constraints(); ++row) {
      if (limits_.row_lower[row] == limits_.row_upper[row]) continue;
      LinearForm form(tape_, formulas_.roots[row + 1], constants_);
      if (form.terms.empty()) continue;
      const int leader = form.terms.front().place;
      rows_->emplace(leader, std::pair{row, std::move(form)});
    }
  }

  const Formulas& formulas_;
  const Tape& tape_;
  const Limits& limits_;
  Interpreter& constants_;
  std::optional<std::multimap<int, std::pair<int, LinearForm>>> rows_;  // by their first term
};

}  // namespace

std::vector<int> list_product_candidates(const Formulas& formulas) {
  std::vector<int> rows;
  for (int row = 0; row < formulas.constraints(); ++row)
    if (const int root = formulas.roots[row + 1];
        ends_in_product(*formulas.tape, root, false) && ends_in_product(*formulas.tape, root, true))
      rows.push_back(row);
  return rows;
}

std::vector<ProductRow> find_product_rows(const Formulas& formulas, std::span<const int> candidates,
                                          const Limits& limits, Interpreter& constants) {
  const Tape& tape = *formulas.tape;
  Signs signs(formulas, limits, constants);
  std::vector<ProductRow> found;
  for (const int row : candidates) {
    const LinearForm form(tape, formulas.roots[row + 1], constants);
    const double above = limits.row_upper[row] - form.constant;
    const double below = form.constant - limits.row_lower[row];
    if (form.terms.empty() || above < 0 || below < 0 || std::min(above, below) > kLargestRoom)
      continue;
    const auto sign_of = [&](const LinearForm::Term& term) {
      return (term.coefficient > 0 ? 1 : -1) * signs.of_product(tape[term.place]);
    };
    const int sign = sign_of(form.terms.front());
    const double room = sign > 0 ? above : below;
    if (sign == 0 || room > kLargestRoom) continue;
    if (std::ranges::all_of(form.terms, [&](const auto& term) { return sign_of(term) == sign; }))
      found.push_back({row, static_cast<double>(sign), form.constant, room});
  }
  return found;
}

}  // namespace nadir::expressions
