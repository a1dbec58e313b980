#include "core/verdict/return_to_rows.hpp"

#include "core/verdict/face.hpp"

namespace nadir {
namespace {

/// Beside a double root each step halves the distance, and this many gain twelve digits.
constexpr int kMostReturnSteps = 40;

}  // namespace

int return_to_rows(UserProblem& user, const Vector& units, const std::function<bool()>& is_met,
                   const Deadline& deadline, Rows& rows, Vector& point) {
  double last = kInfinity;
  for (int steps = 0; steps <= kMostReturnSteps && all_finite(point) && !deadline.passed();
       ++steps) {
    point = point.cwiseMax(user.variable_bounds.lower).cwiseMin(user.variable_bounds.upper);
    if (!rows.measure(user, point, units)) break;
    if (is_met()) return steps;
    const double excess = rows.excess.lpNorm<1>();
    if (!(excess < last)) break;
    last = excess;
    Face face(user, rows, (point.array() == 0).select(units, point.cwiseAbs()), true);
    face.move(-rows.excess(face.rows()), point, Accuracy::refined);
  }
  return kNever;
}

}  // namespace nadir
