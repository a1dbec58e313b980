// The imported functions of an .nl file, each as a Function of the model.
#pragma once

#include <map>
#include <memory>
#include <nadir/model.hpp>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "nl/libraries.hpp"
#include "nl/scanner.hpp"

namespace nadir::nl {

/// A formula, or else a string.
struct Argument {
  Expression value{};
  bool varies = false;  ///< Whether it depends on a variable.
  std::optional<std::string_view> text{};
};

class Imports {
 public:
  /// `count` is that of the header. `paths` names the libraries, which load with the first use.
  Imports(Scanner& scanner, int count, std::string paths);

  /// Reads the rest of an F segment.
  void declare();
  /// Reads the index that starts a call.
  [[nodiscard]] int read_index();
  [[nodiscard]] Expression call(int index, std::span<const Argument> arguments);

 private:
  struct Declared {
    std::string name{};
    const Libraries::Registered* function = nullptr;
    /// One Function serves all calls with the same strings, and constants in the same places.
    std::map<std::string, Function> uses{};
  };

  void check_arguments(const Declared& declared, std::span<const Argument> arguments) const;

  Scanner& scanner_;
  std::string paths_;
  std::shared_ptr<Libraries> libraries_;
  std::vector<Declared> declared_;
};

}  // namespace nadir::nl
