// Options as text: the pairs of a name and a value in an option file or an environment variable.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "ipopt/settings.hpp"

namespace nadir::ipopt {

struct Assignment {
  std::string name;
  std::string value;
  std::string origin{};  ///< Starts a message about this pair, as in "nadir.opt, line 3: ".
};

/// Splits pairs written as "name value" or "name=value". A value may be quoted, and # starts a
/// comment. Throws std::invalid_argument for an unclosed quote or a name without a value.
[[nodiscard]] std::vector<Assignment> split_assignments(std::string_view text,
                                                        const std::string& origin);

/// What to do about an option_file_name that does not exist. Ipopt goes on without the file.
enum class MissingFile : std::uint8_t { refuse, warn };

/// The pairs in the file that an option_file_name among the `given` ones names, or else in
/// nadir.opt or ipopt.opt in the working folder. An empty name asks for none, as in Ipopt. Adds a
/// notice that names the file. Throws as split_assignments does, and std::runtime_error if it
/// cannot be read.
[[nodiscard]] std::vector<Assignment> read_option_file(std::span<const Assignment> given,
                                                       MissingFile missing,
                                                       std::vector<std::string>& notices);

/// As set, with the origin in its message. It passes over option_file_name.
void assign(Settings& settings, const Assignment& option);

/// The settings of a library call: those of the option file, and then the `given` ones.
[[nodiscard]] Settings read_settings(std::span<const Assignment> given);

}  // namespace nadir::ipopt
