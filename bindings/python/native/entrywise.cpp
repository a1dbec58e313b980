// Arithmetic on whole arrays of formulas, which spares Python a call and an object for each step.
#include "bindings/python/native/entrywise.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <stdexcept>
#include <utility>
#include <vector>

#include "bindings/python/native/arrays.hpp"
#include "bindings/python/native/terms.hpp"
#include "model/recorder.hpp"

namespace nadir::python {
namespace {

using expressions::Operand;
using expressions::Recorder;
using expressions::Simplifier;

/// The entries of an array. A single one stands for each.
class EntryList {
 public:
  explicit EntryList(nb::list objects) : objects_(std::move(objects)) {}

  [[nodiscard]] nb::handle object(std::size_t k) const {
    return PyList_GET_ITEM(objects_.ptr(), objects_.size() == 1 ? 0 : k);
  }
  /// Null unless the entry is a formula, or a float or an int that is not NaN. Valid until the next
  /// call.
  const Term* term(std::size_t k) {
    const nb::handle entry = object(k);
    if (entry.type().is(compound_) || entry.type().is(variable_) || entry.type().is(parameter_))
      return nb::inst_ready(entry) ? nb::inst_ptr<Term>(entry) : nullptr;
    if (!PyFloat_CheckExact(entry.ptr()) && !PyLong_CheckExact(entry.ptr())) return nullptr;
    const double number = PyFloat_AsDouble(entry.ptr());
    if (number == -1 && PyErr_Occurred() != nullptr) throw nb::python_error();
    number_.value = number;
    return std::isnan(number) ? nullptr : &number_;
  }
  /// The number of pairs that it forms with another.
  [[nodiscard]] std::size_t pairs_with(const EntryList& other) const {
    const std::size_t own = objects_.size();
    const std::size_t others = other.objects_.size();
    if (own != others && own != 1 && others != 1)
      throw std::invalid_argument("the arrays differ in length");
    return own == 1 ? others : own;
  }

 private:
  nb::list objects_;
  nb::handle compound_ = nb::type<Compound>();
  nb::handle variable_ = nb::type<Leaf<VariableKind>>();
  nb::handle parameter_ = nb::type<Leaf<ParameterKind>>();
  Term number_{};
};

/// A pair without a formula, or with anything but formulas and numbers, goes to `otherwise`.
template <class Operation>
nb::list combine_entries(nb::list left, nb::list right, nb::handle otherwise) {
  using Value = decltype(Operation()(Expression(), Expression()));
  using Made = std::conditional_t<std::same_as<Value, Expression>, Compound, Owned<Value>>;
  EntryList lefts(std::move(left));
  EntryList rights(std::move(right));
  const nb::handle type = nb::type<Made>();
  nb::list results;
  for (std::size_t k = 0, count = lefts.pairs_with(rights); k < count; ++k) {
    const Term* const a = lefts.term(k);
    const Term* const b = rights.term(k);
    if (a == nullptr || b == nullptr || (!a->owner.is_valid() && !b->owner.is_valid())) {
      results.append(otherwise(lefts.object(k), rights.object(k)));
      continue;
    }
    nb::object owner = a->owner;
    join(owner, b->owner);
    results.append(
        instance_of(type, Made{Owned<Value>{Operation()(a->value, b->value), std::move(owner)}}));
  }
  return results;
}

/// None where combine_entries would need its `otherwise`, but for pairs of numbers.
nb::object sum_of_products(nb::list left, nb::list right) {
  EntryList lefts(std::move(left));
  EntryList rights(std::move(right));
  Term total{};
  for (std::size_t k = 0, count = lefts.pairs_with(rights); k < count; ++k) {
    const Term* const a = lefts.term(k);
    const Term* const b = rights.term(k);
    if (a == nullptr || b == nullptr) return nb::none();
    if (a->owner.is_valid()) join(total.owner, a->owner);
    if (b->owner.is_valid()) join(total.owner, b->owner);
    total.value += a->value * b->value;
  }
  return total.owner.is_valid() ? to_python(std::move(total)) : nb::none();
}

/// The product of a matrix in compressed rows and a vector of formulas.
nb::list multiply(const Vector<std::int64_t>& row_starts, const Vector<std::int64_t>& columns,
                  const Vector<double>& entries, const nb::list& vector) {
  EntryList list(vector);
  nb::object owner;
  std::vector<Operand> operands(vector.size());
  for (std::size_t k = 0; k < operands.size(); ++k) {
    const auto take = [&](const Term& term) {
      join(owner, term.owner);
      operands[k] = Recorder::operand(term.value);
    };
    const Term* const term = list.term(k);
    term != nullptr ? take(*term) : take(to_term(list.object(k)));
  }
  expressions::ModelData* const model =
      owner.is_valid() ? &Recorder::data(recording_of(owner).model) : nullptr;
  Simplifier write(model != nullptr ? &model->tape : nullptr);
  nb::list products;
  for (std::size_t row = 0; row + 1 < row_starts.size(); ++row) {
    Operand total;
    for (std::size_t k = row_starts(row); std::cmp_less(k, row_starts(row + 1)); ++k) {
      if (k >= std::min(columns.size(), entries.size()))
        throw std::invalid_argument("the rows of a sparse matrix reach beyond its entries");
      if (std::isnan(entries(k)))
        throw std::invalid_argument(
            fmt::format("entry ({}, {}) of a matrix is NaN", row, columns(k)));
      if (constexpr std::size_t kAhead = 8; model != nullptr && k + kAhead < entries.size())
        model->tape.prefetch_number(entries(k + kAhead));
      total = write.add(total, write.multiply(Operand::of(entries(k)), operands.at(columns(k))));
    }
    products.append(
        to_python({model != nullptr ? Recorder::at(*model, total) : total.number, owner}));
  }
  return products;
}

}  // namespace

void bind_entrywise(nb::module_& module) {
  module.def_submodule("entrywise")
      .def("add", combine_entries<std::plus<>>)
      .def("subtract", combine_entries<std::minus<>>)
      .def("multiply", combine_entries<std::multiplies<>>)
      .def("divide", combine_entries<std::divides<>>)
      .def("power", combine_entries<Power>)
      .def("equal", combine_entries<std::equal_to<>>)
      .def("less_equal", combine_entries<std::less_equal<>>)
      .def("greater_equal", combine_entries<std::greater_equal<>>);
  module.def("sum_of_products", sum_of_products);
  module.def("multiply", multiply);
}

}  // namespace nadir::python
