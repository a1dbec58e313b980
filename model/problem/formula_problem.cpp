#include "model/problem/formula_problem.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <new>
#include <stdexcept>
#include <utility>

#include "model/problem/fit_terms.hpp"

namespace nadir::expressions {
namespace {

// Whether the constraints are linear, and the objective is a sum of products of two linear factors.
bool is_quadratic_program(const Formulas& formulas) {
  const Tape& tape = *formulas.tape;
  const auto is_curved_at = [&](int place) { return tape[place].degree == Degree::nonlinear; };
  if (std::any_of(formulas.roots.begin() + 1, formulas.roots.end(), is_curved_at)) return false;
  std::vector<bool> is_term(formulas.roots.front() + 1);
  is_term.back() = true;
  for (int place = formulas.roots.front(); place >= 0; --place) {
    if (!is_term[place] || !is_curved_at(place)) continue;
    const Node& node = tape[place];
    const bool is_product =
        node.operation == Operation::multiply || node.operation == Operation::square;
    if (is_linear(node.operation) || tape.as_multiple(node))
      is_term[node.a] = is_term[node.b] = true;
    else if (!is_product || is_curved_at(node.a) || is_curved_at(node.b))
      return false;
  }
  return true;
}

}  // namespace

FormulaProblem::FormulaProblem(std::shared_ptr<const ModelData> model, Formulas formulas)
    : model_(std::move(model)),
      revision_(model_->revision),
      formulas_(std::move(formulas)),
      parameters_(model_->parameters.values),
      constants_(interpreter()),
      is_quadratic_program_(is_quadratic_program(formulas_)) {}

Shape FormulaProblem::outline() const {
  check_revision();
  const auto is_linear_root = [this](int root) {
    return (*formulas_.tape)[root].degree != Degree::nonlinear;
  };
  return {.variables = formulas_.variables,
          .constraints = formulas_.constraints(),
          .maximize = model_->maximize,
          .linear_constraints =
              std::all_of(formulas_.roots.begin() + 1, formulas_.roots.end(), is_linear_root),
          .owner = model_.get(),
          .lifetime = model_};
}

Shape FormulaProblem::shape() const {
  Shape shape = outline();
  compile(Derivatives::second);
  if (order_ >= Derivatives::first) shape.jacobian = evaluator_->jacobian_pattern().entries();
  if (order_ >= Derivatives::second) shape.hessian = evaluator_->hessian_pattern().entries();
  return shape;
}

std::optional<std::vector<Entry>> FormulaProblem::jacobian_entries() const {
  check_revision();
  compile(Derivatives::first);
  if (order_ < Derivatives::first) return std::nullopt;
  return evaluator_->jacobian_pattern().entries();
}

void FormulaProblem::begin_solve() {
  check_revision();
  parameters_ = model_->parameters.values;
  kept_weight_.reset();
  if (squares_ && squares_->has_parameters()) squares_.reset();
  if (evaluator_) start_evaluator();
}

double FormulaProblem::objective(Input x) { return at(x, Derivatives::none).objective(); }

void FormulaProblem::constraints(Input x, Output values) {
  check_size("the output", values.size(), formulas_.constraints());
  at(x, Derivatives::none).constraints(values);
}

void FormulaProblem::gradient(Input x, Output values) {
  check_size("the output", values.size(), formulas_.variables);
  at(x, Derivatives::first).gradient(values);
}

void FormulaProblem::jacobian(Input x, Output values) {
  Evaluator& evaluator = at(x, Derivatives::first);
  check_size("the output", values.size(), evaluator.jacobian_pattern().size());
  evaluator.jacobian(values);
}

void FormulaProblem::hessian(Input x, double objective_weight, Input weights, Output values) {
  write_hessian(x, objective_weight, weights, {}, values);
}

void FormulaProblem::write_hessian(Input x, double objective_weight, Input weights,
                                   Input residual_weights, Output values) {
  check_size("the list of weights", weights.size(), formulas_.constraints());
  if (kept_weight_ == objective_weight) {
    check_size("x", x.size(), formulas_.variables);
    check_size("the output", values.size(), kept_hessian_.size());
    std::ranges::copy(kept_hessian_, values.begin());
    return;
  }
  Evaluator& evaluator = at(x, Derivatives::second);
  check_size("the output", values.size(), evaluator.hessian_pattern().size());
  evaluator.hessian(objective_weight, weights, residual_weights, values);
  if (!is_quadratic_program_) return;
  kept_hessian_.assign(values.begin(), values.end());
  kept_weight_ = objective_weight;
}

void FormulaProblem::parameter_rates(int parameter, Input x, Input weights, Output gradient_rates,
                                     Output constraint_rates) {
  check_revision();
  if (parameter < 0 || parameter >= formulas_.parameters) {
    throw std::invalid_argument(fmt::format("the model has no parameter {}", parameter));
  }
  check_size("the list of weights", weights.size(), formulas_.constraints());
  check_size("the output", gradient_rates.size(), formulas_.variables);
  check_size("the output", constraint_rates.size(), formulas_.constraints());
  check_size("x", x.size(), formulas_.variables);
  if (!whole_) whole_.emplace(formulas_, 0, Derivatives::none);
  whole_->begin_solve(parameters_, model_->variables.fixed(formulas_.variables));
  whole_->move_to(x);
  std::vector<double> all_weights(1 + weights.size(), 1);
  std::ranges::copy(weights, all_weights.begin() + 1);
  std::vector<double> functions(all_weights.size());
  whole_->parameter_rates(parameter, all_weights, gradient_rates, functions);
  std::copy(functions.begin() + 1, functions.end(), constraint_rates.begin());
  if (model_->moving_bounds.empty()) return;
  whole_->values(functions);
  subtract_rates_of_bounds(parameter, std::span(functions).subspan(1), constraint_rates);
}

// A bound that moves with the parameter acts as a row that moves the other way. Only the nearer
// bound can be active.
void FormulaProblem::subtract_rates_of_bounds(int parameter, Input values, Output rates) const {
  const Tape& tape = model_->tape;
  Formulas ends{&tape, tape.size(), 0, formulas_.parameters, {}};
  Interpreter constants(tape, model_->variables, {}, parameters_);
  for (const auto& [row, end] : model_->moving_bounds) {
    const bool is_lower = values[row] - constants(end.lower) < constants(end.upper) - values[row];
    ends.roots.push_back(is_lower ? end.lower : end.upper);
  }
  Kernel kernel(ends, 0, Derivatives::none);
  kernel.begin_solve(parameters_, {});
  kernel.move_to({});
  std::vector<double> bound_rates(ends.roots.size());
  kernel.parameter_rates(parameter, {}, {}, bound_rates);
  auto rate = bound_rates.begin();
  for (const auto& [row, end] : model_->moving_bounds) rates[row] -= *rate++;
}

bool FormulaProblem::is_linear(int row) const {
  return (*formulas_.tape)[formulas_.roots.at(row + 1)].degree != Degree::nonlinear;
}

int FormulaProblem::squares() const { return model_->maximize ? 0 : known_squares().count(); }

double FormulaProblem::sum_of_squares(Input x) {
  return std::max(objective(x) - known_squares().constant(), 0.0);
}

// The Hessian of w r^2 is 2 w grad(r) grad(r)^T + 2 w r hess(r). Giving r the weight -2 w r as a
// function of its own takes the second term away.
void FormulaProblem::gauss_newton_hessian(Input x, double objective_weight, Input weights,
                                          Output values) {
  if (squares() == 0) return write_hessian_of_fit(x, objective_weight, weights, values);
  const Evaluator& evaluator = at(x, Derivatives::second);
  const std::span<const double> square_weights = known_squares().weights();
  residual_weights_.resize(square_weights.size());
  for (int k = 0; k < std::ssize(square_weights); ++k) {
    residual_weights_[k] = -gated(objective_weight * square_weights[k], 2 * evaluator.residual(k));
  }
  write_hessian(x, objective_weight, weights, residual_weights_, values);
}

// The Gauss-Newton Hessian of a fit that is no plain sum of squares. Only a covariance needs it, so
// its evaluator is not kept. The residuals are parts of the objective, and so add no entries.
void FormulaProblem::write_hessian_of_fit(Input x, double objective_weight, Input weights,
                                          Output values) {
  Interpreter value = interpreter(x);
  std::vector<int> places;
  std::vector<double> slopes;
  const FitTerms fit =
      read_fit(*formulas_.tape, formulas_.roots.front(), value).value_or(FitTerms{});
  for (const auto [place, slope] : fit.residuals) {
    if ((*formulas_.tape)[place].degree != Degree::nonlinear) continue;
    places.push_back(place);
    slopes.push_back(-objective_weight * slope);
  }
  if (places.empty()) return hessian(x, objective_weight, weights, values);
  Evaluator evaluator(formulas_, places, Derivatives::second);
  check_size("the output", values.size(), evaluator.hessian_pattern().size());
  evaluator.begin_solve(value, model_->variables);
  evaluator.move_to(x);
  evaluator.hessian(objective_weight, weights, slopes, values);
}

std::optional<FitSummary> FormulaProblem::summarise_fit(Input x) {
  if (model_->maximize) return std::nullopt;
  if (squares() > 0 && !formulas_.tape->contains(Operation::loss_root)) {
    return FitSummary{squares(), 2 * sum_of_squares(x), true};
  }
  Interpreter value = interpreter(x);
  const std::optional<FitTerms> fit = read_fit(*formulas_.tape, formulas_.roots.front(), value);
  return fit ? std::optional(fit->summary) : std::nullopt;
}

std::string FormulaProblem::kink_near(Input x) {
  check_size("x", x.size(), formulas_.variables);
  const Tape& tape = *formulas_.tape;
  if (!known_kinks_) known_kinks_ = list_kinks(formulas_);
  if (known_kinks_->empty()) return {};
  Interpreter value = interpreter(x);
  for (const auto [place, function] : *known_kinks_) {
    if (is_on_kink(tape, place, value)) {
      return fmt::format("{} in {}", name_of_kink(tape[place].operation), function_name(function));
    }
  }
  return {};
}

std::string FormulaProblem::function_name(int function) const {
  return function == 0 ? "the objective" : "constraint " + constraint_name(function - 1);
}

Interpreter FormulaProblem::interpreter(Input x) const {
  return {*formulas_.tape, model_->variables, x, parameters_};
}

Interpreter& FormulaProblem::constants_at(std::span<const double> parameters) const {
  constants_.restart(parameters);
  return constants_;
}

void FormulaProblem::check_revision() const {
  if (model_->revision == revision_) return;
  throw std::invalid_argument(
      "the model gained a variable, a parameter, a constraint or an objective after this Problem "
      "or Solver was made from it: make a new one");
}

void FormulaProblem::check_size(const char* what, std::size_t size, std::size_t expected) {
  if (size == expected) return;
  throw std::invalid_argument(
      fmt::format("{} has {} entries where the model has {}", what, size, expected));
}

const Squares& FormulaProblem::known_squares() const {
  if (!squares_) {
    Interpreter constants = interpreter();
    squares_.emplace(formulas_, constants);
  }
  return *squares_;
}

void FormulaProblem::start_evaluator() const {
  evaluator_->begin_solve(constants_at(parameters_), model_->variables);
}

// Derivatives are compiled to the order asked for, or else to the highest that fits.
void FormulaProblem::compile(Derivatives order) const {
  if (evaluator_ && (order_ >= order || refusal_)) return;
  order_ = order;
  const std::span<const int> residuals = known_squares().residuals();
  for (evaluator_.reset(); !evaluator_;) {
    try {
      evaluator_.emplace(formulas_, residuals, order_);
      continue;
    } catch (const TooLarge& refusal) {
      refusal_ = refusal;
    } catch (const std::bad_alloc&) {
      refusal_ = TooLarge{"memory ran out while the model was differentiated"};
    }
    if (order_ == Derivatives::none) return;
    order_ = order_ == Derivatives::second ? Derivatives::first : Derivatives::none;
  }
  start_evaluator();
  residual_weights_.reserve(residuals.size());
}

Evaluator& FormulaProblem::at(Input x, Derivatives order) {
  check_size("x", x.size(), formulas_.variables);
  const auto is_compiled = [&] { return evaluator_ && order_ >= order; };
  if (!is_compiled()) compile(order);
  if (!is_compiled()) throw TooLarge{refusal_->reason};
  evaluator_->move_to(x);
  return *evaluator_;
}

}  // namespace nadir::expressions
