// What the user's problem and its rewritten form have in common: functions on a tape.
#pragma once

#include <cstdint>
#include <memory>
#include <nadir/problem.hpp>
#include <optional>
#include <string>
#include <vector>

#include "core/form/structure.hpp"
#include "core/report/fit_summary.hpp"
#include "model/code/kernel.hpp"
#include "model/evaluation/evaluator.hpp"
#include "model/rewrite/kinks.hpp"
#include "model/rewrite/squares.hpp"
#include "model/tape/interpreter.hpp"
#include "model/tape/model_data.hpp"

namespace nadir::expressions {

class FormulaProblem : public Problem, public Structure, public FitReader {
 public:
  [[nodiscard]] Shape shape() const override;
  [[nodiscard]] Shape outline() const override;
  [[nodiscard]] std::optional<std::vector<Entry>> jacobian_entries() const override;
  void begin_solve() override;

  double objective(Input x) override;
  void constraints(Input x, Output values) override;
  void gradient(Input x, Output values) override;
  void jacobian(Input x, Output values) override;
  void hessian(Input x, double objective_weight, Input weights, Output values) override;
  void parameter_rates(int parameter, Input x, Input weights, Output gradient_rates,
                       Output constraint_rates) override;

  [[nodiscard]] std::span<const double> parameters() const override { return parameters_; }
  [[nodiscard]] bool is_linear(int row) const override;
  [[nodiscard]] int squares() const override;
  double sum_of_squares(Input x) override;
  void gauss_newton_hessian(Input x, double objective_weight, Input weights,
                            Output values) override;
  std::optional<FitSummary> summarise_fit(Input x) override;
  std::string kink_near(Input x) override;

  /// "the objective" for function 0, and "constraint flow" for the others.
  [[nodiscard]] std::string function_name(int function) const;

 protected:
  FormulaProblem(std::shared_ptr<const ModelData> model, Formulas formulas);

  [[nodiscard]] const ModelData& model() const { return *model_; }
  [[nodiscard]] const Formulas& formulas() const { return formulas_; }
  [[nodiscard]] Interpreter interpreter(Input x = {}) const;
  /// For formulas in the parameters, at these values. Each call ends the use of the one before.
  [[nodiscard]] Interpreter& constants_at(std::span<const double> parameters) const;
  /// Throws if the model has changed in a way that this problem cannot follow.
  void check_revision() const;
  static void check_size(const char* what, std::size_t size, std::size_t expected);

 private:
  [[nodiscard]] const Squares& known_squares() const;
  void start_evaluator() const;
  void compile(Derivatives order) const;
  Evaluator& at(Input x, Derivatives order);
  void subtract_rates_of_bounds(int parameter, Input values, Output rates) const;
  void write_hessian_of_fit(Input x, double objective_weight, Input weights, Output values);
  void write_hessian(Input x, double objective_weight, Input weights, Input residual_weights,
                     Output values);

  std::shared_ptr<const ModelData> model_;
  std::int64_t revision_;
  Formulas formulas_;
  std::vector<double> parameters_;
  mutable Interpreter constants_;

  // The Hessian of a quadratic program depends only on the parameters and the objective's weight.
  bool is_quadratic_program_;
  std::optional<double> kept_weight_;
  std::vector<double> kept_hessian_;

  // These are made when first needed, which for a problem that is rewritten may be never.
  mutable std::optional<Squares> squares_;
  mutable std::vector<double> residual_weights_;
  mutable std::optional<Evaluator> evaluator_;
  mutable Derivatives order_ = Derivatives::none;  // Of the evaluator.
  mutable std::optional<TooLarge> refusal_;        // Why it has no higher order.
  std::optional<std::vector<Kink>> known_kinks_;
  std::optional<Kernel> whole_;  // All the functions, for their rates with a parameter.
};

}  // namespace nadir::expressions
