// The fields of an .nl file, text or binary. Gay, "Writing .nl Files" (2005) has the format.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace nadir::cli {

/// Each method throws std::runtime_error, with the line or byte, where its field is not there.
class NlReader {
 public:
  /// Each field of text goes to `plain_copy` too, if there is one, in the plainest spelling.
  NlReader(std::string_view bytes, std::string* plain_copy) : bytes_(bytes), copy_(plain_copy) {
    skip_empty_lines();
  }

  /// Whether the AMPL Solver Library reads the text so far as it stands. It misreads or refuses
  /// 1d-8, tabs, indented keys, lines with no fields, and long lines.
  [[nodiscard]] bool plain() const { return plain_; }

  /// Ends the last line of a binary file's header.
  void switch_to_binary(bool other_byte_order);

  [[nodiscard]] bool at_end() const { return position_ == bytes_.size(); }
  [[nodiscard]] std::size_t bytes_left() const { return bytes_.size() - position_; }
  /// Whether a line of text has another field before its comment.
  [[nodiscard]] bool has_field();

  /// The character that starts a segment, an expression or a bound.
  char key();
  /// In [low, end).
  int integer(std::string_view what, long low, long end);
  double real();
  /// The constant of an expression that starts with `kind`: n, l or s.
  double constant(char kind);
  void skip_name();
  void skip_string();
  void end_line();

  [[noreturn]] void fail(std::string_view reason) const;

 private:
  template <class Number>
  Number binary_field();
  template <class Number>
  Number text_field();
  std::string_view take(std::size_t count);
  std::string_view word();
  void finish_line();
  void skip_empty_lines();

  std::string_view bytes_;
  std::string* copy_;
  std::size_t position_ = 0;
  std::size_t line_start_ = 0;
  bool plain_ = true;
  bool binary_ = false;
  bool swapped_ = false;
};

}  // namespace nadir::cli
