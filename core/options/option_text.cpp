#include "core/options/option_text.hpp"

#include <fmt/format.h>

#include <array>
#include <charconv>
#include <cmath>
#include <numeric>
#include <optional>
#include <stdexcept>
#include <utility>
#include <vector>

namespace nadir::option_text {
namespace {

constexpr std::string_view kSeparator = ", ";
/// Messages quote no more of the user's text than this.
constexpr std::size_t kLongestQuote = 60;
constexpr double kLargestWhole = std::numeric_limits<int>::max();

std::vector<std::string_view> split(std::string_view words) {
  std::vector<std::string_view> list;
  for (std::size_t start = 0; start < words.size();) {
    const std::size_t end = std::min(words.find(kSeparator, start), words.size());
    list.push_back(words.substr(start, end - start));
    start = end + kSeparator.size();
  }
  return list;
}

/// Reads Fortran's 1d-8 too. from_chars ignores the locale, which the caller's program may set.
std::optional<double> number(std::string text) {
  std::ranges::replace(text, 'd', 'e');
  const char* end = text.data() + text.size();
  const bool plus = text.starts_with('+') && !text.starts_with("+-");
  double value = 0;
  const auto [stop, error] = std::from_chars(text.data() + (plus ? 1 : 0), end, value);
  return error == std::errc() && stop == end ? std::optional(value) : std::nullopt;
}

/// Levenshtein's distance, a row of the table at a time.
std::size_t edit_distance(std::string_view from, std::string_view to) {
  std::vector<std::size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : from) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j) {
      const std::size_t replaced = diagonal + (letter == to[j - 1] ? 0 : 1);
      diagonal = std::exchange(row[j], std::min({replaced, row[j] + 1, row[j - 1] + 1}));
    }
  }
  return row.back();
}

}  // namespace

std::string Range::describe() const {
  if (!words.empty()) return std::string(words);
  if (whole && high == kLargestWhole) {
    return fmt::format("a whole number, {} or more", low);
  }
  if (whole) return fmt::format("a whole number from {} to {}", low, high);
  std::string lower = excludes_low ? fmt::format("above {}", low) : fmt::format("{} or more", low);
  if (std::isinf(high)) return lower + ", or inf";
  if (high == std::numeric_limits<double>::max()) return lower;
  return fmt::format("{}, at most {}", lower, high);
}

std::string Range::format(double value) const {
  if (words.empty() || !holds(value)) return fmt::format("{}", value);
  return std::string(split(words)[static_cast<std::size_t>(value)]);
}

double Range::parse(std::string_view name, std::string_view text) const {
  std::string spelling = normalised(text);
  if (words == kNoOrYes.words) {
    constexpr std::array<std::string_view, 6> kSynonyms{"0", "1", "false", "true", "off", "on"};
    const auto* found = std::ranges::find(kSynonyms, spelling);
    if (found != kSynonyms.end()) return static_cast<double>((found - kSynonyms.begin()) % 2);
  }
  if (!words.empty()) {
    const auto list = split(words);
    const auto found = std::ranges::find(list, spelling);
    if (found == list.end()) refuse(name, text);
    return static_cast<double>(found - list.begin());
  }
  const std::optional<double> value = number(spelling);
  // A count too large for an int is a way to say "no limit".
  if (value && whole && high == kLargestWhole && *value > high) return high;
  if (value && holds(*value) && (!whole || *value == std::floor(*value))) return *value;
  std::ranges::replace(spelling, ',', '.');
  if (!value && number(spelling)) {
    throw std::invalid_argument(fmt::format(
        "option {}: \"{}\" has a decimal comma or a thousands separator; write numbers like 1234.5",
        name, unquoted(text)));
  }
  refuse(name, text);
}

void Range::refuse(std::string_view name, std::string_view text) const {
  throw std::invalid_argument(fmt::format("option {} must be {}{}; got \"{}\"", name,
                                          words.empty() ? "" : "one of ", describe(),
                                          unquoted(text).substr(0, kLongestQuote)));
}

std::string_view unquoted(std::string_view text) {
  constexpr std::string_view kSpace = " \t\r\n";
  text.remove_prefix(std::min(text.find_first_not_of(kSpace), text.size()));
  text = text.substr(0, text.find_last_not_of(kSpace) + 1);
  const bool quoted = text.size() >= 2 && text.front() == text.back() &&
                      (text.front() == '"' || text.front() == '\'');
  return quoted ? text.substr(1, text.size() - 2) : text;
}

std::string normalised(std::string_view text) {
  std::string lower(unquoted(text));
  for (char& letter : lower) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return lower;
}

void refuse_unknown(std::string_view name, std::span<const std::string_view> known) {
  const std::string_view shown = name.substr(0, kLongestQuote);
  // An abbreviation is nearer to its full name than its count of missing letters says.
  const auto distance = [shown](std::string_view candidate) {
    const std::size_t edits = edit_distance(shown, candidate);
    return candidate.starts_with(shown) ? std::min<std::size_t>(edits, 2) : edits;
  };
  throw std::invalid_argument(fmt::format("unknown option \"{}\"; the nearest is \"{}\"", shown,
                                          *std::ranges::min_element(known, {}, distance)));
}

}  // namespace nadir::option_text
