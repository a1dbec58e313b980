#include "bindings/python/native/callee.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>
#include <stdexcept>
#include <string_view>
#include <utility>

#include "bindings/python/native/arrays.hpp"
#include "core/form/differencer.hpp"

namespace nadir::python {
namespace {

/// The memory of an array, if it is of the kind that the flags ask for.
class ArrayMemory {
 public:
  ArrayMemory(nb::handle array, int flags)
      : is_valid(PyObject_GetBuffer(array.ptr(), &buffer, flags) == 0) {
    if (!is_valid) PyErr_Clear();
  }
  ArrayMemory(const ArrayMemory&) = delete;
  ArrayMemory& operator=(const ArrayMemory&) = delete;
  ~ArrayMemory() {
    if (is_valid) PyBuffer_Release(&buffer);
  }

  Py_buffer buffer{};
  const bool is_valid;
};

/// Where NumPy's functions return an infinity or NaN, those of `math` raise.
bool is_out_of_range(const nb::python_error& error) {
  return error.matches(PyExc_OverflowError) ||
         (error.matches(PyExc_ValueError) &&
          std::string_view(nb::str(error.value()).c_str()) == "math domain error");
}

}  // namespace

bool copy_if_plain(nb::handle source, Problem::Output values) {
  if (PyFloat_Check(source.ptr()) && values.size() == 1) {
    values[0] = PyFloat_AS_DOUBLE(source.ptr());
    return true;
  }
  // A subclass may mean other numbers than it stores, as a masked array does.
  if (std::string_view(Py_TYPE(source.ptr())->tp_name) != "numpy.ndarray") return false;
  const ArrayMemory memory(source, PyBUF_C_CONTIGUOUS | PyBUF_FORMAT);
  if (!memory.is_valid || std::string_view(memory.buffer.format) != "d" ||
      std::cmp_not_equal(memory.buffer.len, values.size_bytes()))
    return false;
  std::copy_n(static_cast<const double*>(memory.buffer.buf), values.size(), values.begin());
  return true;
}

Callee::Callee(nb::object function, nb::object convert, bool is_pair)
    : function_(std::move(function)),
      convert_(std::move(convert)),
      make_array_(nb::module_::import_("numpy").attr("empty")),
      is_pair_(is_pair) {}

void Callee::call(Problem::Input x) {
  if (value_.is_valid() && std::ranges::equal(x, last_x_)) return;
  value_.reset();
  gradient_.reset();
  const nb::object argument = make_array_(x.size());
  std::ranges::copy(x, static_cast<double*>(ArrayMemory(argument, PyBUF_WRITABLE).buffer.buf));
  last_x_.assign(x.begin(), x.end());
  ++calls;
  nb::object result;
  try {
    result = function_(argument);
  } catch (const nb::python_error& error) {
    if (calls == 1 || !is_out_of_range(error)) throw;
    value_ = gradient_ = nb::ellipsis();
    return;
  }
  if (!is_pair_) {
    value_ = std::move(result);
    return;
  }
  if (!(nb::isinstance<nb::tuple>(result) || nb::isinstance<nb::list>(result)) ||
      nb::len(result) != 2)
    throw std::invalid_argument("with jac=True, fun must return its value and its gradient");
  gradient_ = result[1];
  value_ = result[0];
}

void Callee::evaluate(Problem::Input x, Problem::Output values) {
  try {
    call(x);
    if (value_.is(nb::ellipsis())) {
      std::ranges::fill(values, kUnknown);
      return;
    }
    if (copy_if_plain(value_, values)) return;
    value_ = convert_(value_);
  } catch (const nb::python_error& error) {
    if (!error.matches(PyExc_Exception)) throw;
    throw EvaluationFailure{std::current_exception()};
  }
  if (!copy_if_plain(value_, values))
    throw std::invalid_argument(
        fmt::format("an array has {} entries in place of {}", nb::len(value_), values.size()));
}

nb::object Callee::values_at(Problem::Input x) {
  call(x);
  return convert_(value_);
}

nb::object Callee::gradient_at(Problem::Input x) {
  call(x);
  return gradient_;
}

void bind_callee(nb::module_& module) {
  nb::register_exception_translator([](const std::exception_ptr& thrown, void* /*payload*/) {
    try {
      std::rethrow_exception(thrown);
    } catch (const EvaluationFailure& failure) {
      try {
        std::rethrow_exception(failure.cause);
      } catch (nb::python_error& error) {
        error.restore();
      }
    }
  });
  nb::class_<Callee>(module, "Callee")
      .def(nb::init<nb::object, nb::object, bool>())
      .def("values_at",
           [](Callee& self, const Vector<double>& x) { return self.values_at(view(x)); })
      .def("gradient_at",
           [](Callee& self, const Vector<double>& x) { return self.gradient_at(view(x)); })
      .def_ro("calls", &Callee::calls);
}

}  // namespace nadir::python
