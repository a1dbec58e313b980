#include "ipopt/option_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <iterator>
#include <stdexcept>

#include "core/options/option_text.hpp"
#include "core/options/options_check.hpp"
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

bool names_file(const Assignment& option) {
  return option_text::normalised(option.name) == "option_file_name";
}

std::string option_file_path(std::span<const Assignment> given) {
  if (const auto named = std::find_if(given.rbegin(), given.rend(), names_file);
      named != given.rend()) {
    return std::string(option_text::unquoted(named->value));
  }
  for (const char* path : {"nadir.opt", "ipopt.opt"}) {
    if (std::filesystem::exists(path)) return path;
  }
  return {};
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

std::vector<Assignment> read_option_file(std::span<const Assignment> given, MissingFile missing,
                                         std::vector<std::string>& notices) {
  const std::string path = option_file_path(given);
  if (path.empty()) return {};
  if (std::error_code ignored;
      missing == MissingFile::warn && !std::filesystem::exists(path, ignored)) {
    notices.push_back(fmt::format("Warning: the option file {} does not exist.", path));
    return {};
  }
  notices.push_back(fmt::format("Using the option file {}.", path));
  std::vector<Assignment> assignments;
  int number = 0;
  for (const std::string& line : text::read_lines(path)) {
    std::ranges::move(split_assignments(line, fmt::format("{}, line {}: ", path, ++number)),
                      std::back_inserter(assignments));
  }
  return assignments;
}

void assign(Settings& settings, const Assignment& option) {
  if (names_file(option)) return;
  try {
    set(settings, option.name, option.value);
  } catch (const std::invalid_argument& error) {
    throw std::invalid_argument(option.origin + error.what());
  }
}

Settings read_settings(std::span<const Assignment> given) {
  Settings settings;
  for (const Assignment& option : read_option_file(given, MissingFile::warn, settings.notices)) {
    assign(settings, option);
  }
  for (const Assignment& option : given) assign(settings, option);
  check_options(settings.options);
  return settings;
}

}  // namespace nadir::ipopt
