// With x = exp(u), the logarithm of a product of powers is linear in u, and that of a sum of such
// products is convex (Boyd, Kim, Vandenberghe and Hassibi, 2007). A row is written as P <= N, with
// its positive terms on either side, and becomes ln P - ln N <= 0.
#include "model/logarithms.hpp"

#include <algorithm>
#include <cmath>
#include <nadir/model.hpp>
#include <optional>
#include <unordered_map>
#include <vector>

#include "model/recorder.hpp"
#include "model/rewrite/linear_form.hpp"

namespace nadir::expressions {
namespace {

/// The share of the functions that must be convex in logarithms.
constexpr double kLeastConvexShare = 0.75;

/// The logarithm of a positive formula.
struct Logarithm {
  Expression formula;
  bool is_convex = true;
  bool is_concave = true;

  [[nodiscard]] Logarithm times(double power) const {
    return {power * formula, power > 0 ? is_convex : is_concave,
            power > 0 ? is_concave : is_convex};
  }
  [[nodiscard]] Logarithm plus(const Logarithm& other) const {
    return {formula + other.formula, is_convex && other.is_convex, is_concave && other.is_concave};
  }
};

/// Writes the formulas of a tape into another model, whose variables are the logarithms of its own.
class Translator {
 public:
  Translator(const Formulas& formulas, const std::vector<Variable>& logs, Interpreter& constants)
      : tape_(*formulas.tape),
        logs_(logs),
        constants_(constants),
        functions_(formulas.first_functions()),
        values_(formulas.nodes) {}

  /// Writes the objective's nodes, or else the others that the rows need. The functions below
  /// answer only for nodes that are written.
  void translate(bool of_objective) {
    for (int place = 0; place < std::ssize(values_); ++place) {
      const Node& node = tape_[place];
      if (functions_[place] == kNoNode || (functions_[place] == 0) != of_objective) continue;
      if (node.degree == Degree::constant) {
        values_[place] = constants_(place);
      } else if (node.operation == Operation::variable) {
        values_[place] = exp(logs_[node.a]);
        logarithms_[place] = {logs_[node.a]};
      } else {
        values_[place] = Recorder::apply(node.operation, values_[node.a], values_[node.b]);
        if (const auto logarithm = of_product(node)) logarithms_[place] = *logarithm;
      }
    }
  }

  [[nodiscard]] const Expression& value(int place) const { return values_[place]; }

  /// Of the terms of `form` whose coefficient has this sign, if there are any, and each is
  /// positive.
  [[nodiscard]] std::optional<Logarithm> of_side(const LinearForm& form, double sign) const {
    std::vector<Logarithm> terms;
    if (sign * form.constant > 0) terms.push_back({std::log(sign * form.constant)});
    for (const auto [place, coefficient] : form.terms) {
      const auto term = logarithms_.find(place);
      if (term == logarithms_.end()) return std::nullopt;
      if (sign * coefficient > 0)
        terms.push_back(term->second.plus({std::log(sign * coefficient)}));
    }
    if (terms.size() < 2) return terms.empty() ? std::nullopt : std::optional(terms.front());
    Expression sum;
    for (const Logarithm& term : terms) sum += exp(term.formula);
    return Logarithm{log(sum), std::ranges::all_of(terms, &Logarithm::is_convex), false};
  }

  /// Of a formula that has only positive terms.
  [[nodiscard]] std::optional<Logarithm> of_sum(int place) const {
    if (const auto known = logarithms_.find(place); known != logarithms_.end())
      return known->second;
    const LinearForm form(tape_, place, constants_);
    return of_side(form, -1) ? std::nullopt : of_side(form, 1);
  }

 private:
  [[nodiscard]] std::optional<double> exponent_of(const Node& node) const {
    switch (node.operation) {
      case Operation::square:
        return 2;
      case Operation::reciprocal:
        return -1;
      case Operation::sqrt:
        return 0.5;
      case Operation::cbrt:
        return 1.0 / 3;
      case Operation::power:
      case Operation::whole_power:
      case Operation::fixed_power:
        return tape_.is_constant(node.b) ? std::optional(constants_(node.b)) : std::nullopt;
      default:
        return std::nullopt;
    }
  }

  [[nodiscard]] std::optional<Logarithm> of_product(const Node& node) const {
    const std::optional<double> exponent = exponent_of(node);
    const bool divides = node.operation == Operation::divide;
    if (tape_.as_multiple(node) || !(exponent || divides || node.operation == Operation::multiply))
      return std::nullopt;
    const std::optional<Logarithm> first = of_sum(node.a);
    if (!first) return std::nullopt;
    if (exponent) return first->times(*exponent);
    const std::optional<Logarithm> second = of_sum(node.b);
    if (!second) return std::nullopt;
    return first->plus(second->times(divides ? -1 : 1));
  }

  const Tape& tape_;
  const std::vector<Variable>& logs_;
  Interpreter& constants_;
  std::vector<int> functions_;
  std::vector<Expression> values_;
  std::unordered_map<int, Logarithm> logarithms_;  // of the variables, products and powers
};

class LogarithmicModel final : public Logarithms {
 public:
  LogarithmicModel(const Formulas& formulas, bool maximize, const Limits& limits,
                   Problem::Input start, Interpreter& constants) {
    for (int j = 0; j < formulas.variables; ++j)
      logs_.push_back(model_.variable({.lower = std::log(limits.lower[j]),
                                       .upper = std::log(limits.upper[j]),
                                       .start = start[j] > 0 ? std::log(start[j]) : 0}));
    Translator translator(formulas, logs_, constants);
    translator.translate(true);
    set_objective(translator, formulas.roots.front(), maximize ? -1 : 1);
    if (!has_convex_objective_) return;
    translator.translate(false);
    for (int row = 0; row < formulas.constraints(); ++row) {
      const double lower = limits.row_lower[row];
      const double upper = limits.row_upper[row];
      const int root = formulas.roots[row + 1];
      const LinearForm form(*formulas.tape, root, constants);
      if (lower > -infinity)
        add_row(translator, row, root, form, lower, 0, upper == lower ? 0 : infinity);
      if (upper < infinity && upper != lower)
        add_row(translator, row, root, form, upper, -infinity, 0);
    }
  }

  /// Whether most functions are convex, the objective among them.
  [[nodiscard]] bool is_mostly_convex() const {
    return has_convex_objective_ && convex_rows_ + 1 >= kLeastConvexShare * (1.0 + rows_.size());
  }

  Problem& problem() override {
    if (!problem_) problem_ = model_.problem();
    return *problem_;
  }

  // d ln P = dP / P, and where the row holds, N is P too.
  void convert_multipliers(Problem::Input logs, Problem::Input of_rows, Problem::Input of_bounds,
                           Problem::Output of_user_rows,
                           Problem::Output of_user_bounds) const override {
    ModelData& data = Recorder::data(model_);
    Interpreter value(data.tape, data.variables, logs, {});
    const auto size = [&](const Expression& logarithm) {
      const Operand operand = Recorder::operand(logarithm);
      return std::exp(operand.is_number() ? operand.number : value(operand.node));
    };
    const double objective = sign_ * size(objective_);
    for (std::size_t k = 0; k < rows_.size(); ++k)
      of_user_rows[rows_[k].row] += of_rows[k] * objective / size(rows_[k].logarithm);
    for (std::size_t j = 0; j < logs.size(); ++j)
      of_user_bounds[j] = of_bounds[j] * objective / std::exp(logs[j]);
  }

 private:
  struct Row {
    int row;               // the user's
    Expression logarithm;  // of P, or 0 for a row that is kept as it was
  };

  void set_objective(const Translator& translator, int root, double sign) {
    const std::optional<Logarithm> logarithm = translator.of_sum(root);
    has_convex_objective_ = logarithm && logarithm->times(sign).is_convex;
    if (!has_convex_objective_) return;
    sign_ = sign;
    objective_ = logarithm->formula;
    model_.minimize(sign * objective_);
  }

  // States lower <= c - bound <= upper, where each of those two is 0 or infinite.
  void add_row(const Translator& translator, int row, int root, LinearForm form, double bound,
               double lower, double upper) {
    form.constant -= bound;
    const std::optional<Logarithm> positive = translator.of_side(form, 1);
    const std::optional<Logarithm> negative = translator.of_side(form, -1);
    const bool has_sides = positive && negative;
    const Logarithm ratio = has_sides ? positive->plus(negative->times(-1))
                                      : Logarithm{translator.value(root) - bound, false, false};
    model_.subject_to({lower, ratio.formula, upper});
    rows_.push_back({row, has_sides ? positive->formula : 0});
    convex_rows_ += (upper > 0 || ratio.is_convex) && (lower < 0 || ratio.is_concave) ? 1 : 0;
  }

  Model model_;
  std::vector<Variable> logs_;
  std::vector<Row> rows_;
  Expression objective_;
  double sign_ = 1;
  bool has_convex_objective_ = false;
  int convex_rows_ = 0;
  std::unique_ptr<Problem> problem_;
};

// Whether the variables are positive, and the formulas have quotients or powers other than squares.
// A model of sums and products alone is solved well as it stands, and often has an answer at 0.
bool looks_like_powers(const Formulas& formulas, const Limits& limits) {
  const Tape& tape = *formulas.tape;
  const auto is_positive = [](double bound) { return bound > 0; };
  if (!tape.functions().empty() || !std::ranges::all_of(limits.upper, is_positive) ||
      std::ranges::any_of(limits.lower, [](double bound) { return bound < 0; }))
    return false;
  for (int place = 0; place < formulas.nodes; ++place) {
    const Node& node = tape[place];
    const bool is_power =
        node.operation == Operation::divide || node.operation == Operation::reciprocal ||
        node.operation == Operation::power || node.operation == Operation::fixed_power ||
        node.operation == Operation::sqrt || node.operation == Operation::cbrt;
    if (is_power && node.degree == Degree::nonlinear && !tape.as_multiple(node)) return true;
  }
  return std::ranges::all_of(limits.lower, is_positive) && tape.contains(Operation::multiply);
}

}  // namespace

std::unique_ptr<Logarithms> restate_in_logarithms(const Formulas& formulas, bool maximize,
                                                  const Limits& limits, Problem::Input start,
                                                  Interpreter& constants) {
  if (!looks_like_powers(formulas, limits)) return nullptr;
  auto model = std::make_unique<LogarithmicModel>(formulas, maximize, limits, start, constants);
  return model->is_mostly_convex() ? std::move(model) : nullptr;
}

}  // namespace nadir::expressions
