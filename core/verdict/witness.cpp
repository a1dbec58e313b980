#include "core/verdict/witness.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <random>
#include <set>
#include <utility>

#include "core/verdict/return_to_rows.hpp"

namespace nadir {
namespace {

/// A move is large from this share of its variable's value, and a value is small below this share
/// of its unit.
constexpr double kLargeMove = 1e-2;
/// Up to this many variables, each is tried alone.
constexpr Index kProbedVariables = 8;

// The tests of a minimum leave an error of the tolerance at each active bound, and some more.
double tolerated_gain(const Claim& claim, const Options& options, int resting) {
  constexpr int kSpare = 100;
  const double tolerance = claim.belief == Belief::minimum
                               ? options.tolerance
                               : std::max(options.tolerance, options.loose_tolerance);
  return (kSpare + resting) * tolerance * claim.objective_size;
}

class Search {
 public:
  Search(UserProblem& user, const Claim& claim, const Rows& rows, bool of_violation,
         const Options& options, const Deadline& deadline)
      : user_(user),
        claim_(claim),
        deadline_(deadline),
        tolerance_(options.tolerance),
        terrain_(user, claim, rows, of_violation),
        tolerated_(of_violation ? kClearShare * terrain_.base_height
                                : tolerated_gain(claim, options, terrain_.resting())) {}

  Descent run() {
    const double noise = measure_noise();
    tolerated_ = std::max(tolerated_, noise);
    if (snap()) return std::move(best_);
    // Beside a minimum, a move of a share s changes the height by about s^2.
    const double share = is_minimum(claim_.belief) ? kClearShare * kClearShare : kClearShare;
    terrain_.margin = std::max(noise, std::min(tolerated_, share * std::abs(terrain_.base_height)));

    // At a kink the Jacobian holds on one side only, so it must not veto a direction.
    Structure* structure = user_.structure;
    has_kink_ = structure != nullptr && user_.shape.constraints > 0 &&
                !structure->kink_near(as_span(terrain_.base)).empty();
    try_ray(terrain_.descent, true);
    for (const Vector* direction : {&claim_.step, &claim_.flattest, &claim_.x})
      if (direction->size() > 0) try_both_ways(*direction, false);
    ray_.is_geometric = true;
    if (claim_.flattest.size() > 1) try_both_ways(claim_.flattest, false);
    ray_.is_geometric = false;
    Vector direction(claim_.x.size());
    for (const Index j : doubtful_variables()) {
      direction.setUnit(j);
      try_both_ways(direction, true);
    }
    if (direction.size() > 1) try_random_directions();
    return std::move(best_);
  }

  /// Leaves the problem at the origin, or as near to it as the bounds and rows allow.
  bool is_level_with_origin() {
    if (terrain_.follows_rows()) return false;
    Vector point = Vector::Zero(claim_.x.size());
    const double rise = terrain_.settle(point) - terrain_.base_height;
    return std::abs(rise) <= terrain_.margin &&
           max_norm((point - claim_.x).cwiseQuotient(terrain_.sizes)) > 0.5;
  }

 private:
  // A change of x in its last digits shows how much of the height is rounding.
  double measure_noise() {
    double noise = std::max(claim_.noise, kEpsilon * std::abs(terrain_.base_height));
    for (const double change : {-kRounding, kRounding}) {
      Vector point = (1 + change) * terrain_.base;
      const double height = terrain_.settle(point);
      if (height < kInfinity) noise = std::max(noise, std::abs(height - terrain_.base_height));
    }
    return 4 * noise;
  }

  // A minimum at 0 or on a bound is only ever approached, so that each probe would gain a large
  // share of what is left. The probes therefore start from that limit, if it is no higher. Returns
  // whether the limit is itself a witness.
  bool snap() {
    const Bounds& bounds = user_.variable_bounds;
    Vector point = terrain_.base;
    for (Index j = 0; j < point.size(); ++j) {
      const double small = kLargeMove * claim_.units[j];
      if (std::abs(point[j]) <= small) point[j] = 0;
      if (bounds.distance(j, point[j]) <= kResting * small) point[j] = bounds.nearer(j, point[j]);
    }
    if (point == terrain_.base) return false;
    const double gain = terrain_.move_base(std::move(point));
    if (gain > tolerated_) best_ = {.gain = gain, .point = terrain_.base, .is_level = false};
    return gain > tolerated_;
  }

  // All variables if they are few, or if each gradient by differences has moved them all anyway.
  // Otherwise those that the Newton step, the flattest direction and the gradient move most: one of
  // each, since the falling entries stand in for the rest, but more at a kink.
  [[nodiscard]] std::set<Index> doubtful_variables() const {
    std::vector<Index> variables(claim_.x.size());
    std::iota(variables.begin(), variables.end(), 0);
    if (std::ssize(variables) <= kProbedVariables || !has_slopes())
      return {variables.begin(), variables.end()};
    std::set<Index> doubtful;
    const auto end = variables.begin() + (has_kink_ ? kProbedVariables / 2 : 1);
    for (const Vector* direction : {&claim_.step, &claim_.flattest, &terrain_.descent}) {
      if (direction->size() == 0 || !all_finite(*direction)) continue;
      std::ranges::partial_sort(variables, end, std::greater{}, [&](Index j) {
        return std::pair(std::abs((*direction)[j]) / terrain_.sizes[j], -j);
      });
      doubtful.insert(variables.begin(), end);
    }
    return doubtful;
  }

  [[nodiscard]] bool has_slopes() const { return !user_.differences.are_taken(); }

  // A product of variables that are 0 changes only if they all move. It takes one sign along the
  // first direction, which is positive, and the other along the second. The third has random signs.
  void try_random_directions() {
    std::minstd_rand random;  // NOLINT(cert-msc32-c,cert-msc51-cpp): a solve must repeat exactly
    const auto draw = [&](double least) {
      Vector direction = terrain_.sizes;
      for (double& entry : direction)
        entry *= std::lerp(least, 1, 1.0 * random() / std::minstd_rand::max());
      return direction;
    };
    std::array directions{draw(0.5), draw(0.5), draw(-1)};
    Index factor = 0;
    if (claim_.flattest.size() > 0)
      claim_.flattest.cwiseQuotient(terrain_.sizes).cwiseAbs().maxCoeff(&factor);
    directions[1][factor] *= -1;
    for (const Vector& direction : directions) {
      try_both_ways(direction, false);
      if (!has_slopes() || deadline_.passed()) continue;
      try_ray(terrain_.falling_entries(direction), false);
      try_ray(terrain_.falling_entries(-direction), false);
    }
  }

  void try_both_ways(const Vector& direction, bool releases) {
    try_ray(direction, releases);
    try_ray(-direction, releases);
  }

  void try_ray(const Vector& direction, bool releases) {
    if (!deadline_.passed() && terrain_.make_ray(direction, releases, ray_)) {
      if (has_kink_ && releases) try_walk();
      if (terrain_.project(ray_)) try_walk();
    }
  }

  void try_walk() {
    if (deadline_.passed()) return;
    Descent found = walk(terrain_, ray_, deadline_);
    best_.is_level = best_.is_level && found.is_level;
    if (found.gain > best_.gain && matters(found) && is_repeated(found)) best_ = std::move(found);
  }

  // How much the height changes when each variable changes by the tolerance, relatively. Where a
  // sum of squares is 0 to that accuracy, any share of it can be gained, and none matters.
  double blur() {
    std::minstd_rand random;  // NOLINT(cert-msc32-c,cert-msc51-cpp): a solve must repeat exactly
    Vector point = terrain_.base;
    for (double& entry : point) entry *= 1 + (random() % 2 == 0 ? tolerance_ : -tolerance_);
    const double rise = terrain_.settle(point) - terrain_.base_height;
    return rise < kInfinity ? std::abs(rise) : 0;
  }

  // A gain within the claim's tolerance shows that the objective's size was misjudged, if it is a
  // large share of the height and needs a large move. One that is made only at infinity, as that of
  // exp(-x), will never be complete.
  bool matters(Descent& found) {
    if (found.gain > tolerated_) return true;
    if (found.is_endless) return false;
    found.blur = blur();
    if (found.gain <= found.blur) return false;
    const Vector& base = terrain_.base;
    const auto is_large = (found.point - base).array().abs() > kLargeMove * base.array().abs();
    Vector point = is_large.select(base, found.point);
    return terrain_.base_height - terrain_.settle(point) < found.gain / 2;
  }

  // Far from the base the rounding may be larger, but it does not repeat at the points nearby.
  // Those are taken before the one that was found, since a bound may end the ray there.
  bool is_repeated(const Descent& found) {
    Vector point;
    return std::ranges::all_of(std::array{1 - kResting, 1 - 2 * kResting}, [&](double share) {
      const double gain = terrain_.base_height - terrain_.probe(ray_, share * found.length, point);
      return std::abs(gain - found.gain) < found.gain / 2;
    });
  }

  UserProblem& user_;
  const Claim& claim_;
  const Deadline& deadline_;
  double tolerance_;
  Terrain terrain_;
  double tolerated_;  // a gain that the claim does not rule out

  bool has_kink_ = false;
  Ray ray_;
  Descent best_;
};

}  // namespace

Descent seek_witness(UserProblem& user, const Claim& claim, const Rows& rows, bool of_violation,
                     const Options& options, const Deadline& deadline) {
  Search search(user, claim, rows, of_violation, options, deadline);
  Descent found = search.run();
  if (found.gain > 0 || !search.is_level_with_origin()) return found;
  // Far out on a plateau, the lengths are too coarse to find its edge.
  Claim at_origin = claim;
  at_origin.x = user.x;
  Rows rows_at_origin;
  rows_at_origin.measure(user, at_origin.x, claim.units);
  Descent from_origin =
      Search(user, at_origin, rows_at_origin, of_violation, options, deadline).run();
  from_origin.is_level = from_origin.is_level && found.is_level;
  return from_origin;
}

// The earlier point may owe its lead to the tolerance of the rows. So it is brought onto them, and
// pays twice |y| for the violation that is left.
Descent compare_earlier(UserProblem& user, const Claim& claim, const Rows& rows,
                        const Options& options, const Deadline& deadline) {
  const double objective = user.objective;
  const auto bounds = static_cast<int>(claim.x.size() + rows.excess.size());
  double least = tolerated_gain(claim, options, bounds);
  // If the method has gone a long way to double its objective, it has misjudged the size of that.
  const auto sizes = claim.earlier.cwiseAbs().cwiseMax(claim.units.cwiseMin(1));
  if (max_norm((claim.x - claim.earlier).cwiseQuotient(sizes)) > 1)
    least = std::min(least, std::abs(objective) / 2);
  least += kRounding * std::abs(objective) + 4 * claim.noise;
  Rows earlier;
  const auto gain = [&] {
    const Vector more = (earlier.excess.cwiseAbs() - rows.excess.cwiseAbs()).cwiseMax(0);
    return (user.shape.maximize ? -1 : 1) * (objective - user.objective) -
           2 * more.dot(claim.multipliers.constraints.cwiseAbs());
  };
  const auto is_settled = [&] {
    return gain() <= least || (earlier.largest_relative <= options.tolerance &&
                               earlier.are_met_by_terms(options.tolerance));
  };
  Vector point = claim.earlier;
  if (return_to_rows(user, claim.units, is_settled, deadline, earlier, point) == kNever ||
      gain() <= least)
    return {};
  return {.gain = gain(), .point = point, .is_level = false};
}

}  // namespace nadir
