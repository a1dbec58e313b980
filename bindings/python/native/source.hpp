// Reading the Python object that describes a problem of callbacks: see nadir/_callbacks.py.
#pragma once

#include <optional>
#include <vector>

#include "bindings/python/native/arrays.hpp"
#include "bindings/python/native/callee.hpp"
#include "core/form/differencer.hpp"

namespace nadir::python {

/// Throws unless `array` has as many entries as `values`.
void fill(Problem::Output values, nb::handle array);
/// From places counted row by row in a matrix of `width` columns. Nothing for None.
std::optional<std::vector<Entry>> entries_at(nb::handle places, int width);
/// From the tuple (absolute, relative, central), of which the first two may be None.
GivenSteps read_steps(nb::handle steps);

/// The start, the bounds and the constraints, for a problem of the kind `Base`.
template <class Base>
class FromSource : public Base {
 public:
  using Input = Problem::Input;
  using Output = Problem::Output;

  explicit FromSource(nb::object described) : source(std::move(described)) {
    for (const nb::handle block : nb::getattr(source, "blocks", nb::tuple()))
      blocks_.emplace_back(nb::cast<Callee*>(block[0]), nb::cast<int>(block[1]));
  }

  void variable_bounds(Output lower, Output upper) const override {
    fill(lower, source.attr("lower"));
    fill(upper, source.attr("upper"));
  }
  void constraint_bounds(Output lower, Output upper) const override {
    if (lower.empty()) return;
    fill(lower, source.attr("constraint_lower"));
    fill(upper, source.attr("constraint_upper"));
  }
  void start(Output x) const override { fill(x, source.attr("start")); }

  void constraints(Input x, Output values) override {
    if (blocks_.empty()) return fill(values, call("constraints", x));
    for (const auto& [callee, size] : blocks_) {
      callee->evaluate(x, values.first(size));
      values = values.subspan(size);
    }
  }
  void jacobian(Input x, Output values) override { fill(values, call("jacobian", x)); }

  const nb::object source;

 protected:
  [[nodiscard]] nb::object call(const char* method, Input x) const {
    return source.attr(method)(to_numpy(x));
  }
  [[nodiscard]] int length_of(const char* name) const {
    return static_cast<int>(nb::len(nb::object(source.attr(name))));
  }
  [[nodiscard]] bool flag(const char* name) const { return nb::cast<bool>(source.attr(name)); }

 private:
  // The constraints' functions and their sizes, if the source has them in place of one method.
  std::vector<std::pair<Callee*, int>> blocks_;
};

}  // namespace nadir::python
