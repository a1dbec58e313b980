// The functions of formulas, under NumPy's and SciPy's names, and the user's own.
#include <fmt/format.h>
#include <nanobind/stl/string.h>

#include <algorithm>
#include <array>
#include <nadir/losses.hpp>
#include <stdexcept>
#include <utility>
#include <vector>

#include "bindings/python/native/arrays.hpp"
#include "bindings/python/native/terms.hpp"
#include "model/archive.hpp"
#include "model/recorder.hpp"
#include "model/values.hpp"

namespace nadir::python {
namespace {

using Unary = Expression (*)(const Expression&);
using Binary = Expression (*)(const Expression&, const Expression&);

constexpr auto kUnary = std::to_array<std::pair<const char*, Unary>>({
    {"sqrt", sqrt},      {"cbrt", cbrt}, {"exp", exp},     {"exp2", exp2},     {"expm1", expm1},
    {"log", log},        {"log2", log2}, {"log10", log10}, {"log1p", log1p},   {"sin", sin},
    {"cos", cos},        {"tan", tan},   {"arcsin", asin}, {"arccos", acos},   {"arctan", atan},
    {"sinh", sinh},      {"cosh", cosh}, {"tanh", tanh},   {"arcsinh", asinh}, {"arccosh", acosh},
    {"arctanh", atanh},  {"erf", erf},   {"erfc", erfc},   {"gamma", tgamma},  {"gammaln", lgamma},
    {"expit", logistic}, {"fabs", abs},  {"floor", floor}, {"ceil", ceil},     {"trunc", trunc},
});

constexpr auto kBinary = std::to_array<std::pair<const char*, Binary>>({
    {"power", pow},
    {"hypot", hypot},
    {"arctan2", atan2},
    {"minimum", min},
    {"maximum", max},
    {"fmod", rem},
    {"signpow", signpow},
    // The underscore keeps these from answering to a ufunc, such as SciPy's huber(scale, r).
    {"_huber", losses::huber},
    {"_soft_l1", losses::soft_l1},
    {"_cauchy", losses::cauchy},
});

/// Formulas of one model.
struct Terms {
  explicit Terms(const nb::list& objects) {
    values.reserve(objects.size());
    for (const nb::handle object : objects) {
      Term term = to_term(object);
      if (!owner.is_valid()) owner = term.owner;
      if (term.owner.is_valid() && !owner.is(term.owner)) join(owner, term.owner);
      values.push_back(std::move(term.value));
    }
  }

  std::vector<Expression> values;
  nb::object owner;
};

nb::object evaluate(const nb::list& formulas, const std::string& identity, const Vector<double>& x,
                    const Vector<double>& parameters) {
  const Terms terms(formulas);
  Recording* recording = terms.owner.is_valid() ? &recording_of(terms.owner) : nullptr;
  if (recording != nullptr && recording->identity != identity)
    throw std::invalid_argument("the formula belongs to another model than this result");
  const Reader reader(recording);
  return to_numpy(expressions::evaluate(terms.values, view(x), view(parameters)));
}

/// `compute` returns an array of the right length: the Python side has checked it.
auto derivative_from(nb::object compute) {
  using Signature = std::function<void(Problem::Input, Problem::Output)>;
  if (compute.is_none()) return Signature();
  return Signature([compute = std::move(compute)](Problem::Input x, Problem::Output values) {
    const nb::gil_scoped_acquire lock;
    const auto found = nb::cast<Vector<double>>(compute(to_numpy(x)));
    std::copy_n(found.data(), std::min(found.size(), values.size()), values.begin());
  });
}

Callable user_function(nb::object value, nb::object gradient, nb::object hessian, std::string name,
                       nb::object recipe) {
  FunctionDefinition definition{.value =
                                    [value = std::move(value)](Problem::Input x) {
                                      const nb::gil_scoped_acquire lock;
                                      return nb::cast<double>(value(to_numpy(x)));
                                    },
                                .gradient = derivative_from(std::move(gradient)),
                                .hessian = derivative_from(std::move(hessian)),
                                .name = std::move(name)};
  return {std::make_shared<const FunctionDefinition>(std::move(definition)), std::move(recipe)};
}

// A Function shows its definition only to the tape of a model that uses it.
Callable fit_spline(const Vector<double>& knots, const Vector<double>& values, nb::object recipe) {
  Model scratch;
  scratch.minimize(spline(scratch.variable(), view(knots), view(values)));
  return {expressions::data_of(scratch).tape.functions().front(), std::move(recipe)};
}

nb::object call(nb::pointer_and_handle<Callable> function, const nb::args& arguments) {
  Terms terms{nb::list(arguments)};
  join(terms.owner, {});
  Expression result = expressions::Recorder::call(function.p->definition, terms.values);
  if (terms.owner.is_valid()) {
    Recording& recording = recording_of(terms.owner);
    if (expressions::data_of(recording.model).tape.functions().size() > recording.functions.size())
      recording.functions.append(function.h);
  }
  return to_python({std::move(result), std::move(terms.owner)});
}

}  // namespace

void bind_functions(nb::module_& module) {
  nb::module_ unary = module.def_submodule("unary");
  for (const auto& [name, function] : kUnary) {
    unary.def(name, [function = function](nb::handle argument) {
      Term a = to_term(argument);
      join(a.owner, {});
      return to_python({function(a.value), std::move(a.owner)});
    });
  }
  nb::module_ binary = module.def_submodule("binary");
  for (const auto& [name, function] : kBinary) {
    binary.def(name, [function = function](nb::handle first, nb::handle second) {
      Term a = to_term(first);
      const Term b = to_term(second);
      join(a.owner, b.owner);
      return to_python({function(a.value, b.value), std::move(a.owner)});
    });
  }
  module.def("piecewise_linear", [](nb::handle x, const Vector<double>& knots,
                                    const Vector<double>& values) {
    Term a = to_term(x);
    join(a.owner, {});
    return to_python({piecewise_linear(a.value, view(knots), view(values)), std::move(a.owner)});
  });
  module.def("evaluate", evaluate);

  nb::class_<Callable>(module, "Callable")
      .def("__call__", call)
      .def("__reduce__", [](const Callable& self) { return self.recipe; });
  module.def("user_function", user_function, nb::arg(), nb::arg().none(), nb::arg().none(),
             nb::arg(), nb::arg());
  module.def("fit_spline", fit_spline);
}

}  // namespace nadir::python
