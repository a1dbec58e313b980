#include "core/path/runaway.hpp"

#include <algorithm>

#include "core/path/stagnation.hpp"

namespace nadir {
namespace {

/// A variable runs away once it has grown for this many steps beyond the limit.
constexpr int kRunawaySteps = 3;

}  // namespace

bool Runaway::observe(double extent, bool gains, double limit) {
  const bool grows = extent > std::max(limit, last_extent_ / kProgressShare);
  steps_ = grows && gains ? steps_ + 1 : 0;
  last_extent_ = extent;
  return steps_ >= kRunawaySteps;
}

}  // namespace nadir
