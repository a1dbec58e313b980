#include "model/problem/rewritten_problem.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace nadir::expressions {
namespace {

class RewrittenProblem final : public FormulaProblem {
 public:
  RewrittenProblem(const std::shared_ptr<const ModelData>& data, FormulaProblem& original,
                   Rewrite rewrite)
      : FormulaProblem(data, std::move(rewrite.formulas)),
        original_(original),
        tape_(std::move(rewrite.tape)),
        variables_(std::move(rewrite.variables)),
        rows_(std::move(rewrite.rows)),
        user_variables_(data->variables.size()),
        user_rows_(data->constraints.size()) {}

  void variable_bounds(Output lower, Output upper) const override {
    original_.variable_bounds(of_user_variables(lower), of_user_variables(upper));
    write_bounds(variables_, lower, upper);
  }
  void constraint_bounds(Output lower, Output upper) const override {
    original_.constraint_bounds(of_user_rows(lower), of_user_rows(upper));
    write_bounds(rows_, lower, upper);
  }
  void start(Output x) const override {
    original_.start(of_user_variables(x));
    const Items& user = model().variables;
    for (int j = 0; j < user_variables_; ++j) x[j] = std::clamp(x[j], user.lower[j], user.upper[j]);
    complete(x, true);
  }
  void start_multipliers(Output constraints, Output bounds) const override {
    original_.start_multipliers(of_user_rows(constraints), of_user_variables(bounds));
  }
  void scaling(double& objective, Output variables, Output constraints) const override {
    original_.scaling(objective, of_user_variables(variables), of_user_rows(constraints));
  }

  Problem* rewritten() override { return nullptr; }
  void complete_point(Output x) override { complete(x, false); }
  [[nodiscard]] bool has_rounded_norms() const override {
    return std::ranges::any_of(variables_,
                               [](const Addition& added) { return added.start != kNoNode; });
  }

  [[nodiscard]] std::string variable_name(int index) const override {
    return index < user_variables_ ? original_.variable_name(index)
                                   : name_of(variables_.at(index - user_variables_));
  }
  [[nodiscard]] std::string constraint_name(int index) const override {
    return index < user_rows_ ? original_.constraint_name(index)
                              : name_of(rows_.at(index - user_rows_));
  }

 private:
  [[nodiscard]] Output of_user_variables(Output all) const {
    check_size("the output", all.size(), formulas().variables);
    return all.first(user_variables_);
  }
  [[nodiscard]] Output of_user_rows(Output all) const {
    check_size("the output", all.size(), formulas().constraints());
    return all.first(user_rows_);
  }

  static void write_bounds(const std::vector<Addition>& added, Output lower, Output upper) {
    std::ranges::transform(added, lower.last(added.size()).begin(), &Addition::lower);
    std::ranges::transform(added, upper.last(added.size()).begin(), &Addition::upper);
  }

  void complete(Output x, bool is_cold) const {
    check_size("x", x.size(), formulas().variables);
    Interpreter value = interpreter(x);
    int index = user_variables_;
    for (const Addition& variable : variables_) {
      const double defined =
          value(is_cold && variable.start != kNoNode ? variable.start : variable.definition);
      x[index++] = std::clamp(std::isfinite(defined) ? defined : 0, variable.lower, variable.upper);
    }
  }

  [[nodiscard]] std::string name_of(const Addition& added) const {
    return fmt::format("{} in {}", added.what, original_.function_name(added.function));
  }

  FormulaProblem& original_;
  std::unique_ptr<Tape> tape_;
  std::vector<Addition> variables_;
  std::vector<Addition> rows_;
  int user_variables_;
  int user_rows_;
};

}  // namespace

std::unique_ptr<FormulaProblem> make_rewritten_problem(
    const std::shared_ptr<const ModelData>& model, FormulaProblem& original, Rewrite rewrite) {
  return std::make_unique<RewrittenProblem>(model, original, std::move(rewrite));
}

}  // namespace nadir::expressions
