#include "core/conflict/partial_problem.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "algebra/sparse.hpp"

namespace nadir {

PartialProblem::PartialProblem(UserProblem& whole, const Part& part, const Deadlock& deadlock)
    : whole_(whole),
      part_(part),
      deadlock_(deadlock),
      x_(deadlock.x),
      rows_(whole.shape.constraints),
      jacobian_(std::ssize(whole.jacobian_entries())) {
  shape_.constraints = static_cast<int>(part.rows.size());
  shape_.derivatives = whole.shape.derivatives;
  shape_.linear_constraints =
      std::ranges::all_of(part.rows, [&](int row) { return whole.is_linear(row); });
  choose_entries();
  add_elastics();
  shape_.variables = static_cast<int>(variables_.size() + elastics_.size());
}

void PartialProblem::choose_entries() {
  std::vector<int> row_places(whole_.shape.constraints, kAbsent);
  for (int i = 0; i < shape_.constraints; ++i) row_places[part_.rows[i]] = i;
  std::vector<int> places(whole_.shape.variables, kAbsent);
  for (const auto [row, column] : whole_.jacobian_entries())
    if (row_places[row] != kAbsent) places[column] = 0;
  for (int j = 0; j < whole_.shape.variables; ++j) {
    if (places[j] == kAbsent) continue;
    places[j] = static_cast<int>(variables_.size());
    variables_.push_back(j);
  }

  const auto choose = [&](const std::vector<Entry>& entries, const std::vector<int>& of_rows,
                          std::vector<int>& sources) {
    std::vector<Entry> chosen;
    for (int k = 0; k < std::ssize(entries); ++k) {
      const Entry entry{of_rows[entries[k].row], places[entries[k].column]};
      if (entry.row == kAbsent || entry.column == kAbsent) continue;
      chosen.push_back(entry);
      sources.push_back(k);
    }
    return chosen;
  };
  shape_.jacobian = choose(whole_.jacobian_entries(), row_places, jacobian_sources_);
  if (shape_.linear_constraints) {
    shape_.hessian.emplace();
  } else if (whole_.shape.hessian || shape_.derivatives == Derivatives::second) {
    shape_.hessian = choose(whole_.hessian_entries(), places, hessian_sources_);
    hessian_.resize(std::ssize(whole_.hessian_entries()));
    for (int j = 0; j < std::ssize(variables_); ++j) shape_.hessian->push_back({j, j});
  }
}

void PartialProblem::add_elastics() {
  whole_.problem.constraints(as_span(x_), as_span(rows_));
  const Bounds& bounds = whole_.constraint_bounds;
  for (int i = 0; i < part_.own_rows; ++i) {
    const int row = part_.rows[i];
    const double excess = bounds.excess(row, rows_[row]) / unit(i);
    if (bounds.lower[row] > -kInfinity) elastics_.push_back({i, 1, std::max(0.0, -excess)});
    if (bounds.upper[row] < kInfinity) elastics_.push_back({i, -1, std::max(0.0, excess)});
  }
  auto column = static_cast<int>(variables_.size());
  for (const Elastic& elastic : elastics_) shape_.jacobian->push_back({elastic.row, column++});
}

const Vector& PartialProblem::expand(Input x) {
  for (std::size_t j = 0; j < variables_.size(); ++j) x_[variables_[j]] = x[j];
  return x_;
}

void PartialProblem::variable_bounds(Output lower, Output upper) const {
  for (std::size_t j = 0; j < variables_.size(); ++j) {
    if (!part_.keeps_bounds[variables_[j]]) continue;
    lower[j] = whole_.variable_bounds.lower[variables_[j]];
    upper[j] = whole_.variable_bounds.upper[variables_[j]];
  }
  std::ranges::fill(lower.last(elastics_.size()), 0);
}

void PartialProblem::constraint_bounds(Output lower, Output upper) const {
  for (int i = 0; i < shape_.constraints; ++i) {
    lower[i] = whole_.constraint_bounds.lower[part_.rows[i]] / unit(i);
    upper[i] = whole_.constraint_bounds.upper[part_.rows[i]] / unit(i);
  }
}

void PartialProblem::start(Output x) const {
  std::ranges::transform(variables_, x.begin(), [&](int j) { return deadlock_.x[j]; });
  std::ranges::transform(elastics_, x.last(elastics_.size()).begin(), &Elastic::start);
}

void PartialProblem::start_multipliers(Output of_rows, Output of_bounds) const {
  const Vector& bounds = deadlock_.multipliers.bounds;
  std::ranges::transform(part_.rows, of_rows.begin(),
                         [this](int row) { return deadlock_.multipliers.constraints[row]; });
  std::size_t k = 0;
  for (const int j : variables_)
    of_bounds[k++] = part_.keeps_bounds[j] ? bounds[j] / deadlock_.variable_units[j] : 0;
  for (const Elastic& elastic : elastics_) of_bounds[k++] = 1 - elastic.sign * of_rows[elastic.row];
}

void PartialProblem::pull_towards(Input centre, double pull) {
  centre_ = deadlock_.x(variables_);
  if (!centre.empty()) std::copy_n(centre.begin(), centre_.size(), centre_.begin());
  pulls_ = pull * deadlock_.variable_units(variables_).array().square().inverse();
}

double PartialProblem::sum_of_elastics(Input x) const {
  const Input elastics = x.last(elastics_.size());
  return std::accumulate(elastics.begin(), elastics.end(), 0.0);
}

double PartialProblem::largest_violation(Input x) {
  expand(x);
  whole_.problem.constraints(as_span(x_), as_span(rows_));
  double largest = 0;
  for (int i = 0; const int row : part_.rows) {
    if (!std::isfinite(rows_[row])) return kInfinity;
    largest =
        std::max(largest, std::abs(whole_.constraint_bounds.excess(row, rows_[row])) / unit(i++));
  }
  return largest;
}

double PartialProblem::objective(Input x) {
  double total = sum_of_elastics(x);
  for (Index j = 0; j < centre_.size(); ++j)
    total += pulls_[j] * std::pow(x[j] - centre_[j], 2) / 2;
  return total;
}

void PartialProblem::constraints(Input x, Output values) {
  expand(x);
  whole_.problem.constraints(as_span(x_), as_span(rows_));
  for (int i = 0; i < shape_.constraints; ++i) values[i] = rows_[part_.rows[i]] / unit(i);
  for (std::size_t j = variables_.size(); const Elastic& elastic : elastics_)
    values[elastic.row] += elastic.sign * x[j++];
}

void PartialProblem::gradient(Input x, Output values) {
  for (Index j = 0; j < centre_.size(); ++j) values[j] = pulls_[j] * (x[j] - centre_[j]);
  std::ranges::fill(values.last(elastics_.size()), 1);
}

void PartialProblem::jacobian(Input x, Output values) {
  expand(x);
  if (jacobian_.size() > 0) whole_.problem.jacobian(as_span(x_), as_span(jacobian_));
  for (std::size_t k = 0; k < jacobian_sources_.size(); ++k)
    values[k] = jacobian_[jacobian_sources_[k]] / unit((*shape_.jacobian)[k].row);
  std::ranges::transform(elastics_, values.last(elastics_.size()).begin(), &Elastic::sign);
}

void PartialProblem::hessian(Input x, double objective_weight, Input weights, Output values) {
  expand(x);
  rows_.setZero();
  for (int i = 0; i < shape_.constraints; ++i) rows_[part_.rows[i]] = weights[i] / unit(i);
  whole_.problem.hessian(as_span(x_), 0, as_span(rows_), as_span(hessian_));
  std::ranges::transform(hessian_sources_, values.begin(), [&](int k) { return hessian_[k]; });
  for (Index j = 0; j < pulls_.size(); ++j)
    values[hessian_sources_.size() + j] = objective_weight * pulls_[j];
}

}  // namespace nadir
