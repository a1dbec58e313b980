#include "core/conflict/row_newton.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace nadir {
namespace {

constexpr int kMostNewtonSteps = 20;
/// A step is halved, at most this often, while it raises the first residual by more than a factor.
constexpr int kMostHalvings = 8;
constexpr double kLargestRise = 100;

}  // namespace

// Each row has a slack, so that the matrix has full rank whichever rows are held.
RowNewton::RowNewton(UserProblem& whole, const Deadlock& deadlock, std::vector<int> rows)
    : whole_(whole), deadlock_(deadlock), rows_(std::move(rows)), residuals_(std::ssize(rows_)) {
  const int count = static_cast<int>(rows_.size());
  const int columns = whole.shape.variables + count;
  std::vector<int> places_of_rows(whole.shape.constraints, kAbsent);
  for (int i = 0; i < count; ++i) places_of_rows[rows_[i]] = i;
  std::vector<Place> places;
  for (const auto [row, column] : whole.jacobian_entries())
    places.push_back({places_of_rows[row], column});
  for (int i = 0; i < count; ++i) places.push_back({i, whole.shape.variables + i});
  jacobian_.resize(count, columns);
  slots_ = set_pattern(jacobian_, places);
  solver_.emplace(SymmetricMatrix(columns, columns), jacobian_);
  ones_ = Vector::Ones(columns);
  zeros_ = step_ = Vector::Zero(columns);
}

// Moves whole_.x within the kept bounds, and holds from now on whatever it violates. Returns
// whether the rows are defined.
bool RowNewton::measure(const Part& part) {
  const Bounds& variables = whole_.variable_bounds;
  for (Index j = 0; j < whole_.x.size(); ++j) {
    if (!part.keeps_bounds[j] || variables.excess(j, whole_.x[j]) == 0) continue;
    whole_.x[j] = variables.nearer(j, whole_.x[j]);
    lengths_[j] = 0;
  }
  whole_.find_values();
  const Bounds& bounds = whole_.constraint_bounds;
  violation_ = 0;
  for (const int row : part.rows) {
    const double value = whole_.constraints[row];
    if (!std::isfinite(value)) return false;
    const double excess = std::abs(bounds.excess(row, value)) / deadlock_.row_units[row];
    violation_ = std::max(violation_, excess);
    const bool holds_up = std::abs(deadlock_.multipliers.constraints[row]) >= Deadlock::kIdle;
    if (std::isnan(targets_[row]) && (excess > 0 || holds_up || bounds.pinned(row)))
      targets_[row] = bounds.nearer(row, value);
  }
  for (Index i = 0; const int row : rows_) {
    const double gap = (targets_[row] - whole_.constraints[row]) / deadlock_.row_units[row];
    residuals_[i++] = std::isnan(targets_[row]) ? 0 : gap;
  }
  return true;
}

// False if the linear equations have no solution, which leaves most of the residual to the slacks.
bool RowNewton::find_step() {
  whole_.find_derivatives();
  values(jacobian_).setZero();
  Index k = 0;
  for (const auto [row, column] : whole_.jacobian_entries()) {
    if (!std::isnan(targets_[row]) && lengths_[column] > 0)
      values(jacobian_)[slots_[k]] +=
          whole_.jacobian[k] * lengths_[column] / deadlock_.row_units[row];
    ++k;
  }
  for (const int row : rows_)
    values(jacobian_)[slots_[k++]] = std::isnan(targets_[row]) ? 1 : Deadlock::kIdle;
  const NewtonSystem system{.diagonal = &ones_, .jacobian = &jacobian_, .weights = &ones_};
  if (!all_finite(values(jacobian_)) || solver_->factorise(system) == Factors::failed) return false;
  solver_->solve_for_dx(zeros_, residuals_, step_, Accuracy::refined);
  return Deadlock::kIdle * step_.tail(residuals_.size()).norm() < residuals_.norm() / 2;
}

bool RowNewton::meets(const Part& part, double tolerance) {
  whole_.x = deadlock_.x;
  targets_ = Vector::Constant(whole_.shape.constraints, kUnknown);
  lengths_ = deadlock_.variable_units;
  for (Index j = 0; j < lengths_.size(); ++j) {
    const bool holds_up = std::abs(deadlock_.multipliers.bounds[j]) >= Deadlock::kIdle;
    if (part.keeps_bounds[j] && (holds_up || whole_.variable_bounds.pinned(j))) lengths_[j] = 0;
  }
  if (!measure(part)) return false;
  const double limit = kLargestRise * residuals_.norm();
  for (int steps = 0; violation_ > tolerance; ++steps) {
    if (steps == kMostNewtonSteps || !find_step()) return false;
    const Vector from = whole_.x;
    Vector move = step_.head(from.size()).cwiseProduct(lengths_);
    for (int halvings = 0;; ++halvings, move /= 2) {
      whole_.x = from + move;
      if (measure(part) && residuals_.norm() <= limit) break;
      if (halvings == kMostHalvings) return false;
    }
  }
  return true;
}

}  // namespace nadir
