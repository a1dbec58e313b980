#include "model/problem/model_problem.hpp"

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "model/logarithms.hpp"
#include "model/problem/formula_problem.hpp"
#include "model/problem/rewritten_problem.hpp"
#include "model/rewrite/kinks.hpp"
#include "model/rewrite/long_sums.hpp"
#include "model/rewrite/products.hpp"

namespace nadir::expressions {
namespace {

Formulas formulas_of(const ModelData& model) {
  std::vector<int> roots(1 + model.constraints.nodes.size(), model.objective);
  std::ranges::copy(model.constraints.nodes, roots.begin() + 1);
  const int nodes = 1 + *std::ranges::max_element(roots);
  return {&model.tape, nodes, model.variables.size(), model.parameters.size(), std::move(roots)};
}

class ModelProblem final : public FormulaProblem, public Patterns {
 public:
  explicit ModelProblem(const std::shared_ptr<const ModelData>& data)
      : FormulaProblem(data, formulas_of(*data)) {}

  void variable_bounds(Output lower, Output upper) const override {
    read_bounds(model().variables, lower, upper);
  }
  void constraint_bounds(Output lower, Output upper) const override {
    read_bounds(model().constraints, lower, upper);
    if (model().moving_bounds.empty()) return;
    Interpreter& constants = constants_at(model().parameters.values);
    for (const auto& [row, ends] : model().moving_bounds) {
      lower[row] = constants(ends.lower);
      upper[row] = constants(ends.upper);
    }
  }
  void start(Output x) const override { read(model().variables.values, model().variables, x); }
  void start_multipliers(Output constraints, Output bounds) const override {
    read(model().constraints.multipliers, model().constraints, constraints);
    read(model().variables.multipliers, model().variables, bounds);
  }
  void scaling(double& objective, Output variables, Output constraints) const override {
    objective = model().objective_factor;
    read(model().variables.factors, model().variables, variables);
    read(model().constraints.factors, model().constraints, constraints);
  }

  Problem* rewritten() override {
    std::vector<int> kinks = convex_kinks();
    if (kinks != kinks_) {
      const std::vector<int> sums = find_long_sums(formulas(), kinks);
      // The new problem is made while the old one lives, so that their addresses differ.
      rewritten_ = kinks.empty() && sums.empty()
                       ? nullptr
                       : make_rewritten_problem(model().shared_from_this(), *this,
                                                rewrite(formulas(), kinks, sums));
      kinks_ = std::move(kinks);
    }
    if (rewritten_) rewritten_->begin_solve();
    return rewritten_.get();
  }
  void complete_point(Output /*x*/) override {}

  std::vector<ProductRow> product_rows(const Limits& limits) override {
    if (!candidates_) candidates_ = list_product_candidates(formulas());
    if (candidates_->empty()) return {};
    Interpreter constants = interpreter();
    return find_product_rows(formulas(), *candidates_, limits, constants);
  }
  std::unique_ptr<Logarithms> in_logarithms(const Limits& limits, Input x) override {
    Interpreter constants = interpreter();
    return restate_in_logarithms(formulas(), model().maximize, limits, x, constants);
  }

  [[nodiscard]] std::string variable_name(int index) const override {
    return model().variables.name(index);
  }
  [[nodiscard]] std::string constraint_name(int index) const override {
    return model().constraints.name(index);
  }

  [[nodiscard]] std::unique_ptr<Problem> copy_for_thread() const override {
    check_revision();
    if (!std::ranges::all_of(model().tape.functions(), &FunctionDefinition::thread_safe))
      return nullptr;
    return make_problem(model().shared_from_this());
  }

 private:
  void read(const std::vector<double>& source, const Items& items, Output target) const {
    check_revision();
    check_size("the output", target.size(), items.size());
    std::ranges::copy(source, target.begin());
  }

  void read_bounds(const Items& items, Output lower, Output upper) const {
    read(items.lower, items, lower);
    read(items.upper, items, upper);
  }

  [[nodiscard]] std::vector<int> convex_kinks() const {
    Interpreter constants = interpreter();
    if (!may_have_kinks(formulas(), constants)) return {};
    std::vector<double> lower(formulas().constraints());
    std::vector<double> upper(lower.size());
    constraint_bounds(lower, upper);
    return find_convex_kinks(formulas(), model().maximize, model().variables, lower, upper,
                             constants);
  }

  std::optional<std::vector<int>> candidates_;  // The rows that may state complementarity.
  std::optional<std::vector<int>> kinks_;       // Those that `rewritten_` replaces.
  std::unique_ptr<FormulaProblem> rewritten_;
};

}  // namespace

std::unique_ptr<Problem> make_problem(const std::shared_ptr<const ModelData>& model) {
  return std::make_unique<ModelProblem>(model);
}

}  // namespace nadir::expressions
