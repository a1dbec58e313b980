// When the units change on the way.
#pragma once

#include <optional>

#include "core/form/standard_form.hpp"
#include "core/newton/state.hpp"

namespace nadir {

class UnitRevision {
 public:
  explicit UnitRevision(const StandardForm& form)
      : form_(form), first_units_(form.units.variables) {}

  /// Takes the present units for the first ones.
  void restart() {
    first_units_ = form_.units.variables;
    steps_ = 0;
  }
  /// The factors by which the form's units should now change, if any. It looks every few steps,
  /// and at once if a variable has outgrown its unit or `urgent` says so.
  std::optional<Units> find(const State& state, const SymmetricMatrix* hessian,
                            double objective_size, bool urgent);
  /// The largest variable, over the unit that it had at first.
  [[nodiscard]] double extent(const State& state) const;

 private:
  const StandardForm& form_;
  Vector first_units_;
  int steps_ = 0;
};

}  // namespace nadir
