// The fields of an .nl file, text or binary. Gay, "Writing .nl Files" (2005) has the format.
#pragma once

#include <cstddef>
#include <string_view>

namespace nadir::cli {

/// Each method throws std::runtime_error, with the line or byte, where its field is not there.
class NlReader {
 public:
  explicit NlReader(std::string_view bytes) : bytes_(bytes) {}

  /// What follows the header of a binary file.
  void switch_to_binary(bool other_byte_order) {
    binary_ = true;
    swapped_ = other_byte_order;
  }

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
  void skip(std::size_t count);

  std::string_view bytes_;
  std::size_t position_ = 0;
  bool binary_ = false;
  bool swapped_ = false;
};

}  // namespace nadir::cli
