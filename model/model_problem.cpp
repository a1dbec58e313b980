#include "model/model_problem.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <stdexcept>
#include <utility>

#include "model/gradients.hpp"
#include "model/graph.hpp"
#include "model/hessian.hpp"
#include "model/program.hpp"

namespace nadir::expressions {
namespace {

void check_size(const char* what, std::size_t size, std::size_t expected) {
  if (size == expected) return;
  throw std::invalid_argument(
      fmt::format("{} has {} entries where the model has {}", what, size, expected));
}

void gather(std::span<const double> numbers, std::span<const Slot> slots, Problem::Output values) {
  check_size("the output", values.size(), slots.size());
  for (std::size_t i = 0; i < slots.size(); ++i) values[i] = numbers[slots[i]];
}

class ModelProblem final : public Problem {
 public:
  explicit ModelProblem(const ModelData& model) : model_(model), revision_(model.revision) {
    Graph graph = emit_values(model, program_, values_);
    if (model.parameters.size() > 0) rate_workspace_.resize(3 * program_.slots().size());
    first_weight_ = program_.allocate(Stage::weights, static_cast<int>(graph.functions.size()));
    hessian_ = emit_hessian(graph, first_weight_, program_);
    first_ = emit_first_derivatives(std::move(graph), program_);
    read_parameters();
  }

  [[nodiscard]] Shape shape() const override {
    check_revision();
    const auto is_fixed = [this](Slot slot) { return program_.stage(slot) < Stage::point; };
    return {.variables = model_.variables.size(),
            .constraints = model_.constraints.size(),
            .jacobian = first_.jacobian.pattern,
            .hessian = hessian_.pattern,
            .maximize = model_.maximize,
            .linear_constraints = std::ranges::all_of(first_.jacobian.slots, is_fixed),
            .owner = &model_};
  }

  void begin_solve() override {
    check_revision();
    read_parameters();
  }

  void variable_bounds(Output lower, Output upper) const override {
    read_bounds(model_.variables, lower, upper);
  }
  void constraint_bounds(Output lower, Output upper) const override {
    read_bounds(model_.constraints, lower, upper);
  }
  void start(Output x) const override { read(model_.variables.values, model_.variables, x); }
  void start_multipliers(Output constraints, Output bounds) const override {
    read(model_.constraints.multipliers, model_.constraints, constraints);
    read(model_.variables.multipliers, model_.variables, bounds);
  }
  void scaling(double& objective, Output variables, Output constraints) const override {
    objective = model_.objective_factor;
    read(model_.variables.factors, model_.variables, variables);
    read(model_.constraints.factors, model_.constraints, constraints);
  }

  double objective(Input x) override {
    evaluate(x);
    return program_.slots()[values_.functions.front()];
  }

  void constraints(Input x, Output values) override {
    evaluate(x);
    gather(program_.slots(), constraint_slots(), values);
  }

  void gradient(Input x, Output values) override {
    differentiate(x);
    gather(program_.slots(), first_.gradient, values);
  }

  void jacobian(Input x, Output values) override {
    differentiate(x);
    gather(program_.slots(), first_.jacobian.slots, values);
  }

  void hessian(Input x, double objective_weight, Input weights, Output values) override {
    check_size("the list of weights", weights.size(), constraint_slots().size());
    differentiate(x);
    const Output slots = program_.slots();
    slots[first_weight_] = objective_weight;
    std::ranges::copy(weights, slots.begin() + first_weight_ + 1);
    program_.run_second_derivatives();
    gather(slots, hessian_.slots, values);
  }

  void parameter_rates(int parameter, Input x, Input weights, Output gradient_rates,
                       Output constraint_rates) override {
    check_revision();
    if (parameter < 0 || parameter >= model_.parameters.size()) {
      throw std::invalid_argument(fmt::format("the model has no parameter {}", parameter));
    }
    check_size("the list of weights", weights.size(), constraint_slots().size());
    check_size("the output", gradient_rates.size(), x.size());
    evaluate(x);
    std::ranges::fill(rate_workspace_, 0);
    const std::size_t size = rate_workspace_.size() / 3;
    const Output rates = Output(rate_workspace_).first(size);
    const Output adjoints = Output(rate_workspace_).subspan(size, size);
    const Output adjoint_rates = Output(rate_workspace_).last(size);

    rates[values_.first_parameter + parameter] = 1;
    program_.propagate_rates(rates);
    gather(rates, constraint_slots(), constraint_rates);

    adjoints[values_.functions.front()] = 1;
    for (std::size_t i = 0; i < weights.size(); ++i) adjoints[constraint_slots()[i]] += weights[i];
    program_.propagate_adjoints(rates, adjoints, adjoint_rates);
    std::ranges::copy(adjoint_rates.subspan(values_.first_variable, x.size()),
                      gradient_rates.begin());
  }

  [[nodiscard]] std::string variable_name(int index) const override {
    return model_.variables.name(index);
  }
  [[nodiscard]] std::string constraint_name(int index) const override {
    return model_.constraints.name(index);
  }

 private:
  // What the program holds for the x in its slots.
  enum class Known : std::uint8_t { nothing, values, derivatives };

  void check_revision() const {
    if (model_.revision == revision_) return;
    throw std::invalid_argument(
        "the model gained a variable, a parameter, a constraint or an objective after this Problem "
        "or Solver was made from it: make a new one");
  }

  void read(const std::vector<double>& source, const Items& items, Output target) const {
    check_revision();
    check_size("the output", target.size(), items.size());
    std::ranges::copy(source, target.begin());
  }

  void read_bounds(const Items& items, Output lower, Output upper) const {
    read(items.lower, items, lower);
    read(items.upper, items, upper);
  }

  void read_parameters() {
    std::ranges::copy(model_.parameters.values, program_.slots().begin() + values_.first_parameter);
    program_.run_solve_stage();
    known_ = Known::nothing;
  }

  [[nodiscard]] std::span<const Slot> constraint_slots() const {
    return std::span(values_.functions).subspan(1);
  }

  void evaluate(Input x) {
    check_size("x", x.size(), first_.gradient.size());
    double* const held = program_.slots().data() + values_.first_variable;
    // By bits, since 0 and -0 can give different values.
    if (known_ != Known::nothing &&
        (x.empty() || std::memcmp(held, x.data(), x.size_bytes()) == 0)) {
      return;
    }
    std::ranges::copy(x, held);
    program_.run_values();
    known_ = Known::values;
  }

  void differentiate(Input x) {
    evaluate(x);
    if (known_ == Known::values) program_.run_first_derivatives();
    known_ = Known::derivatives;
  }

  const ModelData& model_;
  std::int64_t revision_;
  Program program_;
  ValueSlots values_;
  FirstDerivativeSlots first_;
  Slot first_weight_ = 0;
  SparseSlots hessian_;
  std::vector<double> rate_workspace_;
  Known known_ = Known::nothing;
};

}  // namespace

std::unique_ptr<Problem> make_problem(const ModelData& model) {
  return std::make_unique<ModelProblem>(model);
}

}  // namespace nadir::expressions
