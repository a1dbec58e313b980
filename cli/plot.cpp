#include "cli/plot.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <vector>

#include "cli/axis.hpp"
#include "text/files.hpp"

namespace nadir::cli {
namespace {

// In pixels. A panel is a frame with its margins, and the picture is two panels by two.
constexpr int kFrameWidth = 360, kFrameHeight = 200;
constexpr int kLeftMargin = 90, kTopMargin = 30, kTitleHeight = 40, kLegendHeight = 24;
constexpr int kPanelWidth = 470, kPanelHeight = 280;

constexpr std::string_view kStyles =
    "<style>.frame{fill:none;stroke:#888}.grid{stroke:#ddd}.zero{stroke:#555}"
    ".line{fill:none;stroke:#1b6ca8;stroke-width:1.5}.dot{fill:#1b6ca8}.negative{fill:#c8281e}"
    ".elastic{fill:#f9e2b4}.restart{stroke:#333;stroke-dasharray:4 3}</style>\n";

struct Panel {
  std::string_view title;
  double Iterate::*field;
  Spacing spacing;
};

constexpr std::array kPanels{
    Panel{"Objective", &Iterate::objective, Spacing::linear},
    Panel{"Violation", &Iterate::relative_violation, Spacing::logarithmic},
    Panel{"Barrier parameter mu", &Iterate::mu, Spacing::logarithmic},
    Panel{"Lowest curvature", &Iterate::lowest_curvature, Spacing::two_sided}};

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

std::string dot(double x, double y, bool negative) {
  return fmt::format("<circle class='{}' cx='{:.1f}' cy='{:.1f}' r='{}'/>\n",
                     negative ? "negative" : "dot", x, y, negative ? 3 : 2);
}

std::string band(double left, double right, int height) {
  return fmt::format("<rect class='elastic' x='{:.1f}' width='{:.1f}' height='{}'/>\n", left,
                     right - left, height);
}

std::string restart_line(double x, int height) {
  return fmt::format("<path class='restart' d='M{:.1f} 0v{}'/>\n", x, height);
}

/// What all panels share: the axis of iterations, the elastic phases and the restarts.
std::string background(const Axis& across, std::span<const Iterate> iterates) {
  const auto x_of = [&](std::size_t k) {
    return kFrameWidth * across.share(iterates[k].iteration);
  };
  std::string svg;
  std::string restarts;
  // An iterate's flag describes the step that led to it.
  std::size_t before_phase = 0;
  for (std::size_t k = 1; k < iterates.size(); ++k) {
    if (!iterates[k].elastic) {
      before_phase = k;
    } else if (k + 1 == iterates.size() || !iterates[k + 1].elastic) {
      svg += band(x_of(before_phase), x_of(k), kFrameHeight);
    }
    if (iterates[k].restarts > iterates[k - 1].restarts) {
      restarts += restart_line(x_of(k - 1), kFrameHeight);
    }
  }
  for (const auto& [share, text] : across.ticks()) {
    svg += label(kFrameWidth * share, kFrameHeight + 16, "middle", text);
  }
  return svg + restarts + label(kFrameWidth / 2.0, kFrameHeight + 34, "middle", "iteration");
}

/// The line breaks at an iterate whose value has no place on the axis, and at a restart.
std::string curve(const Panel& panel, const Axis& across, std::span<const Iterate> iterates) {
  std::vector<double> values;
  for (const Iterate& iterate : iterates) {
    if (Axis::holds(panel.spacing, iterate.*panel.field)) values.push_back(iterate.*panel.field);
  }
  if (values.empty()) {
    const bool zero = !iterates.empty() && iterates.back().*panel.field == 0;
    return label(kFrameWidth / 2.0, kFrameHeight / 2.0, "middle",
                 zero ? "zero throughout" : "no finite values");
  }
  const Axis up(panel.spacing, values);
  const bool shows_sign = panel.spacing == Spacing::two_sided;
  std::string grid;
  for (const auto& [share, text] : up.ticks()) {
    const double y = kFrameHeight * (1 - share);
    grid += fmt::format("<path class='{}' d='M0 {:.1f}h{}'/>\n",
                        shows_sign && text == "0" ? "zero" : "grid", y, kFrameWidth);
    grid += label(-6, y + 4, "end", text);
  }
  std::string path;
  std::string dots;
  const Iterate* previous = nullptr;
  for (const Iterate& iterate : iterates) {
    const double value = iterate.*panel.field;
    const bool joined = previous != nullptr && previous->restarts == iterate.restarts;
    previous = Axis::holds(panel.spacing, value) ? &iterate : nullptr;
    if (previous == nullptr) continue;
    const double x = kFrameWidth * across.share(iterate.iteration);
    const double y = kFrameHeight * (1 - up.share(value));
    path += fmt::format("{}{:.1f} {:.1f}", joined ? 'L' : 'M', x, y);
    dots += dot(x, y, shows_sign && value < 0);
  }
  return fmt::format("{}<path class='line' d='{}'/>\n{}", grid, path, dots);
}

std::string legend() {
  constexpr int kHeight = 14;
  constexpr int kBaseline = 11;
  return band(0, 24, kHeight) + label(30, kBaseline, "start", "elastic phase") +
         restart_line(144, kHeight) + label(152, kBaseline, "start", "restart") +
         dot(230, kHeight / 2.0, true) + label(238, kBaseline, "start", "negative curvature") +
         label(kPanelWidth, kBaseline, "start", "A logarithmic axis leaves out values of 0.");
}

std::string placed(std::size_t x, std::size_t y, std::string_view content) {
  return fmt::format("<g transform='translate({} {})'>\n{}</g>\n", x, y, content);
}

}  // namespace

std::string plot_svg(std::string_view title, std::span<const Iterate> iterates) {
  constexpr int kLegendTop = kTitleHeight + 2 * kPanelHeight;
  std::string svg = fmt::format(
      "<svg xmlns='http://www.w3.org/2000/svg' width='{0}' height='{1}' viewBox='0 0 {0} {1}' "
      "font-family='sans-serif' font-size='12'>\n<title>{2}</title>\n{3}"
      "<rect width='{0}' height='{1}' fill='white'/>\n"
      "<text x='20' y='26' font-size='15'>{2}</text>\n",
      2 * kPanelWidth, kLegendTop + kLegendHeight, xml_text(title), kStyles);
  const double last = iterates.empty() ? 0 : iterates.back().iteration;
  const Axis across(Spacing::whole, std::array{0.0, last});
  const std::string shared = background(across, iterates);
  for (std::size_t k = 0; k < kPanels.size(); ++k) {
    const std::string panel = fmt::format(
        "<text y='-10' font-weight='bold'>{}</text>\n{}"
        "<rect class='frame' width='{}' height='{}'/>\n{}",
        kPanels[k].title, shared, kFrameWidth, kFrameHeight, curve(kPanels[k], across, iterates));
    svg += placed(k % 2 * kPanelWidth + kLeftMargin,
                  k / 2 * kPanelHeight + kTopMargin + kTitleHeight, panel);
  }
  return svg + placed(kLeftMargin, kLegendTop, legend()) + "</svg>\n";
}

}  // namespace nadir::cli
