// An .nl file as a Model. Reading keeps no state of its own, so threads may each read a file.
#pragma once

#include <functional>
#include <nadir/conflict.hpp>
#include <nadir/model.hpp>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "model/tape/model_data.hpp"
#include "nl/complementarity.hpp"
#include "nl/header.hpp"

namespace nadir::nl {

/// What the caller may choose about how a file becomes a model.
struct Reading {
  /// Without this, integer variables are refused.
  bool relax_integers = false;
  /// Without this, bounds that leave no value are refused. With it, see File::crossed_bounds.
  bool report_crossed_bounds = false;
  /// Sees the two bounds of each variable and constraint, and may change them.
  std::function<void(double& lower, double& upper)> adjust_bounds{};
  /// The libraries of imported functions, as Libraries takes them. They are loaded if the file
  /// calls for one.
  std::string libraries = libraries_in_environment();

  /// $ampl_funclibs, or else $AMPLFUNC, or else the working folder.
  [[nodiscard]] static std::string libraries_in_environment();
};

/// The lines of the .col and .row files. Each list is empty where its file is missing.
struct Names {
  std::vector<std::string> variables{};
  std::vector<std::string> constraints{};

  /// "x[3]" or "c[3]" for an item that has no name.
  [[nodiscard]] std::string variable(int index) const;
  [[nodiscard]] std::string constraint(int index) const;
};

struct File {
  Header header{};
  Names names{};
  /// With the file's start, its multipliers and its scaling factors.
  Model model{};
  // In the order of the file, which is that of a Result's vectors.
  std::vector<Variable> variables{};
  std::vector<Constraint> constraints{};
  /// The first objective, or 0 where the file has none.
  Expression objective{};
  bool maximize = false;
  /// The suffix scaling_factor of the objective, with its sign. The model has its magnitude.
  double objective_factor = 1;
  /// The first item whose bounds leave no value. The model lacks such bounds, and so must not be
  /// solved if there is one.
  std::optional<Conflict> crossed_bounds{};
  /// Of the complementarity constraints. For each, the model has a variable and a row more.
  std::vector<Product> products{};

  /// The model's bounds and start.
  [[nodiscard]] const expressions::ModelData& data() const;
};

/// The paths of a model and of the files beside it.
struct Location {
  /// Takes the model's path with or without ".nl".
  explicit Location(const std::string& name);

  std::string path;
  std::string stub;  ///< Add ".sol", ".col" or ".row" to this.
};

/// Takes the path with or without ".nl". Throws std::runtime_error, with the path and the line or
/// byte, for a damaged file or for a kind of model that nadir does not solve.
[[nodiscard]] File read(const std::string& name, const Reading& reading = {});

/// The same for a file's content: binary, or UTF-8 with line feeds.
[[nodiscard]] File parse(std::string_view bytes, Names names = {}, const Reading& reading = {});

}  // namespace nadir::nl
