#include "text/files.hpp"

#include <fmt/format.h>
#include <iconv.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <stdexcept>
#include <system_error>

namespace nadir::text {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void fail_on_file(std::string_view action, const std::string& path, int cause) {
  throw std::system_error(cause, std::generic_category(),
                          fmt::format("cannot {} {}", action, path));
}

/// A device or a pipe, such as /dev/stdout, must be written to and never replaced.
bool is_stream(const std::string& path) {
  std::error_code ignored;
  return fs::is_other(path, ignored);
}

/// The errno of a failure, or 0.
int put(const std::string& path, const char* mode, std::string_view content) {
  std::FILE* file = std::fopen(path.c_str(), mode);
  if (file == nullptr) return errno;
  const bool written = std::fwrite(content.data(), 1, content.size(), file) == content.size();
  return std::fclose(file) == 0 && written ? 0 : errno;
}

std::string from_utf16(std::string& bytes, const char* encoding) {
  std::string text(2 * bytes.size(), '\0');
  char* input = bytes.data();
  char* output = text.data();
  std::size_t input_left = bytes.size();
  std::size_t output_left = text.size();
  iconv_t converter = iconv_open("UTF-8", encoding);
  iconv(converter, &input, &input_left, &output, &output_left);
  iconv_close(converter);
  if (input_left > 0) throw std::runtime_error("it starts as UTF-16, but is not valid UTF-16");
  text.resize(text.size() - output_left);
  return text;
}

/// The length of the printable character that starts `text`, or 0. Unicode, table 3-7.
std::size_t character_length(std::string_view text) {
  const auto byte = [text](std::size_t i) { return static_cast<unsigned char>(text[i]); };
  const unsigned lead = byte(0);
  if (lead < 0x80) return lead >= ' ' && lead != 0x7F ? 1 : 0;
  const std::size_t length = lead >= 0xF0 ? 4 : 2 + static_cast<std::size_t>(lead >= 0xE0);
  if (lead < 0xC2 || lead > 0xF4 || text.size() < length) return 0;
  unsigned code = lead & (0x7FU >> length);
  for (std::size_t i = 1; i < length; ++i) {
    if ((byte(i) & 0xC0U) != 0x80) return 0;
    code = code << 6U | (byte(i) & 0x3FU);
  }
  const bool overlong = (length == 3 && code < 0x800) || (length == 4 && code < 0x10000);
  const bool surrogate = code >= 0xD800 && code <= 0xDFFF;
  const bool barred_from_xml = code == 0xFFFE || code == 0xFFFF || code > 0x10FFFF;
  return overlong || surrogate || barred_from_xml ? 0 : length;
}

}  // namespace

std::string read_file(const std::string& path) {
  const auto close = [](std::FILE* file) { std::fclose(file); };
  const std::unique_ptr<std::FILE, decltype(close)> file(std::fopen(path.c_str(), "rb"));
  if (!file) fail_on_file("read", path, errno);
  if (!fs::is_regular_file(path)) {
    throw std::runtime_error(fmt::format("cannot read {}: it is not a regular file", path));
  }
  std::string bytes(fs::file_size(path), '\0');
  bytes.resize(std::fread(bytes.data(), 1, bytes.size(), file.get()));
  if (std::ferror(file.get()) != 0) fail_on_file("read", path, errno);
  return bytes;
}

void write_file(const std::string& path, std::string_view content) {
  if (is_stream(path) || fs::is_symlink(path)) {
    if (const int cause = put(path, "wb", content); cause != 0) fail_on_file("write", path, cause);
    return;
  }
  const std::string draft = fmt::format("{}.{}.part", path, getpid());
  int cause = put(draft, "wbx", content);
  if (cause == 0 && std::rename(draft.c_str(), path.c_str()) != 0) cause = errno;
  if (cause == 0) return;
  std::remove(draft.c_str());
  fail_on_file("write", path, cause);
}

void check_writable(const std::string& path) {
  if (is_stream(path)) return;
  if (fs::is_directory(path)) fail_on_file("write", path, EISDIR);
  const fs::path folder = fs::path(path).parent_path() / ".";
  if (access(folder.c_str(), W_OK) != 0) fail_on_file("write", path, errno);
}

void decode_text(std::string& bytes) {
  using std::string_view_literals::operator""sv;
  if (bytes.starts_with("\xFF\xFE\0\0"sv) || bytes.starts_with("\0\0\xFE\xFF"sv)) {
    throw std::runtime_error("it is in UTF-32; save it as UTF-8");
  }
  // Without a mark, UTF-16 shows by the zero half of its first two characters.
  const auto zeros_at = [&bytes](std::size_t i) {
    return bytes.size() >= 4 && bytes[i] == 0 && bytes[i + 2] == 0 && bytes[1 - i] != 0;
  };
  const bool little = bytes.starts_with("\xFF\xFE") || zeros_at(1);
  const bool big = bytes.starts_with("\xFE\xFF") || zeros_at(0);
  if (little || big) bytes = from_utf16(bytes, little ? "UTF-16LE" : "UTF-16BE");
  constexpr std::string_view kMark = "\xEF\xBB\xBF";
  std::size_t marks = 0;
  while (std::string_view(bytes).substr(marks).starts_with(kMark)) marks += kMark.size();
  bytes.erase(0, marks);

  std::size_t kept = bytes.find('\r');
  if (kept == std::string::npos) return;
  for (std::size_t i = kept; i < bytes.size(); ++i) {
    if (bytes[i] != '\r') {
      bytes[kept++] = bytes[i];
    } else if (bytes[i + 1] != '\n' && bytes[i + 1] != '\r') {
      bytes[kept++] = '\n';
    }
  }
  bytes.resize(kept);
}

std::vector<std::string> read_lines(const std::string& path) {
  std::string text = read_file(path);
  try {
    decode_text(text);
  } catch (const std::runtime_error& error) {
    throw std::runtime_error(fmt::format("{}: {}", path, error.what()));
  }
  std::vector<std::string> lines;
  for (std::size_t start = 0; start < text.size();) {
    const std::size_t end = std::min(text.find('\n', start), text.size());
    std::string& line = lines.emplace_back(text, start, end - start);
    line.erase(line.find_last_not_of(" \t") + 1);
    start = end + 1;
  }
  return lines;
}

std::string printable(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const std::size_t length = character_length(text);
    result += length > 0 ? text.substr(0, length) : "\xEF\xBF\xBD";
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return result;
}

}  // namespace nadir::text
