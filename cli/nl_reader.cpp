#include "cli/nl_reader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cstdint>
#include <cstdlib>
#include <stdexcept>
#include <string>

namespace nadir::cli {
namespace {

/// The AMPL Solver Library drops what lies beyond this column, even within a number.
constexpr std::size_t kLongestLine = 79;

bool ends_field(char next) { return next == '\n' || next == ' ' || next == '\t' || next == '#'; }

}  // namespace

void NlReader::fail(std::string_view reason) const {
  if (binary_) throw std::runtime_error(fmt::format("byte {}: {}", position_, reason));
  const auto lines = std::ranges::count(bytes_.substr(0, position_), '\n');
  throw std::runtime_error(fmt::format("line {}: {}", lines + 1, reason));
}

void NlReader::skip(std::size_t count) {
  if (count > bytes_left()) fail("the file is cut off");
  position_ += count;
}

template <class Number>
Number NlReader::binary_field() {
  std::array<char, sizeof(Number)> raw{};
  skip(raw.size());
  bytes_.copy(raw.data(), raw.size(), position_ - raw.size());
  if (swapped_) std::ranges::reverse(raw);
  return std::bit_cast<Number>(raw);
}

template <class Number>
Number NlReader::text_field() {
  if (!has_field()) fail(at_end() ? "the file is cut off" : "a number is missing");
  const std::string_view rest = bytes_.substr(position_);
  const bool plus = std::is_floating_point_v<Number> && rest[0] == '+' && !rest.starts_with("+-");
  Number value = 0;
  const auto [stop, error] = std::from_chars(rest.begin() + (plus ? 1 : 0), rest.end(), value);
  if (error != std::errc() || (stop != rest.end() && !ends_field(*stop))) {
    const std::string_view word(rest.begin(), std::ranges::find_if(rest, ends_field));
    const bool comma = stop != rest.end() && *stop == ',';
    const bool huge = error == std::errc::result_out_of_range;
    fail(fmt::format("\"{}\" {}", word.substr(0, kLongestLine / 2),
                     comma  ? "has a decimal comma; write a point"
                     : huge ? "is out of range"
                            : "is not a number of the kind expected here"));
  }
  position_ += static_cast<std::size_t>(stop - rest.begin());
  return value;
}

bool NlReader::has_field() {
  while (!at_end() && (bytes_[position_] == ' ' || bytes_[position_] == '\t')) ++position_;
  return !at_end() && !ends_field(bytes_[position_]);
}

char NlReader::key() {
  skip(1);
  return bytes_[position_ - 1];
}

int NlReader::integer(std::string_view what, long low, long end) {
  const long value = binary_ ? binary_field<std::int32_t>() : text_field<long>();
  if (value < low || value >= end) {
    fail(low < end ? fmt::format("{} is {}, outside {} to {}", what, value, low, end - 1)
                   : fmt::format("{} is {}, but the header declares none", what, value));
  }
  return static_cast<int>(value);
}

double NlReader::real() { return binary_ ? binary_field<double>() : text_field<double>(); }

double NlReader::constant(char kind) {
  if (kind == 'n') return real();
  if (!binary_) return static_cast<double>(text_field<long>());
  return kind == 's' ? binary_field<std::int16_t>() : binary_field<std::int32_t>();
}

void NlReader::skip_name() {
  if (binary_) return skip(integer("the length of a name", 1, kLongestLine));
  if (!has_field()) fail("a name is missing");
  while (!at_end() && !ends_field(bytes_[position_])) ++position_;
}

void NlReader::skip_string() {
  if (binary_) return skip(integer("the length of a string", 0, INT32_MAX));
  std::size_t length = 0;
  const char* start = bytes_.begin() + position_;
  skip(static_cast<std::size_t>(std::from_chars(start, bytes_.end(), length).ptr - start));
  if (key() != ':') fail("a string lacks its length");
  skip(length);
}

void NlReader::end_line() {
  if (binary_) return;
  if (has_field()) fail("the line has more fields than expected");
  while (key() != '\n') {
  }
}

}  // namespace nadir::cli
