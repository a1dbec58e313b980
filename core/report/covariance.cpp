#include "core/report/covariance.hpp"

#include <algorithm>
#include <cmath>

#include "core/form/structure.hpp"

namespace nadir {

Covariance find_covariance(Phases& phases, std::span<const int> variables, Estimator estimator) {
  const StandardForm& form = phases.form;
  const LocalModel& model = phases.main.model;
  auto* structure = dynamic_cast<Structure*>(&form.user.problem);
  const int squares = structure != nullptr ? structure->squares() : 0;
  if (!model.parts.shows_inertia || model.factors != Factors::definite)
    return {.message = "the solution is not an isolated minimum"};
  double factor = form.objective_unit();
  if (estimator != Estimator::likelihood && squares > 0)
    factor *= 2 * structure->sum_of_squares(as_span(form.user.x)) /
              static_cast<double>(squares - form.variables() + form.constraints());
  const std::size_t count = variables.size();
  Covariance covariance{true, {}, std::vector<double>(count * count), std::vector<double>(count)};
  const auto place = [&](std::size_t k) {
    return std::ranges::find(form.user_variables, variables[k]) - form.user_variables.begin();
  };
  Vector a(form.variables()), dx(a.size()), dy(form.constraints());
  for (std::size_t k = 0; k < count; ++k) {
    if (place(k) == form.curved) continue;
    a.setZero();
    a[place(k)] = factor / form.variable_scales[place(k)];
    model.parts.newton->solve(a, Vector::Zero(dy.size()), dx, dy, Accuracy::assured);
    for (std::size_t l = 0; l < count; ++l)
      if (place(l) < form.curved)
        covariance.matrix[k * count + l] = dx[place(l)] / form.variable_scales[place(l)];
    covariance.standard_errors[k] = std::sqrt(covariance.matrix[k * count + k]);
  }
  return covariance;
}

}  // namespace nadir
