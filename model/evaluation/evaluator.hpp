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
#include "model/evaluation/sums.hpp"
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

  [[nodiscard]] const Pattern& jacobian_pattern() const { return linear_; }
  [[nodiscard]] const Pattern& hessian_pattern() const { return hessian_pattern_; }

  /// Takes in the formulas in the parameters, and which variables are fixed.
  void begin_solve(Interpreter& constants, const Items& variables);
  /// The functions below answer for this point.
  void move_to(Input x);

  [[nodiscard]] double objective() const;
  void constraints(Output values) const;
  [[nodiscard]] double residual(int index) const;
  void gradient(Output values);
  void jacobian(Output values);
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

  // derivatives[target] += coefficient * partials_[source].
  struct Product {
    int target;
    int source;
    double coefficient;
  };

  // The root that computes an element.
  struct Origin {
    int member = 0;
    int instance = 0;
    int root = 0;
  };

  void add_batches(std::span<const Stencil> stencils, Derivatives order, std::span<Origin> origins);
  void allot_lists(std::span<const Origin> origins, int operations);
  void plan_first_derivatives(const Sums& linear, std::span<const Stencil> stencils,
                              std::span<const Origin> origins);
  void plan_hessian();
  void differentiate();
  void add_products(const Buffer<Product>& products, Output derivatives);

  int variables_;
  std::vector<Member> members_;
  std::vector<int> constants_;  // The places of those in inputs_.numbers.

  // The linear terms. Those of the constraints lie in the Jacobian's pattern, filled up with zeros.
  Sums objective_;
  Sums linear_;
  // The other terms, of the objective and then of the constraints.
  Sums nonlinear_;  // With a column for each entry of values_.
  Buffer<ConstantTerm> constant_terms_;
  std::vector<double> offsets_;  // Their sum in each function.

  Buffer<Product> gradient_products_;
  Buffer<Product> jacobian_products_;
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
