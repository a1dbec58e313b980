#include "core/form/user_problem.hpp"

#include <fmt/format.h>

#include <cmath>
#include <stdexcept>
#include <utility>

#include "core/form/differencer.hpp"

namespace nadir {
namespace {

/// A dense pattern may have this many entries, which take about 3 GB on their way into the solver.
constexpr double kMostDenseEntries = 5e7;

void check_dense(double entries, const char* name) {
  if (entries > kMostDenseEntries)
    throw TooLarge{
        fmt::format("a dense {} would have {:.3g} entries, and the limit is {:.3g}; "
                    "give its pattern in the Problem's shape",
                    name, entries, kMostDenseEntries)};
}

template <class Name>
void check_bounds(Bounds& bounds, const char* kind, const Name& name) {
  for (int k = 0; k < bounds.lower.size(); ++k) {
    double& lower = bounds.lower[k];
    double& upper = bounds.upper[k];
    if (!(lower <= upper) || lower == kInfinity || upper == -kInfinity)
      throw std::invalid_argument(fmt::format(
          "{} {} has the bounds [{}, {}], which no number meets", kind, name(k), lower, upper));
    if (lower == upper) continue;
    if (lower <= -kMissingBound) lower = -kInfinity;
    if (upper >= kMissingBound) upper = kInfinity;
  }
}

}  // namespace

void check_pattern(const std::optional<std::vector<Entry>>& entries, int rows, int columns,
                   const char* name) {
  if (!entries) return;
  for (std::size_t k = 0; k < entries->size(); ++k)
    if (const auto [row, column] = (*entries)[k];
        row < 0 || row >= rows || column < 0 || column >= columns)
      throw std::invalid_argument(
          fmt::format("entry {} of the {} is at ({}, {}), outside its {} rows and {} columns", k,
                      name, row, column, rows, columns));
}

UserProblem::UserProblem(Problem& source, Shape its_shape, Counts& counts)
    : problem(source),
      structure(dynamic_cast<Structure*>(&source)),
      shape(std::move(its_shape)),
      differences(*this),
      counts_(counts) {
  if (shape.variables < 0 || shape.constraints < 0)
    throw std::invalid_argument(fmt::format("the Problem has {} variables and {} constraints",
                                            shape.variables, shape.constraints));
  check_pattern(shape.jacobian, shape.constraints, shape.variables, "Jacobian");
  check_pattern(shape.hessian, shape.variables, shape.variables, "Hessian");
  variable_units = Vector::Ones(shape.variables);
  gradient.resize(shape.variables);
  constraints.resize(shape.constraints);
}

const std::vector<Entry>& UserProblem::jacobian_entries() {
  if (!shape.jacobian && structure != nullptr) shape.jacobian = structure->jacobian_entries();
  if (!shape.jacobian) {
    check_dense(1.0 * shape.variables * shape.constraints, "Jacobian");
    shape.jacobian.emplace();
    for (int i = 0; i < shape.constraints; ++i)
      for (int j = 0; j < shape.variables; ++j) shape.jacobian->push_back({i, j});
  }
  return *shape.jacobian;
}

const std::vector<Entry>& UserProblem::hessian_entries() {
  if (!shape.hessian) {
    if (structure != nullptr)
      throw TooLarge{"the Hessian is too dense to fit; hessian=lbfgs needs none"};
    check_dense(0.5 * shape.variables * shape.variables, "Hessian");
    shape.hessian.emplace();
    for (int i = 0; i < shape.variables; ++i)
      for (int j = 0; j <= i; ++j) shape.hessian->push_back({i, j});
  }
  return *shape.hessian;
}

void UserProblem::begin_solve() {
  has_values_ = has_derivatives_ = has_jacobian_ = is_probed = false;
  variable_bounds.lower = Vector::Constant(shape.variables, -kInfinity);
  variable_bounds.upper = Vector::Constant(shape.variables, kInfinity);
  problem.variable_bounds(as_span(variable_bounds.lower), as_span(variable_bounds.upper));
  check_bounds(variable_bounds, "variable", [&](int j) { return problem.variable_name(j); });
  differences.begin_solve();
  constraint_bounds.lower = Vector::Zero(shape.constraints);
  constraint_bounds.upper = Vector::Zero(shape.constraints);
  problem.constraint_bounds(as_span(constraint_bounds.lower), as_span(constraint_bounds.upper));
  check_bounds(constraint_bounds, "constraint", [&](int i) { return problem.constraint_name(i); });
  stated_bounds = constraint_bounds;
  x = Vector::Zero(shape.variables);
  problem.start(as_span(x));
  for (int j = 0; j < shape.variables; ++j)
    if (!std::isfinite(x[j]))
      throw std::invalid_argument(
          fmt::format("variable {} starts at {}", problem.variable_name(j), x[j]));
}

void UserProblem::forget_if_moved() {
  if ((has_values_ || has_derivatives_) && known_at_ == x) return;
  has_values_ = has_derivatives_ = false;
  known_at_ = x;
}

void UserProblem::find_values() {
  forget_if_moved();
  if (has_values_) return;
  ++counts_.functions;
  try {
    objective = problem.objective(as_span(x));
    if (shape.constraints > 0) problem.constraints(as_span(x), as_span(constraints));
  } catch (const EvaluationFailure&) {
    if (!is_probed) throw;
    objective = kUnknown;
    constraints.setConstant(kUnknown);
  }
  has_values_ = true;
}

void UserProblem::find_derivatives() {
  forget_if_moved();
  if (has_derivatives_) return;
  jacobian.resize(std::ssize(jacobian_entries()));
  ++counts_.gradients;
  try {
    if (differences.are_ours()) {
      find_values();
      differences.take();
    } else {
      problem.gradient(as_span(x), as_span(gradient));
      if (jacobian.size() > 0 && !has_jacobian_) problem.jacobian(as_span(x), as_span(jacobian));
    }
    has_jacobian_ = shape.linear_constraints;
  } catch (const EvaluationFailure&) {
    if (!is_probed) throw;
    gradient.setConstant(kUnknown);
    jacobian.setConstant(kUnknown);
    has_jacobian_ = false;
  }
  has_derivatives_ = true;
  counts_.functions += differences.collect();
}

void UserProblem::find_rows_at(const Vector& point) {
  has_values_ = has_derivatives_ = false;
  jacobian.resize(std::ssize(jacobian_entries()));
  problem.constraints(as_span(point), as_span(constraints));
  problem.jacobian(as_span(point), as_span(jacobian));
}

bool UserProblem::improves_derivatives() {
  if (!differences.are_taken()) return false;
  find_derivatives();
  has_derivatives_ = !differences.reconsider();
  counts_.functions += differences.collect();
  return !has_derivatives_;
}

void UserProblem::find_hessian(double objective_weight, Vector& weights, bool gauss_newton,
                               Vector& values) {
  ++counts_.hessians;
  values.resize(std::ssize(hessian_entries()));
  if (values.size() == 0) return;
  if (gauss_newton)
    structure->gauss_newton_hessian(as_span(x), objective_weight, as_span(weights),
                                    as_span(values));
  else
    problem.hessian(as_span(x), objective_weight, as_span(weights), as_span(values));
}

}  // namespace nadir
