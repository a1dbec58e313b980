// Options as text: the pairs of a name and a value in an option file or an environment variable.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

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

/// The file that option_file_name has `named`, or else nadir.opt or ipopt.opt in the working
/// folder. Empty for none, which an empty name asks for, as in Ipopt.
[[nodiscard]] std::string option_file_path(const std::optional<std::string>& named);

/// Throws as split_assignments does, and std::runtime_error if the file cannot be read.
[[nodiscard]] std::vector<Assignment> read_option_file(const std::string& path);

}  // namespace nadir::ipopt
