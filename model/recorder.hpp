// The link between the public Expression and the tape of its model.
#pragma once

#include <nadir/model.hpp>
#include <optional>
#include <span>
#include <string>

#include "model/tape/model_data.hpp"
#include "model/tape/simplifier.hpp"

namespace nadir::expressions {

class Recorder {
 public:
  static Operand operand(const Expression& a) { return {a.node_, a.number_}; }
  /// Null for a number that no formula gave. `0 * x` is the number 0, and yet has a model.
  static ModelData* model(const Expression& a) { return a.model_.get(); }
  static ModelData& data(const Model& model) { return model.data(); }
  static Expression at(ModelData& model, Operand operand);

  /// The expression of a variable or a parameter.
  static Expression leaf(const void* owner, int index, Items ModelData::*items);
  /// Throws if `a` belongs to another model.
  static void check_owner(const ModelData& model, const Expression& a);
  /// The place of `a` on the tape of `model`, after that check.
  static int place_in(ModelData& model, const Expression& a);
  static bool is_constant(const Expression& a);

  /// Replaces `a` by change(simplifier, a, b).
  template <class Change>
  static void update(Expression& a, const Expression& b, const Change& change) {
    if (b.model_ != a.model_) join(a, b);
    Simplifier simplifier(a.model_ ? &a.model_->tape : nullptr);
    const Operand result = change(simplifier, operand(a), operand(b));
    a.node_ = result.node;
    a.number_ = result.number;
  }
  static Expression apply(Operation operation, Expression a, const Expression& b);
  static Expression call(const SharedFunction& function, std::span<const Expression> arguments);

  static const Expression& truth(const Condition& condition) { return condition.truth_; }
  static Condition condition(Expression truth);

 private:
  static void join(Expression& a, const Expression& b);
  static std::string name(const Expression& a);
};

}  // namespace nadir::expressions
