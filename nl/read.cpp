// Finds and decodes an .nl file, and the names that lie beside it.
#include "nl/read.hpp"

#include <fmt/format.h>

#include <cstdlib>
#include <filesystem>
#include <stdexcept>
#include <utility>

#include "model/recorder.hpp"
#include "text/files.hpp"

namespace nadir::nl {
namespace {

constexpr std::string_view kExtension = ".nl";

/// A file of names that cannot be read gives none, since the solve does not depend on them.
std::vector<std::string> read_names(const std::string& path) {
  if (std::error_code ignored; !std::filesystem::exists(path, ignored)) return {};
  try {
    std::vector<std::string> names = text::read_lines(path);
    for (std::string& name : names) name = text::printable(name);
    return names;
  } catch (const std::runtime_error&) {
    return {};
  }
}

std::string name_or_default(const std::vector<std::string>& names, char letter, int index) {
  const bool named = index < std::ssize(names) && !names[index].empty();
  return named ? names[index] : fmt::format("{}[{}]", letter, index);
}

}  // namespace

std::string Reading::libraries_in_environment() {
  for (const char* variable : {"ampl_funclibs", "AMPLFUNC"}) {
    const char* libraries = std::getenv(variable);
    if (libraries != nullptr && *libraries != '\0') return libraries;
  }
  return ".";
}

const expressions::ModelData& File::data() const { return expressions::Recorder::data(model); }

std::string Names::variable(int index) const { return name_or_default(variables, 'x', index); }
std::string Names::constraint(int index) const { return name_or_default(constraints, 'c', index); }

Location::Location(const std::string& name) : path(name), stub(name) {
  const bool is_stub = std::filesystem::exists(name + std::string(kExtension));
  if (!is_stub && name.ends_with(kExtension)) {
    stub.resize(name.size() - kExtension.size());
  } else if (is_stub || !std::filesystem::exists(name)) {
    path += kExtension;
  }
}

File read(const std::string& name, const Reading& reading) {
  const auto [path, stub] = Location(name);
  std::string bytes = text::read_file(path);
  try {
    if (!bytes.starts_with('b')) text::decode_text(bytes);
    return parse(bytes, {read_names(stub + ".col"), read_names(stub + ".row")}, reading);
  } catch (const std::runtime_error& error) {
    throw std::runtime_error(fmt::format("{}: {}", path, error.what()));
  }
}

}  // namespace nadir::nl
