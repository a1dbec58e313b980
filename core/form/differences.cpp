#include "core/form/differences.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "core/form/differencer.hpp"
#include "core/form/user_problem.hpp"

namespace nadir {

// The differencer's outputs are the objective and then the constraints.
Differences::Differences(UserProblem& user)
    : user_(user), self_(dynamic_cast<SelfDifferenced*>(&user.problem)) {
  row_noise = Vector::Zero(std::max(0, user.shape.constraints));
  if (self_ != nullptr || user.shape.derivatives != Derivatives::none) return;
  const auto evaluate = [&problem = user.problem](const Vector& x, Vector& values) {
    values[0] = problem.objective(as_span(x));
    if (values.size() > 1) problem.constraints(as_span(x), as_span(values).subspan(1));
  };
  differencer_ = std::make_unique<Differencer>(evaluate, Differencer::Outputs::separate);
}

Differences::~Differences() = default;

void Differences::begin_solve() {
  if (differencer_)
    differencer_->begin_solve(user_.variable_bounds.lower, user_.variable_bounds.upper);
  noise = 0;
  row_noise.setZero();
  is_noisy = false;
}

void Differences::take() {
  const std::vector<Entry>& entries = user_.jacobian_entries();
  if (entries_of_column_.empty()) {
    entries_of_column_.resize(user_.shape.variables);
    for (int k = 0; k < std::ssize(entries); ++k)
      entries_of_column_[entries[k].column].push_back(k);
  }
  Vector values(1 + user_.shape.constraints);
  values << user_.objective, user_.constraints;
  Vector column;
  differencer_->take(user_.x, values, [&](Index j, const Vector& slopes) {
    column = slopes;
    user_.gradient[j] = column[0];
    for (const int k : entries_of_column_[j])
      user_.jacobian[k] = std::exchange(column[1 + entries[k].row], 0);  // repeated places add up
  });
}

int Differences::collect() {
  if (self_ != nullptr) {
    Noise found = self_->noise();
    noise = found.objective;
    if (found.rows.size() > 0) row_noise = std::move(found.rows);
    steps = std::move(found.steps);
    is_noisy = found.matters;
    return self_->collect_evaluations();
  }
  if (!differencer_) return 0;
  noise = differencer_->noise(0);
  for (Index i = 0; i < row_noise.size(); ++i) row_noise[i] = differencer_->noise(1 + i);
  steps = differencer_->resolutions();
  is_noisy = differencer_->is_noisy();
  return std::exchange(differencer_->evaluations, 0);
}

bool Differences::reconsider() {
  if (self_ != nullptr) return self_->reconsider();
  return differencer_ && differencer_->reconsider();
}

std::string Differences::remark() const {
  if (!is_noisy) return {};
  Index row = 0;
  const double of_row = row_noise.size() > 0 ? row_noise.maxCoeff(&row) : 0;
  const std::string name =
      noise >= of_row ? "the objective"
                      : "constraint " + user_.problem.constraint_name(static_cast<int>(row));
  return fmt::format(
      "{} has noise of about {:.1e}, which set the steps of the differences and limits the "
      "accuracy",
      name, std::max(noise, of_row));
}

}  // namespace nadir
