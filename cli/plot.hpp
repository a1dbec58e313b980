// A picture of a solve: objective, violation, mu and lowest curvature by iteration.
#pragma once

#include <nadir/result.hpp>
#include <span>
#include <string>
#include <string_view>

namespace nadir::cli {

[[nodiscard]] std::string plot_svg(std::string_view title, std::span<const Iterate> iterates);

}  // namespace nadir::cli
