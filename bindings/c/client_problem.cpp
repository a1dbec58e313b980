#include "bindings/c/client_problem.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <stdexcept>
#include <utility>

namespace nadir::c {
namespace {

constexpr double kUndefined = std::numeric_limits<double>::quiet_NaN();

/// Returns whether `held` has changed.
bool update(std::vector<double>& held, Problem::Input wanted) {
  if (std::ranges::equal(held, wanted)) return false;
  held.assign(wanted.begin(), wanted.end());
  return true;
}

void mark_undefined(Problem::Output values) { std::ranges::fill(values, kUndefined); }

/// `ask` fills in the rows and the columns, and returns false if it cannot.
template <class Ask>
std::optional<std::vector<Entry>> read_pattern(int count, int first_index, const Ask& ask) {
  std::vector<int> rows(count), columns(count);
  if (count > 0 && !ask(rows.data(), columns.data())) return std::nullopt;
  std::vector<Entry> entries(count);
  for (int k = 0; k < count; ++k) entries[k] = {rows[k] - first_index, columns[k] - first_index};
  return entries;
}

}  // namespace

ClientProblem::ClientProblem(Definition definition, const ipopt::Settings& settings,
                             UserDataPtr user_data)
    : definition_(std::move(definition)), user_data_(user_data) {
  Definition& client = definition_;
  for (Bounds* bounds : {&client.variables, &client.constraints})
    for (std::size_t k = 0; k < bounds->lower.size(); ++k)
      settings.adjust_bounds(bounds->lower[k], bounds->upper[k]);
  const int n = shape_.variables = static_cast<int>(client.variables.lower.size());
  const int m = shape_.constraints = static_cast<int>(client.constraints.lower.size());
  shape_.maximize = settings.reverses_sense(client.factors.objective);
  client.factors.objective *= settings.objective_factor;
  if (settings.options.scaling != Scaling::user)
    client.factors = {1, std::vector<double>(n, 1), std::vector<double>(m, 1)};

  shape_.jacobian =
      read_pattern(client.jacobian_entries, client.first_index, [&](int* rows, int* columns) {
        return client.jacobian(n, nullptr, false, m, client.jacobian_entries, rows, columns,
                               nullptr, user_data_);
      });
  if (!shape_.jacobian) throw std::invalid_argument("eval_jac_g gives no places for its entries");

  if (settings.takes_differences()) {
    shape_.derivatives = Derivatives::none;
    return;
  }
  const Hessian source = settings.options.hessian;
  const bool wants_hessian = source == Hessian::automatic || source == Hessian::exact;
  if (wants_hessian && client.hessian != nullptr) {
    shape_.hessian =
        read_pattern(client.hessian_entries, client.first_index, [&](int* rows, int* columns) {
          return client.hessian(n, nullptr, false, 0, m, nullptr, false, client.hessian_entries,
                                rows, columns, nullptr, user_data_);
        });
  }
  lacks_hessian_ = wants_hessian && !shape_.hessian;
  shape_.derivatives = shape_.hessian ? Derivatives::second : Derivatives::first;
}

void ClientProblem::set_start(std::vector<double> x, Multipliers multipliers) {
  start_ = std::move(x);
  start_multipliers_ = std::move(multipliers);
}

// Where the objective is maximised, Ipopt's multipliers of the bounds are negative.
Multipliers ClientProblem::translate(Input of_constraints, Input of_bounds) const {
  const double sign = shape_.maximize ? -1 : 1;
  Multipliers multipliers;
  for (const double value : of_constraints) multipliers.constraints.push_back(-value);
  for (const double value : of_bounds) {
    multipliers.lower.push_back(sign * value > 0 ? value : 0);
    multipliers.upper.push_back(sign * value < 0 ? -value : 0);
  }
  return multipliers;
}

void ClientProblem::variable_bounds(Output lower, Output upper) const {
  std::ranges::copy(definition_.variables.lower, lower.begin());
  std::ranges::copy(definition_.variables.upper, upper.begin());
}

void ClientProblem::constraint_bounds(Output lower, Output upper) const {
  std::ranges::copy(definition_.constraints.lower, lower.begin());
  std::ranges::copy(definition_.constraints.upper, upper.begin());
}

void ClientProblem::start(Output x) const { std::ranges::copy(start_, x.begin()); }

void ClientProblem::start_multipliers(Output of_constraints, Output of_bounds) const {
  const Multipliers& given = start_multipliers_;
  std::ranges::transform(given.constraints, of_constraints.begin(), std::negate());
  std::ranges::transform(given.lower, given.upper, of_bounds.begin(), std::minus());
}

void ClientProblem::scaling(double& of_objective, Output of_variables,
                            Output of_constraints) const {
  of_objective = std::abs(definition_.factors.objective);
  std::ranges::copy(definition_.factors.variables, of_variables.begin());
  std::ranges::copy(definition_.factors.constraints, of_constraints.begin());
}

double ClientProblem::objective(Input x) {
  const bool is_new = update(x_, x);
  double value = 0;
  return definition_.objective(shape_.variables, x_.data(), is_new, &value, user_data_)
             ? value
             : kUndefined;
}

void ClientProblem::constraints(Input x, Output values) {
  if (values.empty()) return;
  const bool is_new = update(x_, x);
  if (!definition_.constraint_values(shape_.variables, x_.data(), is_new, shape_.constraints,
                                     values.data(), user_data_))
    mark_undefined(values);
}

void ClientProblem::gradient(Input x, Output values) {
  const bool is_new = update(x_, x);
  if (!definition_.gradient(shape_.variables, x_.data(), is_new, values.data(), user_data_))
    mark_undefined(values);
}

void ClientProblem::jacobian(Input x, Output values) {
  if (values.empty()) return;
  const bool is_new = update(x_, x);
  if (!definition_.jacobian(shape_.variables, x_.data(), is_new, shape_.constraints,
                            definition_.jacobian_entries, nullptr, nullptr, values.data(),
                            user_data_))
    mark_undefined(values);
}

void ClientProblem::hessian(Input x, double objective_weight, Input weights, Output values) {
  const bool is_new = update(x_, x);
  const bool has_new_weights = update(weights_, weights);
  if (!definition_.hessian(shape_.variables, x_.data(), is_new, objective_weight,
                           shape_.constraints, weights_.data(), has_new_weights,
                           definition_.hessian_entries, nullptr, nullptr, values.data(),
                           user_data_))
    mark_undefined(values);
}

}  // namespace nadir::c
