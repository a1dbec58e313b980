// The values and derivatives of a problem's functions, each computed once per point.
#pragma once

#include <cstdint>
#include <nadir/problem.hpp>
#include <span>
#include <vector>

#include "model/careful.hpp"
#include "model/model_data.hpp"
#include "model/program.hpp"
#include "model/rates.hpp"

namespace nadir::expressions {

/// The caller checks the sizes of what it passes.
class Evaluator {
 public:
  using Input = Problem::Input;
  using Output = Problem::Output;

  /// `residuals` are further formulas on the tape, whose curvature can be added to a Hessian.
  /// Throws TooLarge.
  Evaluator(Formulas formulas, std::span<const int> residuals, Derivatives order);

  [[nodiscard]] const std::vector<Entry>& jacobian_pattern() const {
    return program_.first.jacobian.pattern;
  }
  [[nodiscard]] const std::vector<Entry>& hessian_pattern() const {
    return program_.hessian.pattern;
  }

  /// Takes in the parameters, and which variables are fixed.
  void begin_solve(Input parameters, const Items& variables);
  /// The functions below answer for this point.
  void move_to(Input x);

  [[nodiscard]] double objective() const;
  void constraints(Output values) const;
  [[nodiscard]] double residual(int index) const;
  void gradient(Output values);
  void jacobian(Output values);
  /// An empty `residual_weights` stands for zeros.
  void hessian(double objective_weight, Input weights, Input residual_weights, Output values);
  void parameter_rates(int parameter, Input weights, Output gradient_rates,
                       Output constraint_rates);

 private:
  // What the code holds for the x in its slots.
  enum class Known : std::uint8_t { nothing, values, derivatives };

  [[nodiscard]] std::span<const Slot> constraint_slots() const;
  [[nodiscard]] bool are_finite(std::span<const Slot> slots) const;
  void run_values_carefully();
  void differentiate();
  void differentiate_carefully();
  void drop_fixed(std::span<const Entry> pattern, bool by_row, Output values) const;

  int constraints_;
  Program program_;
  std::vector<std::uint8_t> is_fixed_;
  CarefulRun careful_;
  Rates rates_;
  Known known_ = Known::nothing;
  Known known_carefully_ = Known::nothing;
};

}  // namespace nadir::expressions
