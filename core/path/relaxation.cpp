#include "core/path/relaxation.hpp"

#include <algorithm>

#include "core/verdict/violation.hpp"

namespace nadir {
namespace {

/// A limit is this share of the largest product before it. The first three solves settle which
/// factors vanish, and from there the limit falls by the square of it.
constexpr double kLimitShare = 0.1;
constexpr int kMostLimits = 16;

}  // namespace

void Relaxation::set_limit(double limit) {
  limit_ = limit;
  for (const auto [row, sign, offset, room] : rows) {
    user_.constraint_bounds.lower[row] = sign > 0 ? -kInfinity : offset - std::max(limit, room);
    user_.constraint_bounds.upper[row] = sign > 0 ? offset + std::max(limit, room) : kInfinity;
  }
}

double Relaxation::largest_product() {
  user_.find_values();
  double largest = 0;
  for (const auto [row, sign, offset, room] : rows)
    largest = std::max(largest, sign * (user_.constraints[row] - offset));
  return largest;
}

// Leaves the problem at the claim's point.
bool Relaxation::products_vanish() {
  Rows measured;
  return measured.measure(user_, claim_.x, claim_.units) &&
         std::ranges::all_of(rows, [&](const ProductRow& product) {
           return measured.relative(product.row) <= options_.tolerance;
         });
}

// Returns whether the claim holds for the rows as the user wrote them.
Task<bool> Relaxation::lower_limit(Origin origin, const UserMultipliers* warm, const Solve& solve) {
  UserMultipliers multipliers;
  for (int count = 1; count <= kMostLimits; ++count) {
    co_await solve(origin, warm);
    if (claim_.belief != Belief::nothing && products_vanish()) co_return true;
    if (!is_minimum(claim_.belief)) co_return false;
    const double share = count < 3 ? kLimitShare : kLimitShare * kLimitShare;
    set_limit(share * std::min(limit_, largest_product()));
    multipliers = claim_.multipliers;
    origin = Origin::warm;
    warm = &multipliers;
  }
  co_return false;
}

Task<Belief> Relaxation::follow(Origin origin, const UserMultipliers* warm, const Solve& solve) {
  const Vector start = user_.x;
  // Beside an answer, the limit of that answer keeps its choice of the factors that vanish.
  if (origin != Origin::cold) {
    set_limit(limit_ > 0 ? limit_ : options_.tolerance);
    const bool holds = co_await lower_limit(origin, warm, solve);
    if (holds) co_return claim_.belief;
    ++progress_.restarts;
  }
  user_.x = start.cwiseMax(user_.variable_bounds.lower).cwiseMin(user_.variable_bounds.upper);
  const double first = largest_product();
  set_limit(first > 1 && first < kInfinity ? first : 1);
  const bool holds = co_await lower_limit(Origin::cold, nullptr, solve);
  if (holds) co_return claim_.belief;

  for (const ProductRow& product : rows) {
    user_.constraint_bounds.lower[product.row] = user_.stated_bounds.lower[product.row];
    user_.constraint_bounds.upper[product.row] = user_.stated_bounds.upper[product.row];
  }
  limit_ = 0;
  user_.x = start;
  ++progress_.restarts;
  co_return co_await solve(Origin::cold, nullptr);
}

}  // namespace nadir
