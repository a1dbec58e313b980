#include "bindings/python/native/callback_problem.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdint>
#include <stdexcept>
#include <utility>
#include <vector>

#include "bindings/python/native/arrays.hpp"

namespace nadir::python {
namespace {

void fill(Problem::Output values, nb::handle array) {
  const auto found = nb::cast<Vector<double>>(array);
  if (found.size() != values.size())
    throw std::invalid_argument(
        fmt::format("an array has {} entries in place of {}", found.size(), values.size()));
  std::ranges::copy(view(found), values.begin());
}

int length_of(nb::handle array) { return static_cast<int>(nb::len(array)); }

/// From places counted row by row in a matrix of `width` columns.
std::vector<Entry> entries_at(nb::handle places, int width) {
  const auto list = nb::cast<Vector<std::int64_t>>(places);
  std::vector<Entry> entries;
  for (const std::int64_t place : view(list))
    entries.push_back({static_cast<int>(place / width), static_cast<int>(place % width)});
  return entries;
}

class CallbackProblem : public Problem {
 public:
  explicit CallbackProblem(nb::object source) : source_(std::move(source)) {}

  [[nodiscard]] Shape shape() const override {
    Shape shape{.variables = length_of(source_.attr("start")),
                .constraints = length_of(source_.attr("constraint_lower")),
                .derivatives = Derivatives::none};
    if (nb::cast<bool>(source_.attr("has_jacobians"))) shape.derivatives = Derivatives::first;
    shape.jacobian = entries_at(source_.attr("jacobian_places"), shape.variables);
    if (const nb::object places = source_.attr("hessian_places"); !places.is_none()) {
      shape.derivatives = Derivatives::second;
      shape.hessian = entries_at(places, shape.variables);
    }
    shape.linear_constraints = nb::cast<bool>(source_.attr("linear_constraints"));
    return shape;
  }
  void variable_bounds(Output lower, Output upper) const override {
    fill(lower, source_.attr("lower"));
    fill(upper, source_.attr("upper"));
  }
  void constraint_bounds(Output lower, Output upper) const override {
    fill(lower, source_.attr("constraint_lower"));
    fill(upper, source_.attr("constraint_upper"));
  }
  void start(Output x) const override { fill(x, source_.attr("start")); }

  double objective(Input x) override {
    return nb::cast<double>(source_.attr("objective")(to_numpy(x)));
  }
  void constraints(Input x, Output values) override {
    fill(values, source_.attr("constraints")(to_numpy(x)));
  }
  void gradient(Input x, Output values) override {
    fill(values, source_.attr("gradient")(to_numpy(x)));
  }
  void jacobian(Input x, Output values) override {
    fill(values, source_.attr("jacobian")(to_numpy(x)));
  }
  void hessian(Input x, double objective_weight, Input weights, Output values) override {
    fill(values, source_.attr("hessian")(to_numpy(x), objective_weight, to_numpy(weights)));
  }

 private:
  nb::object source_;
};

}  // namespace

std::unique_ptr<Problem> make_callback_problem(nb::object source) {
  return std::make_unique<CallbackProblem>(std::move(source));
}

}  // namespace nadir::python
