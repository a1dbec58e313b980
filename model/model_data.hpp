// What a Model holds. Its address is the owner in the model's handles.
#pragma once

#include <cstdint>
#include <nadir/model.hpp>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "model/tape.hpp"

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

  std::vector<int> nodes;
  std::vector<double> lower;
  std::vector<double> upper;
  std::vector<double> values;       ///< The start of a variable, or the value of a parameter.
  std::vector<double> multipliers;  ///< Empty until one is set.
  std::vector<double> factors;      ///< Of Scaling::user. Empty until one is set.

 private:
  struct Name {
    int first;
    int count;
    bool subscripted;
    std::string text;
  };

  const char* kind_;
  const char* default_name_;
  std::vector<Name> names_;
};

struct ModelData {
  Tape tape;
  Items variables{"variable", "x"};
  Items constraints{"constraint", "c"};
  Items parameters{"parameter", "p"};
  std::vector<std::shared_ptr<const FunctionDefinition>> functions;
  std::unordered_map<const FunctionDefinition*, int> function_indices;
  int objective = tape.number(0);
  bool maximize = false;
  double objective_factor = 1;
  /// Counts the changes that a Problem made earlier cannot follow.
  std::int64_t revision = 0;
};

/// The place of `expression` on the tape of `model`. Throws if it belongs to another model.
int place_in(ModelData& model, const Expression& expression);

}  // namespace nadir::expressions
