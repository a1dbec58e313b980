// An .nl file on disk: found, decoded and checked, with the names that lie beside it.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cli/nl_check.hpp"

namespace nadir::cli {

class NlFile {
 public:
  /// Takes the path with or without ".nl". Throws std::runtime_error, which names the file.
  explicit NlFile(const std::string& name);
  NlFile(const NlFile&) = delete;
  NlFile& operator=(const NlFile&) = delete;
  ~NlFile() { drop_copy(); }

  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] const NlFacts& facts() const { return facts_; }
  /// The path of a file that belongs to the model, such as ".sol".
  [[nodiscard]] std::string sibling(const char* extension) const { return stub_ + extension; }

  /// The stub for the AMPL Solver Library: that of a temporary copy, if the file is not plain.
  [[nodiscard]] std::string readable_stub() const;
  /// For when the library has the file open.
  void drop_copy();

  /// From the .col or .row file, read at the first call. Empty where that has no name.
  [[nodiscard]] std::string variable_name(int index) const;
  [[nodiscard]] std::string constraint_name(int index) const;

 private:
  using Names = std::optional<std::vector<std::string>>;
  std::string name_from(Names& names, const char* extension, int count, int index) const;

  std::string path_;
  std::string stub_;
  std::string copy_folder_;
  NlFacts facts_;
  mutable Names columns_, rows_;
};

}  // namespace nadir::cli
