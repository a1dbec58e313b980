#include "problems/verdict.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

namespace nadir::problems {
namespace {

// A hundred times the default tolerance of the solver.
constexpr double kTolerance = 1e-6;
// Multipliers above this give the Lagrangian so much curvature that any slope turns at once.
constexpr double kLargestMultiplier = 1e8;

// A point with its multipliers, and the problem's derivatives there.
class Check {
 public:
  Check(Problem& problem, const Result& result, double tolerance)
      : problem_(problem),
        result_(result),
        shape_(problem.shape()),
        tolerance_(tolerance),
        residual_(shape_.variables),
        row_sizes_(shape_.constraints) {
    problem.gradient(result.x, residual_);
    for (int j = 0; j < shape_.variables; ++j) subtract(j, result.bound_multipliers[j]);
    std::vector<double> jacobian(shape_.jacobian.value().size());
    if (!jacobian.empty()) problem.jacobian(result.x, jacobian);
    for (std::size_t k = 0; const auto [row, column] : *shape_.jacobian) {
      subtract(column, jacobian[k] * result.multipliers[row]);
      row_sizes_[row] = std::max(row_sizes_[row], std::abs(jacobian[k++] * result.x[column]));
    }
  }

  [[nodiscard]] Conditions conditions(double reach) const {
    Conditions conditions{
        .feasible = true, .complementary = true, .stationary = is_stationary(reach)};
    std::vector<double> lower(shape_.variables, -infinity);
    std::vector<double> upper(shape_.variables, infinity);
    problem_.variable_bounds(lower, upper);
    for (int j = 0; j < shape_.variables; ++j)
      check_bounds(lower[j], result_.x[j], upper[j], result_.bound_multipliers[j], 0, conditions);
    std::vector<double> values(shape_.constraints);
    lower.assign(shape_.constraints, 0);
    upper.assign(shape_.constraints, 0);
    if (!values.empty()) problem_.constraints(result_.x, values);
    problem_.constraint_bounds(lower, upper);
    for (int i = 0; i < shape_.constraints; ++i)
      check_bounds(lower[i], values[i], upper[i], result_.multipliers[i], row_sizes_[i],
                   conditions);
    return conditions;
  }

 private:
  // grad f = J^T y + z, where a fixed variable's z may be anything.
  [[nodiscard]] bool is_stationary(double reach) const {
    std::vector<double> lower(shape_.variables, -infinity);
    std::vector<double> upper(shape_.variables, infinity);
    problem_.variable_bounds(lower, upper);
    for (int j = 0; j < shape_.variables; ++j)
      if (lower[j] < upper[j] && !(std::abs(residual_[j]) <= tolerance_ * largest_term_) &&
          !turns_within(reach, j))
        return false;
    return true;
  }

  [[nodiscard]] bool turns_within(double reach, int j) const {
    const auto is_huge = [](double multiplier) {
      return std::abs(multiplier) > kLargestMultiplier;
    };
    if (reach == 0 || std::ranges::any_of(result_.multipliers, is_huge)) return false;
    Result moved = result_;
    const double uphill = shape_.maximize ? -residual_[j] : residual_[j];
    moved.x[j] -= std::copysign(reach * std::max(1.0, std::abs(moved.x[j])), uphill);
    return Check(problem_, moved, tolerance_).residual_[j] * residual_[j] <= 0;
  }

  void subtract(int variable, double term) {
    largest_term_ = std::max({largest_term_, std::abs(term), std::abs(residual_[variable])});
    residual_[variable] -= term;
  }

  // A value must lie within its bounds, and have a multiplier only toward a bound that it is at.
  void check_bounds(double lower, double value, double upper, double multiplier,
                    double largest_term, Conditions& conditions) const {
    const double size = std::max({1.0, std::abs(value), largest_term});
    conditions.feasible &= std::min(value - lower, upper - value) >= -tolerance_ * size;
    const bool at_lower = (multiplier > 0) != shape_.maximize;
    const double gap = std::min((at_lower ? value - lower : upper - value) / size, 1.0);
    const double force = std::abs(multiplier);
    conditions.complementary &=
        gap * force <= tolerance_ * std::max({1.0, force, std::abs(result_.objective)});
  }

  Problem& problem_;
  const Result& result_;
  Shape shape_;
  double tolerance_;
  std::vector<double> residual_, row_sizes_;
  double largest_term_ = 1;
};

}  // namespace

std::string_view to_string(Verdict verdict) {
  switch (verdict) {
    case Verdict::optimum:
      return "optimum";
    case Verdict::other_minimum:
      return "other local minimum, verified";
    case Verdict::minimum:
      return "local minimum, verified";
    case Verdict::not_converged:
      return "MISS: not converged";
    case Verdict::not_verified:
      return "MISS: not verified";
    case Verdict::wrong_value:
      break;
  }
  return "MISS: no listed minimum";
}

Verdict match(double objective, const Minima& minima) {
  const auto matches = [&](double minimum) {
    return std::abs(objective - minimum) <= minima.tolerance * std::max(1.0, std::abs(minimum));
  };
  if (matches(minima.optimum)) return Verdict::optimum;
  return std::ranges::any_of(minima.others, matches) ? Verdict::other_minimum
                                                     : Verdict::wrong_value;
}

Conditions check_conditions(Problem& problem, const Result& result, double tolerance,
                            double reach) {
  return Check(problem, result, tolerance).conditions(reach);
}

Verdict judge(Problem& problem, const Result& result, const std::optional<Minima>& minima) {
  const bool has_multipliers = !minima || minima->has_multipliers;
  if (result.status != Status::optimal &&
      (has_multipliers || result.status != Status::loosely_optimal)) {
    return Verdict::not_converged;
  }
  const auto [feasible, complementary, stationary] = check_conditions(problem, result, kTolerance);
  if (!feasible || !complementary || (has_multipliers && !stationary)) return Verdict::not_verified;
  return minima ? match(problem.objective(result.x), *minima) : Verdict::minimum;
}

}  // namespace nadir::problems
