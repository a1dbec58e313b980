#include "cli/nl_file.hpp"

#include <fmt/core.h>

#include <cerrno>
#include <cstdlib>
#include <filesystem>
#include <stdexcept>
#include <system_error>
#include <utility>

#include "cli/files.hpp"

namespace nadir::cli {
namespace {

constexpr std::string_view kExtension = ".nl";

}  // namespace

NlFile::NlFile(const std::string& name) : path_(name), stub_(name) {
  namespace fs = std::filesystem;
  if (name.ends_with(kExtension) && !fs::exists(sibling(".nl"))) {
    stub_.resize(name.size() - kExtension.size());
  } else if (fs::exists(sibling(".nl")) || !fs::exists(name)) {
    path_ += kExtension;
  }
  std::string bytes = read_file(path_);
  try {
    const bool binary = bytes.starts_with('b');
    const bool decoded = !binary && decode_text(bytes);
    facts_ = check_nl(bytes);
    if (facts_.plain && !decoded && path_ != stub_) return;
    if (!facts_.plain) facts_ = check_nl(std::exchange(bytes, {}), &bytes);
  } catch (const std::runtime_error& error) {
    throw std::runtime_error(fmt::format("{}: {}", path_, error.what()));
  }
  copy_folder_ = fs::temp_directory_path() / "nadir-XXXXXX";
  if (mkdtemp(copy_folder_.data()) == nullptr) {
    throw std::system_error(errno, std::generic_category(), "cannot make a temporary folder");
  }
  try {
    write_file(readable_stub().append(kExtension), bytes);
  } catch (...) {
    drop_copy();
    throw;
  }
}

std::string NlFile::readable_stub() const {
  return copy_folder_.empty() ? stub_ : copy_folder_ + "/model";
}

void NlFile::drop_copy() {
  std::error_code ignored;
  if (!copy_folder_.empty()) std::filesystem::remove_all(copy_folder_, ignored);
  copy_folder_.clear();
}

std::string NlFile::name_from(Names& names, const char* extension, int count, int index) const {
  if (!names) {
    try {
      names = read_lines(sibling(extension));
    } catch (const std::runtime_error&) {
      names.emplace();  // Names are a courtesy: the solve does not depend on them.
    }
  }
  // A list that is too short belongs to another model.
  return std::ssize(*names) >= count ? printable((*names)[index]) : std::string();
}

std::string NlFile::variable_name(int index) const {
  return name_from(columns_, ".col", facts_.variables, index);
}

std::string NlFile::constraint_name(int index) const {
  return name_from(rows_, ".row", facts_.constraints, index);
}

}  // namespace nadir::cli
