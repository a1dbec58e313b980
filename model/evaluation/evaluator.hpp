// The values and derivatives of a problem's functions, each computed once per point.
//
// Each function is a linear part plus a weighted sum of nonlinear elements (terms.hpp). Elements of
// one form share a stencil (stencils.hpp), which is differentiated once and runs for all of them in
// vector loops (batch.hpp). This class adds their results up.
#pragma once

#include <cstdint>
#include <nadir/problem.hpp>
#include <span>
#include <vector>

#include "model/evaluation/batch.hpp"
#include "model/evaluation/pattern.hpp"
#include "model/evaluation/terms.hpp"
#include "model/tape/interpreter.hpp"
#include "model/tape/model_data.hpp"

namespace nadir::expressions {

/// The caller checks the sizes of what it passes.
class Evaluator {
 public:
  using Input = Problem::Input;
  using Output = Problem::Output;

  /// `residuals` are further nonlinear formulas on the tape, whose curvature can be added to a
  /// Hessian. Throws TooLarge.
  Evaluator(const Formulas& formulas, std::span<const int> residuals, Derivatives order);

  [[nodiscard]] const Pattern& jacobian_pattern() const { return jacobian_pattern_; }
  [[nodiscard]] const Pattern& hessian_pattern() const { return hessian_pattern_; }

  /// Takes in the formulas in the parameters, and which variables are fixed.
  void begin_solve(Interpreter& constants, const Items& variables);
  /// The functions below answer for this point.
  void move_to(Input x);

  [[nodiscard]] double objective() const { return function(0); }
  void constraints(Output values) const;
  [[nodiscard]] double residual(int index) const;
  void gradient(Output values) { assemble(gradient_, values); }
  void jacobian(Output values) { assemble(jacobian_, values); }
  /// An empty `residual_weights` stands for zeros.
  void hessian(double objective_weight, Input weights, Input residual_weights, Output values);

 private:
  enum class Known : std::uint8_t { nothing, values, derivatives };

  // A batch, and where its part of each list begins.
  struct Member {
    Batch batch;
    std::size_t first_value = 0;
    std::size_t first_partial = 0;
    std::size_t first_target = 0;
  };

  // derivatives = constant, and then derivatives[target] += coefficient * partials_[source].
  struct Assembly {
    struct Product {
      int target;
      int source;
      double coefficient;
    };
    Buffer<double> constant;
    Buffer<Product> products;
  };

  // The root that computes an element.
  struct Origin {
    int member = 0;
    int instance = 0;
    int root = 0;
  };

  void add_batches(std::span<const Stencil> stencils, Derivatives order, std::span<Origin> origins);
  void allot_lists(std::span<const Origin> origins, int operations);
  void plan_first_derivatives(std::span<const Stencil> stencils, std::span<const Origin> origins);
  void plan_hessian();
  [[nodiscard]] double function(int index) const {
    return linear_.value(index, inputs_.numbers.data()) + nonlinear_.value(index, values_.data()) +
           offsets_[index];
  }
  void differentiate();
  void assemble(const Assembly& assembly, Output derivatives);

  int variables_;
  Sums linear_;     // Of inputs_.numbers.
  Sums nonlinear_;  // Of values_.
  std::vector<double> offsets_;
  std::vector<int> constants_;  // The places of those in inputs_.numbers.
  std::vector<Member> members_;

  Assembly gradient_;
  Assembly jacobian_;
  Pattern jacobian_pattern_;
  Pattern hessian_pattern_;
  std::vector<int> hessian_targets_;

  Inputs inputs_;
  Known known_ = Known::nothing;
  // Of the elements.
  std::vector<double> values_;
  std::vector<double> partials_;
  std::vector<double> weights_;
};

}  // namespace nadir::expressions
