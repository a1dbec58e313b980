// A model as bytes, which every later release reads on a machine of the same byte order.
#pragma once

#include <nadir/model.hpp>
#include <string>
#include <vector>

#include "model/tape/model_data.hpp"

namespace nadir::expressions {

struct Archive {
  std::string bytes;
  /// The user's functions are code, which the caller carries in its own way.
  std::vector<SharedFunction> functions;
};

/// The loaded model has the same indices in its handles, and the same places on its tape.
[[nodiscard]] Archive save(const Model& model);
/// Throws std::invalid_argument for bytes that `save` did not write.
[[nodiscard]] Model load(const Archive& archive);

/// Where an expression is. A number has no owner.
struct Place {
  const void* owner = nullptr;
  int node = kNoNode;
  double number = 0;
};

[[nodiscard]] Place locate(const Expression& expression);
[[nodiscard]] Expression expression_at(const Model& model, int node);
[[nodiscard]] ModelData& data_of(const Model& model);
[[nodiscard]] inline const void* owner_of(const Model& model) { return &data_of(model); }

template <class Kind>
[[nodiscard]] Handle<Kind> handle_at(const Model& model, int index) {
  return handle_at<Kind>(data_of(model), index);
}

}  // namespace nadir::expressions
