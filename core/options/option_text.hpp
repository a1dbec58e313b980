// The values that an option may take, and their spelling. Shared with the executable's options.
#pragma once

#include <algorithm>
#include <limits>
#include <span>
#include <string>
#include <string_view>

namespace nadir::option_text {

/// An interval of numbers, or a list of words that stand for 0, 1, 2, ...
struct Range {
  double low = 0;
  double high = 0;
  bool excludes_low = false;
  bool whole = false;
  std::string_view words{};  ///< Separated by ", ".

  [[nodiscard]] constexpr bool holds(double value) const {
    return (excludes_low ? value > low : value >= low) && value <= high;
  }
  [[nodiscard]] std::string describe() const;
  [[nodiscard]] std::string format(double value) const;
  /// Throws std::invalid_argument, which names the option and the rule that `text` breaks.
  [[nodiscard]] double parse(std::string_view name, std::string_view text) const;
  [[noreturn]] void refuse(std::string_view name, std::string_view text) const;
};

constexpr Range positive(double high = std::numeric_limits<double>::max()) {
  return {.high = high, .excludes_low = true};
}
constexpr Range whole(int low, int high = std::numeric_limits<int>::max()) {
  return {.low = static_cast<double>(low), .high = static_cast<double>(high), .whole = true};
}
constexpr Range one_of(std::string_view words) {
  return {.high = static_cast<double>(std::ranges::count(words, ',')), .words = words};
}
inline constexpr Range kNoOrYes = one_of("no, yes");

/// Without the white space and one pair of quotes around it.
[[nodiscard]] std::string_view unquoted(std::string_view text);

/// Unquoted, and in lower case.
[[nodiscard]] std::string normalised(std::string_view text);

/// Throws std::invalid_argument, which suggests the nearest of the `known` names.
[[noreturn]] void refuse_unknown(std::string_view name, std::span<const std::string_view> known);

}  // namespace nadir::option_text
