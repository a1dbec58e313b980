// The fields of an .nl file, text or binary. Gay, "Writing .nl Files" (2005) has the format.
#pragma once

#include <cstddef>
#include <string_view>

namespace nadir::nl {

/// The most variables, constraints or nonzeros that a file may declare.
inline constexpr int kLargestCount = 100'000'000;

/// Each method throws std::runtime_error, with the line or byte, where its field is not there.
/// `what` names the field in that message.
class Scanner {
 public:
  explicit Scanner(std::string_view bytes);

  /// Ends the last line of a binary file's header.
  void switch_to_binary(bool other_byte_order);

  [[nodiscard]] bool at_end() const { return next_ == end_; }
  /// Whether a line of text has another field before its comment.
  [[nodiscard]] bool has_field();

  /// The character that starts a segment, an expression or a bound.
  char key();
  /// A whole number from `low` up to, but not including, `end`.
  int integer(std::string_view what, long low, long end);
  int index(std::string_view what, std::size_t end);
  int count(std::string_view what, long most = kLargestCount);
  /// A count of things that each take a byte at least, so that no allocation outgrows the file.
  int size(std::string_view what);
  /// Any double, NaN included.
  double real();
  /// Any double but NaN.
  double number();
  /// The constant of an expression that starts with `kind`: n, l or s.
  double constant(char kind);
  std::string_view name();
  std::string_view string();
  void end_line() {
    if (!binary_) end_text_line();
  }

  [[noreturn]] void fail(std::string_view reason) const;

 private:
  template <class Number>
  Number binary_field();
  template <class Number>
  Number text_field();
  template <class Number>
  [[gnu::cold]] Number unusual_text_field();
  [[noreturn]] void fail_on_range(std::string_view what, long value, long low, long end) const;
  [[nodiscard]] std::string_view rest() const { return {next_, end_}; }
  std::string_view take(std::size_t count);
  std::string_view word();
  void end_text_line();
  void finish_line();
  void skip_empty_lines();

  const char* begin_;
  const char* next_;
  const char* end_;
  bool binary_ = false;
  bool swapped_ = false;
};

}  // namespace nadir::nl
