// Reading and writing whole files, and the one place that deals with encodings.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace nadir::text {

/// Throws std::runtime_error, which names the path and the cause.
[[nodiscard]] std::string read_file(const std::string& path);

/// Replaces the file in one step, so that a failure leaves the old one whole.
void write_file(const std::string& path, std::string_view content);

/// Throws now what write_file would throw after the solve, where that can be foreseen.
void check_writable(const std::string& path);

/// Drops a byte-order mark, turns UTF-16 into UTF-8, and CRLF or CR into LF.
void decode_text(std::string& bytes);

/// The lines of a text file, decoded, without their trailing blanks.
[[nodiscard]] std::vector<std::string> read_lines(const std::string& path);

/// Valid UTF-8 with no control characters: U+FFFD stands for whatever else was there.
[[nodiscard]] std::string printable(std::string_view text);

}  // namespace nadir::text
