#include "bench/rescaled.hpp"

#include <cmath>

namespace nadir::bench {

Rescaled::Rescaled(Problem& original, double decades, std::mt19937& random)
    : original_(original), shape_(original.shape()), units_(shape_.variables) {
  // The engine's numbers are the same everywhere, but those of the standard distributions are not.
  for (double& unit : units_)
    unit = std::pow(10, decades * (2 * static_cast<double>(random()) / std::mt19937::max() - 1));
}

void Rescaled::multiply(Output values) const {
  for (std::size_t j = 0; j < values.size(); ++j) values[j] *= units_[j];
}

void Rescaled::divide(Output values) const {
  for (std::size_t j = 0; j < values.size(); ++j) values[j] /= units_[j];
}

Problem::Input Rescaled::original_point(Input u) {
  x_.assign(u.begin(), u.end());
  multiply(x_);
  return x_;
}

Result Rescaled::restore(Result result) const {
  multiply(result.x);
  divide(result.bound_multipliers);
  return result;
}

void Rescaled::variable_bounds(Output lower, Output upper) const {
  original_.variable_bounds(lower, upper);
  divide(lower);
  divide(upper);
}

void Rescaled::constraint_bounds(Output lower, Output upper) const {
  original_.constraint_bounds(lower, upper);
}

void Rescaled::start(Output u) const {
  original_.start(u);
  divide(u);
}

double Rescaled::objective(Input u) { return original_.objective(original_point(u)); }

void Rescaled::constraints(Input u, Output values) {
  original_.constraints(original_point(u), values);
}

void Rescaled::gradient(Input u, Output values) {
  original_.gradient(original_point(u), values);
  multiply(values);
}

void Rescaled::jacobian(Input u, Output values) {
  original_.jacobian(original_point(u), values);
  for (std::size_t k = 0; const Entry& entry : shape_.jacobian.value())
    values[k++] *= units_[entry.column];
}

void Rescaled::hessian(Input u, double objective_weight, Input weights, Output values) {
  original_.hessian(original_point(u), objective_weight, weights, values);
  for (std::size_t k = 0; const Entry& entry : shape_.hessian.value())
    values[k++] *= units_[entry.row] * units_[entry.column];
}

}  // namespace nadir::bench
