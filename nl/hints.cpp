#include "nl/hints.hpp"

#include <fmt/format.h>

#include <array>
#include <climits>
#include <cmath>

namespace nadir::nl {
namespace {

/// A vector that is empty until a value is set, since most files have none.
void set_value(std::vector<double>& values, int size, int index, double value) {
  values.resize(size);
  values[index] = value;
}

bool is_usable(double value) { return std::isfinite(value) && value != 0; }

}  // namespace

/// Passes `take` the index and the value on each of the next `lines` lines.
template <class Take>
void HintReader::indexed_values(int lines, int end, bool whole, const Take& take) {
  scanner_.end_line();
  for (int line = 0; line < lines; ++line) {
    const int index = scanner_.index("an index", end);
    take(index, whole ? scanner_.integer("a suffix", INT_MIN, INT_MAX + 1L) : scanner_.real());
    scanner_.end_line();
  }
}

void HintReader::read_start() {
  const int lines = scanner_.count("the number of values", header_.variables);
  indexed_values(lines, header_.variables, false, [this](int j, double value) {
    if (!std::isfinite(value)) {
      scanner_.fail(fmt::format("the start of {} is {}", file_.names.variable(j), value));
    }
    file_.model.set_start(file_.variables[j], value);
  });
}

void HintReader::read_multipliers() {
  const int lines = scanner_.count("the number of values", header_.constraints);
  indexed_values(lines, header_.constraints, false, [this](int i, double value) {
    set_value(multipliers_, header_.constraints, i, value);
  });
}

void HintReader::read_suffix() {
  const int kind = scanner_.count("the kind of suffix", kRealSuffix + kOfProblem);
  const int items = kind % kRealSuffix;
  const int end = std::array{header_.variables, header_.constraints, header_.objectives, 1}[items];
  const int lines = scanner_.count("the number of values", end);
  const std::string_view name = scanner_.name();
  indexed_values(lines, end, kind < kRealSuffix, [&](int index, double value) {
    if (!is_usable(value)) return;
    if (name == "scaling_factor") return scaling_factor(items, index, value);
    if (items == kOfVariables) variable_suffix(name, index, value);
  });
}

void HintReader::scaling_factor(int items, int index, double factor) {
  if (items == kOfVariables) file_.model.set_scaling(file_.variables[index], std::abs(factor));
  if (items == kOfConstraints) set_value(factors_, header_.constraints, index, std::abs(factor));
  if (items == kOfObjectives && index == 0) file_.objective_factor = factor;
}

void HintReader::variable_suffix(std::string_view name, int index, double value) {
  if (name == "sosno" || name == "sos") {
    scanner_.fail(fmt::format(
        "the model has special ordered sets (SOS), which nadir does not solve: the suffix {} "
        "puts {} in one",
        name, file_.names.variable(index)));
  }
  if (name == "ipopt_zL_in" || name == "ipopt_zU_in") {
    bound_multipliers_.resize(header_.variables);
    bound_multipliers_[index] += value;
  }
}

void HintReader::apply() const {
  Model& model = file_.model;
  for (int i = 0; i < std::ssize(multipliers_); ++i) {
    if (!is_usable(multipliers_[i])) continue;
    model.set_start_multiplier(file_.constraints[i], multipliers_[i]);
  }
  for (int i = 0; i < std::ssize(factors_); ++i) {
    if (is_usable(factors_[i])) model.set_scaling(file_.constraints[i], factors_[i]);
  }
  for (int j = 0; j < std::ssize(bound_multipliers_); ++j) {
    if (!is_usable(bound_multipliers_[j])) continue;
    model.set_start_multiplier(file_.variables[j], bound_multipliers_[j]);
  }
}

}  // namespace nadir::nl
