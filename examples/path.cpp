// Leaving a saddle: no gradient points sideways here, but the curvature does.
#include "path.hpp"

#include <cmath>
#include <cstdio>

int main() {
  const nadir::examples::Path path;
  const nadir::Result result = nadir::solve(path.model, {.log_level = 2});
  const double clearance = std::abs(result.value(path.points[path.points.size() / 2][1]));
  std::printf("The path passes the top at a distance of %.3f.\n", clearance);
  return result.status == nadir::Status::optimal && clearance > nadir::examples::kHillWidth ? 0 : 1;
}
