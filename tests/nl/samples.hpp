// Small .nl files for the tests of the reader.
#pragma once

#include <string>
#include <string_view>

#include "text/files.hpp"

namespace nadir::nl::samples {

/// The text of a model in tests/cli/models, with the first `from` replaced.
inline std::string model(const std::string& name, std::string_view from = "",
                         std::string_view to = "") {
  std::string content = text::read_file(NADIR_MODELS "/" + name + ".nl");
  return content.replace(content.find(from), from.size(), to);
}

/// A model that minimises one formula in two free variables. Blanks part the formula's lines.
inline std::string with_objective(std::string formula) {
  for (char& letter : formula) letter = letter == ' ' ? '\n' : letter;
  return "g3 1 1 0\n2 0 1\n0 1\n0 0\n0 2 0\n0 0\n0 0 0 0 0\n0 0\n0 0\n0 0 0 0 0\nb\n3\n3\nO0 0\n" +
         formula + '\n';
}

}  // namespace nadir::nl::samples
