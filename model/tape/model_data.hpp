// What a Model holds. Its address is the owner in the model's handles.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <nadir/model.hpp>
#include <string>
#include <string_view>
#include <vector>

#include "model/tape/tape.hpp"

namespace nadir::expressions {

/// The variables, the constraints or the parameters of a model.
class Items {
 public:
  Items(const char* kind, const char* default_name) : kind_(kind), default_name_(default_name) {}

  /// Names the next `count` items: `name` alone, or with a subscript from 0.
  void name_next(std::string_view name, int count, bool subscripted);
  [[nodiscard]] std::string name(int index) const;
  /// "variable x[3]", or with `given` in place of the item's name.
  [[nodiscard]] std::string describe(int index, std::string_view given = {}) const;
  [[nodiscard]] int size() const { return static_cast<int>(nodes.size()); }
  [[nodiscard]] bool is_fixed(int index) const {
    return index < size() && lower[index] == upper[index];
  }
  /// That for each of the first `count` indices.
  [[nodiscard]] std::vector<std::uint8_t> fixed(int count) const;

  std::vector<int> nodes;
  std::vector<double> lower;
  std::vector<double> upper;
  std::vector<double> values;       ///< The start of a variable, or the value of a parameter.
  std::vector<double> multipliers;  ///< Empty until one is set.
  std::vector<double> factors;      ///< Of Scaling::user. Empty until one is set.

  struct Name {
    int first = 0;
    int count = 0;
    bool subscripted = false;
    std::string text;
  };
  std::vector<Name> names;

 private:
  const char* kind_;
  const char* default_name_;
};

/// lower <= middle <= upper, where the ends do not depend on the variables.
struct Range {
  Expression lower;
  Expression middle;
  Expression upper;
};

/// The places on the tape of the ends of such a range.
struct Ends {
  int lower = 0;
  int upper = 0;
};

struct ModelData : std::enable_shared_from_this<ModelData> {
  Tape tape;
  Items variables{"variable", "x"};
  Items constraints{"constraint", "c"};
  Items parameters{"parameter", "p"};
  /// By constraint. These take the place of the bounds in `constraints`.
  std::map<int, Ends> moving_bounds;
  int objective = tape.number(0);
  bool maximize = false;
  double objective_factor = 1;
  /// Counts the changes that a Problem made earlier cannot follow.
  std::int64_t revision = 0;
};

/// Null unless the relation is a whole range with a formula at an end.
inline const Range* closed_range(const Relation& relation) {
  return relation.next == Relation::Next::nothing ? relation.range.get() : nullptr;
}

template <class Kind>
Handle<Kind> handle_at(const ModelData& model, int index) {
  return {index, &model, model.shared_from_this()};
}

}  // namespace nadir::expressions
