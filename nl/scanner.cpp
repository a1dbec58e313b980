#include "nl/scanner.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <stdexcept>
#include <string>

namespace nadir::nl {
namespace {

/// Messages quote no more of the file than this.
constexpr std::size_t kLongestQuote = 40;
/// A whole number with no more digits than this is exact in a double.
constexpr long kExactDigits = 15;

bool is_blank(char letter) { return letter == ' ' || letter == '\t'; }
bool ends_field(char letter) { return letter == '\n' || is_blank(letter) || letter == '#'; }
bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }

template <class Number>
bool spells(std::string_view text, Number& value) {
  const char* end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, value);
  return error == std::errc() && stop == end;
}

}  // namespace

Scanner::Scanner(std::string_view bytes)
    : begin_(bytes.data()), next_(begin_), end_(begin_ + bytes.size()) {
  skip_empty_lines();
}

void Scanner::fail(std::string_view reason) const {
  if (binary_) throw std::runtime_error(fmt::format("byte {}: {}", next_ - begin_, reason));
  throw std::runtime_error(fmt::format("line {}: {}", std::count(begin_, next_, '\n') + 1, reason));
}

void Scanner::fail_on_range(std::string_view what, long value, long low, long end) const {
  fail(low < end ? fmt::format("{} is {}, outside {} to {}", what, value, low, end - 1)
                 : fmt::format("{} is {}, but the header declares none", what, value));
}

std::string_view Scanner::take(std::size_t count) {
  if (count > rest().size()) fail("the file is cut off");
  next_ += count;
  return {next_ - count, count};
}

bool Scanner::has_field() {
  while (!at_end() && is_blank(*next_)) ++next_;
  return !at_end() && *next_ != '\n' && *next_ != '#';
}

std::string_view Scanner::word() {
  if (!has_field()) fail(at_end() ? "the file is cut off" : "a field is missing");
  return take(std::find_if(next_, end_, ends_field) - next_);
}

template <class Number>
Number Scanner::binary_field() {
  std::array<char, sizeof(Number)> raw{};
  take(raw.size()).copy(raw.data(), raw.size());
  if (swapped_) std::ranges::reverse(raw);
  return std::bit_cast<Number>(raw);
}

// Most fields of a file are a few digits, and most others are as std::from_chars spells them.
template <class Number>
Number Scanner::text_field() {
  const char* start = next_ + static_cast<int>(!at_end() && *next_ == ' ');
  const char* limit = start + std::min(kExactDigits, end_ - start);
  const char* stop = start;
  long digits = 0;
  while (stop != limit && is_digit(*stop)) digits = 10 * digits + (*stop++ - '0');
  auto value = static_cast<Number>(digits);
  if (stop == end_ || !ends_field(*stop)) {
    const auto parsed = std::from_chars(start, end_, value);
    stop = parsed.ec == std::errc() ? parsed.ptr : start;
  }
  if (stop == start || stop == end_ || !ends_field(*stop)) return unusual_text_field<Number>();
  next_ = stop;
  return value;
}

// Allows more blanks before the field, a plus sign, and Fortran's exponent, as in 1d-8.
template <class Number>
Number Scanner::unusual_text_field() {
  const std::string_view text = word();
  std::string respelt(text.substr(text.starts_with('+') ? 1 : 0));
  std::ranges::replace(respelt, 'd', 'e');
  std::ranges::replace(respelt, 'D', 'e');
  if (Number value = 0; spells(respelt, value)) return value;
  const bool comma = text.find(',') != std::string_view::npos;
  fail(fmt::format(
      "\"{}\" {}", text.substr(0, kLongestQuote),
      comma ? "has a decimal comma; write a point" : "is not a number of the kind expected here"));
}

char Scanner::key() {
  if (at_end()) fail("the file is cut off");
  return *next_++;
}

int Scanner::integer(std::string_view what, long low, long end) {
  const long value = binary_ ? binary_field<std::int32_t>() : text_field<long>();
  if (value < low || value >= end) fail_on_range(what, value, low, end);
  return static_cast<int>(value);
}

int Scanner::index(std::string_view what, std::size_t end) {
  return integer(what, 0, static_cast<long>(end));
}

int Scanner::count(std::string_view what, long most) { return integer(what, 0, most + 1); }

int Scanner::size(std::string_view what) {
  const int value = count(what);
  if (value > end_ - next_) {
    fail(fmt::format("{} is {}, more than the file holds: it is cut off or damaged", what, value));
  }
  return value;
}

double Scanner::real() { return binary_ ? binary_field<double>() : text_field<double>(); }

double Scanner::number() {
  const double value = real();
  if (std::isnan(value)) fail("a number is NaN");
  return value;
}

double Scanner::constant(char kind) {
  if (kind == 'n') return real();
  if (!binary_) return static_cast<double>(text_field<long>());
  return kind == 's' ? binary_field<std::int16_t>() : binary_field<std::int32_t>();
}

std::string_view Scanner::name() {
  return binary_ ? take(integer("the length of a name", 1, kLargestCount)) : word();
}

// In text a string is its length, a colon, and that many bytes of any kind.
std::string_view Scanner::string() {
  if (binary_) return take(count("the length of a string"));
  std::size_t length = 0;
  if (!spells(take(rest().find(':')), length)) fail("a string lacks its length");
  take(1);
  return take(length);
}

void Scanner::finish_line() {
  if (at_end() || *next_ != '\n') {
    if (has_field()) fail("the line has more fields than expected");
    next_ += std::min(rest().find('\n'), rest().size());
    // Such a line may have been cut within a number.
    if (at_end()) fail("the file is cut off, or its last line lacks a line ending");
  }
  ++next_;
}

void Scanner::end_text_line() {
  finish_line();
  if (!at_end() && ends_field(*next_)) skip_empty_lines();
}

void Scanner::switch_to_binary(bool other_byte_order) {
  finish_line();
  binary_ = true;
  swapped_ = other_byte_order;
}

// Stops at the first field of a line, past any indentation.
void Scanner::skip_empty_lines() {
  while (!has_field() && !at_end()) next_ += std::min(rest().find('\n'), rest().size() - 1) + 1;
}

}  // namespace nadir::nl
