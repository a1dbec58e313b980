#include "cli/nl_reader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cstdint>
#include <stdexcept>
#include <string>

namespace nadir::cli {
namespace {

/// The AMPL Solver Library drops what lies beyond this column, even within a number.
constexpr std::size_t kLongestLine = 79;

bool ends_field(char next) { return next == '\n' || next == ' ' || next == '\t' || next == '#'; }

template <class Number>
bool parse(std::string_view text, Number& value) {
  const char* end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, value);
  return error == std::errc() && stop == end;
}

}  // namespace

void NlReader::fail(std::string_view reason) const {
  if (binary_) throw std::runtime_error(fmt::format("byte {}: {}", position_, reason));
  const auto lines = std::ranges::count(bytes_.substr(0, position_), '\n');
  throw std::runtime_error(fmt::format("line {}: {}", lines + 1, reason));
}

std::string_view NlReader::take(std::size_t count) {
  if (count > bytes_left()) fail("the file is cut off");
  position_ += count;
  return {bytes_.data() + position_ - count, count};
}

bool NlReader::has_field() {
  bool tab = false;
  while (!at_end() && (bytes_[position_] == ' ' || bytes_[position_] == '\t')) {
    tab = bytes_[position_++] == '\t' || tab;
  }
  const bool found = !at_end() && !ends_field(bytes_[position_]);
  if (found && tab) plain_ = false;
  return found;
}

std::string_view NlReader::word() {
  if (!has_field()) fail(at_end() ? "the file is cut off" : "a field is missing");
  const std::size_t start = position_;
  while (!at_end() && !ends_field(bytes_[position_])) ++position_;
  if (position_ - line_start_ > kLongestLine) plain_ = false;
  return bytes_.substr(start, position_ - start);
}

template <class Number>
Number NlReader::binary_field() {
  std::array<char, sizeof(Number)> raw{};
  take(raw.size()).copy(raw.data(), raw.size());
  if (swapped_) std::ranges::reverse(raw);
  return std::bit_cast<Number>(raw);
}

template <class Number>
Number NlReader::text_field() {
  const std::string_view text = word();
  Number value = 0;
  if (!parse(text, value)) {
    plain_ = false;
    std::string respelt(text.substr(text.starts_with('+') ? 1 : 0));
    std::ranges::replace_if(
        respelt, [](char c) { return c == 'd' || c == 'D'; }, 'e');
    if (!parse(respelt, value)) {
      fail(fmt::format("\"{}\" {}", text.substr(0, kLongestLine / 2),
                       text.find(',') != std::string_view::npos
                           ? "has a decimal comma; write a point"
                           : "is not a number of the kind expected here"));
    }
  }
  if (copy_ != nullptr) *copy_ += fmt::format(" {}", value);
  return value;
}

char NlReader::key() {
  if (!binary_ && has_field() && position_ != line_start_) plain_ = false;
  const char letter = take(1).front();
  if (copy_ != nullptr) *copy_ += letter;
  return letter;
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
  const std::string_view name =
      binary_ ? take(integer("the length of a name", 1, kLongestLine)) : word();
  if (copy_ != nullptr) copy_->append(" ").append(name);
}

void NlReader::skip_string() {
  int length = 0;
  if (binary_) {
    length = integer("the length of a string", 0, INT32_MAX);
  } else if (!parse(take(bytes_.find(':', position_) - position_), length) || length < 0) {
    fail("a string lacks its length");
  }
  const std::string_view text = take(length + (binary_ ? 0UL : 1UL));  // With its colon.
  if (copy_ != nullptr) *copy_ += fmt::format("{}{}", length, text);
}

void NlReader::finish_line() {
  if (has_field()) fail("the line has more fields than expected");
  while (!at_end() && bytes_[position_] != '\n') ++position_;
  // Such a line may have been cut within a number.
  if (at_end()) fail("the file is cut off, or its last line lacks a line ending");
  ++position_;
  if (copy_ != nullptr) *copy_ += '\n';
}

void NlReader::end_line() {
  if (binary_) return;
  finish_line();
  skip_empty_lines();
}

void NlReader::switch_to_binary(bool other_byte_order) {
  finish_line();
  if (!plain_) fail("the header of a binary file must be as its writer left it");
  binary_ = true;
  swapped_ = other_byte_order;
}

void NlReader::skip_empty_lines() {
  line_start_ = position_;
  while (!at_end() && ends_field(bytes_[position_]) && !has_field()) {
    plain_ = false;
    line_start_ = position_ = std::min(bytes_.find('\n', position_), bytes_.size() - 1) + 1;
  }
}

}  // namespace nadir::cli
