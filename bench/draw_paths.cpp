#include <fmt/format.h>

#include <cmath>

#include "bench/benchmarks.hpp"
#include "bench/measure.hpp"
#include "examples/path.hpp"

namespace nadir::bench {
namespace {

constexpr double kPixelsPerUnit = 140;
constexpr int kContours = 6;

void draw_path(const examples::Path& path, const Result& result, const char* solver,
               const char* colour, int line) {
  fmt::print(R"(<polyline fill="none" stroke="{}" stroke-width="3" points=")", colour);
  for (const auto& [x, y] : path.points)
    fmt::print("{:.1f},{:.1f} ", kPixelsPerUnit * result.value(x),
               -kPixelsPerUnit * std::abs(result.value(y)));
  fmt::print("\"/>\n<text x=\"-300\" y=\"{}\" fill=\"{}\">{}: cost {:.2f}</text>\n",
             100 + 22 * line, colour, solver, result.objective);
}

}  // namespace

// The problem is symmetric, so the path is drawn on the upper side whichever it takes.
void draw_paths() {
  const examples::Path path;
  const auto problem = path.model.problem();
  fmt::print(R"(<svg xmlns="http://www.w3.org/2000/svg" viewBox="-320 -190 640 340" )"
             R"(font-family="sans-serif" font-size="16">)"
             "\n<rect x=\"-320\" y=\"-190\" width=\"640\" height=\"340\" fill=\"white\"/>\n");
  for (int k = 1; k <= kContours; ++k) {
    const double radius = examples::kHillWidth * std::sqrt(-std::log(k / (kContours + 1.0)));
    fmt::print("<circle r=\"{:.1f}\" fill=\"#8a6d3b\" opacity=\"0.15\"/>\n",
               kPixelsPerUnit * radius);
  }
  draw_path(path, solve_with(Entrant::nadir, *problem), "nadir", "#0072b2", 0);
  draw_path(path, solve_with(Entrant::ipopt, *problem), "Ipopt", "#d55e00", 1);
  fmt::print("</svg>\n");
}

}  // namespace nadir::bench
