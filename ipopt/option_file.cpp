#include "ipopt/option_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <iterator>
#include <stdexcept>

#include "core/options/option_text.hpp"
#include "text/files.hpp"

namespace nadir::ipopt {
namespace {

/// Takes the next word from `text`, or a whole quotation. Empty at the end or at a comment.
std::string_view next_word(std::string_view& text, const std::string& origin, bool is_name) {
  text.remove_prefix(std::min(text.find_first_not_of(is_name ? " \t\n" : " \t\n="), text.size()));
  if (text.empty() || text.front() == '#') return {};
  std::size_t end = text.find_first_of(is_name ? " \t\n#=" : " \t\n#", 1);
  if (text.front() == '"' || text.front() == '\'') {
    end = text.find(text.front(), 1);
    if (end++ == std::string_view::npos) throw std::invalid_argument(origin + "unclosed quote");
  }
  const std::string_view word = text.substr(0, end);
  text.remove_prefix(word.size());
  return word;
}

}  // namespace

std::vector<Assignment> split_assignments(std::string_view text, const std::string& origin) {
  std::vector<Assignment> assignments;
  while (true) {
    const std::string_view name = next_word(text, origin, true);
    if (name.empty()) return assignments;
    const std::string_view value = next_word(text, origin, false);
    if (value.empty()) {
      throw std::invalid_argument(fmt::format("{}option \"{:.60}\" has no value", origin, name));
    }
    assignments.push_back({std::string(name), std::string(value), origin});
  }
}

std::string option_file_path(const std::optional<std::string>& named) {
  if (named) return std::string(option_text::unquoted(*named));
  for (const char* path : {"nadir.opt", "ipopt.opt"}) {
    if (std::filesystem::exists(path)) return path;
  }
  return {};
}

std::vector<Assignment> read_option_file(const std::string& path) {
  std::vector<Assignment> assignments;
  int number = 0;
  for (const std::string& line : text::read_lines(path)) {
    std::ranges::move(split_assignments(line, fmt::format("{}, line {}: ", path, ++number)),
                      std::back_inserter(assignments));
  }
  return assignments;
}

}  // namespace nadir::ipopt
