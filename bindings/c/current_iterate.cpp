#include "bindings/c/current_iterate.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <span>
#include <stdexcept>
#include <utility>

namespace nadir::c {
namespace {

std::vector<double> times(std::span<const double> values, const std::vector<double>& factors) {
  std::vector<double> products(values.size());
  std::ranges::transform(values, factors, products.begin(), std::multiplies());
  return products;
}

Violations measure(const std::vector<double>& values, const Bounds& bounds,
                   const std::vector<double>& factors, const Multipliers& multipliers) {
  Violations found;
  for (std::size_t k = 0; k < values.size(); ++k) {
    const double over_lower = values[k] - factors[k] * bounds.lower[k];
    const double under_upper = factors[k] * bounds.upper[k] - values[k];
    found.below.push_back(std::max(-over_lower, 0.0));
    found.above.push_back(std::max(-under_upper, 0.0));
    found.lower_complementarity.push_back(
        std::isinf(over_lower) ? 0 : over_lower * multipliers.lower[k]);
    found.upper_complementarity.push_back(
        std::isinf(under_upper) ? 0 : under_upper * multipliers.upper[k]);
  }
  return found;
}

}  // namespace

CurrentIterate::CurrentIterate(ClientProblem& problem, const Iterate& iterate, bool scaled)
    : problem_(problem), iterate_(iterate), factors_(problem.definition().factors) {
  if (scaled) return;
  factors_.objective = 1;
  std::ranges::fill(factors_.variables, 1);
  std::ranges::fill(factors_.constraints, 1);
}

// A rate of the objective per quantity grows with the objective's factor and falls with the other.
std::vector<double> CurrentIterate::scale_rates(std::vector<double> rates,
                                                const std::vector<double>& factors) const {
  for (std::size_t k = 0; k < rates.size(); ++k) rates[k] *= factors_.objective / factors[k];
  return rates;
}

std::vector<double> CurrentIterate::x() const { return times(iterate_.x, factors_.variables); }

std::vector<double> CurrentIterate::constraints() const {
  std::vector<double> values(factors_.constraints.size());
  problem_.constraints(iterate_.x, values);
  return times(values, factors_.constraints);
}

Multipliers CurrentIterate::multipliers() const {
  Multipliers plain = problem_.translate(iterate_.multipliers, iterate_.bound_multipliers);
  return {scale_rates(std::move(plain.constraints), factors_.constraints),
          scale_rates(std::move(plain.lower), factors_.variables),
          scale_rates(std::move(plain.upper), factors_.variables)};
}

Violations CurrentIterate::of_variables() const {
  return measure(x(), problem_.definition().variables, factors_.variables, multipliers());
}

Violations CurrentIterate::of_constraints() const {
  // A constraint's multiplier is split between its two sides as a variable's is.
  Multipliers sides = problem_.translate({}, iterate_.multipliers);
  sides.lower = scale_rates(std::move(sides.lower), factors_.constraints);
  sides.upper = scale_rates(std::move(sides.upper), factors_.constraints);
  return measure(constraints(), problem_.definition().constraints, factors_.constraints, sides);
}

std::vector<double> CurrentIterate::lagrangian_gradient() const {
  if (problem_.takes_differences())
    throw std::invalid_argument("grad_lag_x needs the client's own gradient and Jacobian");
  const std::vector<Entry>& pattern = problem_.jacobian_pattern();
  std::vector<double> gradient(iterate_.x.size()), jacobian(pattern.size());
  problem_.gradient(iterate_.x, gradient);
  problem_.jacobian(iterate_.x, jacobian);
  for (std::size_t k = 0; k < pattern.size(); ++k)
    gradient[pattern[k].column] -= jacobian[k] * iterate_.multipliers[pattern[k].row];
  std::ranges::transform(gradient, iterate_.bound_multipliers, gradient.begin(), std::minus());
  return scale_rates(std::move(gradient), factors_.variables);
}

}  // namespace nadir::c
