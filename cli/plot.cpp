#include "cli/plot.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "text/files.hpp"

namespace nadir::cli {
namespace {

// In pixels. A panel is a frame with its margins, and the picture is two panels by two.
constexpr int kFrameWidth = 360, kFrameHeight = 200;
constexpr int kLeftMargin = 90, kTopMargin = 30, kTitleHeight = 40;
constexpr int kPanelWidth = 470, kPanelHeight = 280;
constexpr double kTicks = 5;

struct Panel {
  std::string_view title;
  double Iterate::*field;
  bool logarithmic;
};

constexpr std::array kPanels{Panel{"Objective", &Iterate::objective, false},
                             Panel{"Violation", &Iterate::violation, true},
                             Panel{"Barrier parameter mu", &Iterate::mu, true},
                             Panel{"Lowest curvature", &Iterate::lowest_curvature, false}};

/// An interval that starts and ends on a tick. Ticks are 1, 2 or 5 times a power of ten apart.
struct Axis {
  double low = 0;
  double step = 1;
  int steps = 1;

  Axis(double least, double most, double smallest_step) {
    const double rough = std::max(most / kTicks - least / kTicks, smallest_step);
    const double power = std::pow(10, std::floor(std::log10(rough)));
    for (const double multiple : {10, 5, 2, 1}) {
      if (multiple * power >= rough) step = multiple * power;
    }
    low = std::floor(least / step) * step;
    steps = std::max(1, static_cast<int>(std::ceil((most - low) / step)));
  }
  [[nodiscard]] double tick(int k) const { return std::round(low / step + k) * step + 0.0; }
  [[nodiscard]] double share(double value) const { return (value - low) / (step * steps); }
};

std::string xml_text(std::string_view text) {
  std::string escaped;
  for (const char letter : text::printable(text)) {
    const bool special = letter == '<' || letter == '>' || letter == '&';
    escaped += special ? fmt::format("&#{};", static_cast<int>(letter)) : std::string(1, letter);
  }
  return escaped;
}

std::string label(double x, double y, std::string_view anchor, std::string_view text) {
  return fmt::format("<text x='{:.1f}' y='{:.1f}' text-anchor='{}'>{}</text>\n", x, y, anchor,
                     text);
}

std::string draw(const Panel& panel, std::span<const Iterate> iterates) {
  // Beyond this size the arithmetic of an axis would overflow. NaN fails the test too.
  constexpr double kLargest = 1e300;
  std::vector<int> xs;
  std::vector<double> ys;
  for (const Iterate& iterate : iterates) {
    const double y = panel.logarithmic ? std::log10(iterate.*panel.field) : iterate.*panel.field;
    if (!(std::abs(y) < kLargest)) continue;
    xs.push_back(iterate.iteration);
    ys.push_back(y);
  }
  std::string svg = fmt::format(
      "<text y='-10' font-weight='bold'>{}</text>\n"
      "<rect width='{}' height='{}' fill='none' stroke='#888'/>\n",
      panel.title, kFrameWidth, kFrameHeight);
  if (ys.empty()) {
    return svg + label(kFrameWidth / 2.0, kFrameHeight / 2.0, "middle",
                       panel.logarithmic ? "zero throughout" : "no finite values");
  }
  const auto [least, most] = std::ranges::minmax(ys);
  // Labels have six digits, so ticks must differ within those.
  const double resolution = std::max({std::abs(least), std::abs(most), 1e-12}) * 1e-4;
  const Axis across(0, iterates.back().iteration, 1);
  const Axis up(least, most, panel.logarithmic ? 1 : resolution);
  const auto height = [&up](double y) { return kFrameHeight * (1 - up.share(y)); };
  for (int k = 0; k <= up.steps; ++k) {
    const double y = up.tick(k);
    svg += fmt::format("<path d='M0 {:.1f}h{}' stroke='#888' opacity='0.25'/>\n", height(y),
                       kFrameWidth);
    svg += label(-6, height(y) + 4, "end", fmt::format("{}{:g}", panel.logarithmic ? "1e" : "", y));
  }
  for (int k = 0; k <= across.steps; ++k) {
    svg += label(kFrameWidth * across.share(across.tick(k)), kFrameHeight + 16, "middle",
                 fmt::format("{}", across.tick(k)));
  }
  svg += label(kFrameWidth / 2.0, kFrameHeight + 34, "middle", "iteration");
  // The line breaks where an iterate has no value.
  svg +=
      "<path fill='none' stroke='#1b6ca8' stroke-width='1.5' marker-start='url(#dot)' "
      "marker-mid='url(#dot)' marker-end='url(#dot)' d='";
  for (std::size_t k = 0; k < xs.size(); ++k) {
    const bool joined = k > 0 && xs[k] <= xs[k - 1] + 1;
    svg += fmt::format("{}{:.1f} {:.1f}", joined ? 'L' : 'M', kFrameWidth * across.share(xs[k]),
                       height(ys[k]));
  }
  return svg + "'/>\n";
}

}  // namespace

std::string plot_svg(std::string_view title, std::span<const Iterate> iterates) {
  std::string svg = fmt::format(
      "<svg xmlns='http://www.w3.org/2000/svg' width='{0}' height='{1}' viewBox='0 0 {0} {1}' "
      "font-family='sans-serif' font-size='12'>\n<title>{2}</title>\n"
      "<marker id='dot' overflow='visible'><circle r='1.4' fill='#1b6ca8'/></marker>\n"
      "<rect width='{0}' height='{1}' fill='white'/>\n"
      "<text x='20' y='26' font-size='15'>{2}</text>\n",
      2 * kPanelWidth, 2 * kPanelHeight + kTitleHeight, xml_text(title));
  for (std::size_t k = 0; k < kPanels.size(); ++k) {
    svg +=
        fmt::format("<g transform='translate({} {})'>\n{}</g>\n", k % 2 * kPanelWidth + kLeftMargin,
                    k / 2 * kPanelHeight + kTopMargin + kTitleHeight, draw(kPanels[k], iterates));
  }
  return svg + "</svg>\n";
}

}  // namespace nadir::cli
