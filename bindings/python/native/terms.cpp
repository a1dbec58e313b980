// The classes of formulas and comparisons, and their operators.
#include "bindings/python/native/terms.hpp"

#include <fmt/format.h>
#include <nanobind/stl/string.h>

#include <cmath>
#include <functional>
#include <stdexcept>
#include <utility>

#include "model/archive.hpp"

namespace nadir::python {
namespace {

constexpr const char* kNoTruth =
    "a formula has no truth value until it is solved, so `if`, `and`, `or`, `min`, `max` and "
    "`a <= x <= b` cannot take it. Use nadir.if_else(condition, a, b), & and |, np.minimum, "
    "np.maximum or nadir.between(a, x, b), and nadir.array in place of np.array";
constexpr const char* kNoNumber =
    "a formula is not a number until it is solved. Use NumPy's functions in place of math's, "
    "nadir.array for an array that holds formulas, and result.value(formula) after a solve";

std::optional<Owned<Condition>> as_condition(nb::handle object) {
  if (nb::isinstance<Owned<Condition>>(object)) return nb::cast<Owned<Condition>>(object);
  if (nb::isinstance<Owned<Relation>>(object)) {
    const auto& relation = nb::cast<const Owned<Relation>&>(object);
    if (relation.owner.is_valid()) writable(recording_of(relation.owner));
    return Owned<Condition>{relation.value, relation.owner};
  }
  if (PyBool_Check(object.ptr())) return Owned<Condition>{Expression(object.is(Py_True)) > 0};
  return std::nullopt;
}

Owned<Condition> to_condition(nb::handle object) {
  if (auto condition = as_condition(object)) return std::move(*condition);
  throw nb::type_error(
      fmt::format("a condition is a comparison, not {}", nb::inst_name(object).c_str()).c_str());
}

template <class Value>
nb::object wrap(Value value, nb::object owner) {
  if constexpr (std::is_same_v<Value, Expression>)
    return to_python({std::move(value), std::move(owner)});
  else
    return nb::cast(Owned<Value>{std::move(value), std::move(owner)});
}

/// The operand of an operator whose other operand is `partner`.
std::optional<Term> as_operand(nb::handle object, nb::handle partner) {
  if (PyFloat_Check(object.ptr()) && std::isnan(PyFloat_AS_DOUBLE(object.ptr()))) {
    const std::optional<Term> other = as_term(partner);
    if (other && other->owner.is_valid() && recording_of(other->owner).admits_nan)
      return Term{PyFloat_AS_DOUBLE(object.ptr())};
  }
  return as_term(object);
}

std::optional<Owned<Condition>> as_test(nb::handle object, nb::handle /*partner*/) {
  return as_condition(object);
}

/// An operator of Python. It leaves operands of other kinds, such as arrays, to their own methods.
template <auto Convert, class Operation>
nb::object combine(nb::handle left, nb::handle right) {
  auto a = Convert(left, right);
  const auto b = Convert(right, left);
  if (!a || !b) return nb::borrow(Py_NotImplemented);
  join(a->owner, b->owner);
  return wrap(Operation()(a->value, b->value), std::move(a->owner));
}

template <auto Convert, class Operation>
nb::object combine_reflected(nb::handle right, nb::handle left) {
  return combine<Convert, Operation>(left, right);
}

template <class Operation>
nb::object change(Term term) {
  join(term.owner, {});
  return wrap(Operation()(term.value), std::move(term.owner));
}

using Magnitude = decltype([](const Expression& a) { return abs(a); });

template <auto Convert, class Operation, class Class>
void add_operator(Class& type, const char* name) {
  type.def(fmt::format("__{}__", name).c_str(), combine<Convert, Operation>, nb::arg().none());
  type.def(fmt::format("__r{}__", name).c_str(), combine_reflected<Convert, Operation>,
           nb::arg().none());
}

/// The function of the module serves arrays, whose elements may both be numbers.
template <class Operation>
void add_comparison(nb::module_& module, nb::class_<Term>& type, const char* method,
                    const char* function) {
  const auto compare = [function](nb::handle left, nb::handle right) {
    // Left to an array's own method, the comparison would be turned round.
    if (PySequence_Check(right.ptr()) != 0 && nb::hasattr(right, "dtype"))
      return nb::module_::import_("numpy").attr(function)(left, right);
    return combine<as_operand, Operation>(left, right);
  };
  type.def(method, compare, nb::arg().none());
  module.def(function, [](nb::handle left, nb::handle right) {
    Term a = to_term(left);
    const Term b = to_term(right);
    join(a.owner, b.owner);
    return wrap(Operation()(a.value, b.value), std::move(a.owner));
  });
}

template <class Value>
void bind_comparison(nb::module_& module, const char* name, const char* help) {
  nb::class_<Owned<Value>> type(module, name, help);
  add_operator<as_test, std::logical_and<>>(type, "and");
  add_operator<as_test, std::logical_or<>>(type, "or");
  type.def("__invert__", [](nb::handle self) {
    Owned<Condition> condition = to_condition(self);
    join(condition.owner, {});
    return wrap(!condition.value, std::move(condition.owner));
  });
  type.def("__bool__", [](nb::handle) -> bool { throw nb::type_error(kNoTruth); });
  type.def("__repr__", [](nb::handle) { return "<comparison>"; });
}

template <class Kind>
void bind_leaf(nb::module_& module, const char* name, const char* help,
               expressions::Items expressions::ModelData::*items) {
  const auto spell = [items](const Leaf<Kind>& leaf) {
    return (expressions::data_of(recording_of(leaf.owner).model).*items).name(leaf.index);
  };
  nb::class_<Leaf<Kind>, Term>(module, name, help)
      .def_ro("index", &Leaf<Kind>::index)
      .def_prop_ro("name", spell)
      .def("__repr__", spell);
}

}  // namespace

Model& writable(Recording& recording) {
  if (recording.readers > 0)
    throw std::logic_error("a model can neither change nor gain a formula while it is solved");
  if (expressions::data_of(recording.model).tape.size() > recording.most_operations)
    throw std::length_error(
        fmt::format("the formulas have more than {} operations", recording.most_operations));
  return recording.model;
}

std::optional<Term> as_term(nb::handle object) {
  PyObject* pointer = object.ptr();
  if (!PyFloat_Check(pointer) && !PyLong_Check(pointer)) {
    Term* term = nullptr;
    if (nb::try_cast(object, term, false) && term != nullptr) return *term;
    if (!PyNumber_Check(pointer) || PySequence_Check(pointer) || PyComplex_Check(pointer))
      return std::nullopt;
  }
  const double number = PyFloat_AsDouble(pointer);
  if (number == -1 && PyErr_Occurred() != nullptr) throw nb::python_error();
  if (std::isnan(number)) throw std::invalid_argument("a number in a formula is NaN");
  return Term{number};
}

Term to_term(nb::handle object) {
  if (std::optional<Term> term = as_term(object)) return std::move(*term);
  throw nb::type_error(
      fmt::format("expected one formula or number, not {}", nb::inst_name(object).c_str()).c_str());
}

nb::object to_python(Term term) {
  if (term.owner.is_valid()) return nb::cast(Compound{std::move(term)});
  return nb::float_(expressions::locate(term.value).number);
}

void join(nb::object& owner, const nb::object& other) {
  if (!owner.is_valid()) owner = other;
  if (other.is_valid() && !owner.is(other))
    throw std::invalid_argument("a formula mixes two models, or two copies of one");
  if (owner.is_valid()) writable(recording_of(owner));
}

void bind_terms(nb::module_& module) {
  nb::class_<Term> term(module, "Expression", "A formula in a model's variables and parameters.");
  add_operator<as_operand, std::plus<>>(term, "add");
  add_operator<as_operand, std::minus<>>(term, "sub");
  add_operator<as_operand, std::multiplies<>>(term, "mul");
  add_operator<as_operand, std::divides<>>(term, "truediv");
  add_operator<as_operand, Power>(term, "pow");
  add_comparison<std::less_equal<>>(module, term, "__le__", "less_equal");
  add_comparison<std::greater_equal<>>(module, term, "__ge__", "greater_equal");
  add_comparison<std::equal_to<>>(module, term, "__eq__", "equal");
  add_comparison<std::less<>>(module, term, "__lt__", "less");
  add_comparison<std::greater<>>(module, term, "__gt__", "greater");
  add_comparison<std::not_equal_to<>>(module, term, "__ne__", "not_equal");
  term.def("__neg__", change<std::negate<>>)
      .def("__pos__", [](nb::handle self) { return nb::borrow(self); })
      .def("__abs__", change<Magnitude>)
      .def("__bool__", [](const Term&) -> bool { throw nb::type_error(kNoTruth); })
      .def("__float__", [](const Term&) -> double { throw nb::type_error(kNoNumber); })
      .def("__repr__", [](const Term&) { return "<formula>"; })
      .def_ro("_recording", &Term::owner)
      .def_prop_ro("_place", [](const Term& self) {
        const expressions::Place place = expressions::locate(self.value);
        return nb::make_tuple(place.node, place.number);
      });

  const nb::class_<Compound, Term> compound(module, "Compound");
  bind_leaf<VariableKind>(module, "Variable", "An unknown of a model.",
                          &expressions::ModelData::variables);
  bind_leaf<ParameterKind>(module, "Parameter", "A number that may change between solves.",
                           &expressions::ModelData::parameters);
  bind_comparison<Relation>(module, "Relation", "A comparison by <=, >= or ==.");
  bind_comparison<Condition>(module, "Condition", "A test for if_else.");

  module.def("if_else", [](nb::handle test, nb::handle then, nb::handle otherwise) {
    Owned<Condition> condition = to_condition(test);
    const Term a = to_term(then);
    const Term b = to_term(otherwise);
    join(condition.owner, a.owner);
    join(condition.owner, b.owner);
    return wrap(if_else(condition.value, a.value, b.value), std::move(condition.owner));
  });
  module.def("between", [](nb::handle lower, nb::handle middle, nb::handle upper) {
    const Term low = to_term(lower);
    const Term high = to_term(upper);
    Term body = to_term(middle);
    join(body.owner, low.owner);
    join(body.owner, high.owner);
    // A plain number in the middle would be taken for a bound.
    if (!low.owner.is_valid() && !high.owner.is_valid())
      return wrap(Relation{expressions::locate(low.value).number, body.value,
                           expressions::locate(high.value).number},
                  std::move(body.owner));
    return wrap(low.value <= body.value <= high.value, std::move(body.owner));
  });
}

}  // namespace nadir::python
