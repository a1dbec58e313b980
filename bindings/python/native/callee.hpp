// A Python function of a vector, called with as little work in between as can be.
#pragma once

#include <nanobind/nanobind.h>

#include <cstdint>
#include <nadir/problem.hpp>
#include <vector>

namespace nadir::python {

namespace nb = nanobind;

/// Every use needs the interpreter's lock.
class Callee {
 public:
  /// A value that is neither a float nor a plain array of the right size goes through `convert`,
  /// which returns such an array or raises. With `is_pair`, the function returns a gradient too.
  Callee(nb::object function, nb::object convert, bool is_pair);

  /// Calls the function on a new array, unless the last call was at this x. An error of the
  /// function's is thrown as an EvaluationFailure.
  void evaluate(Problem::Input x, Problem::Output values);
  /// For Python: a copy of the values, whose number need not be known.
  nb::object values_at(Problem::Input x);
  /// The second of the pair, as the function returned it.
  nb::object gradient_at(Problem::Input x);

  std::int64_t calls = 0;

 private:
  void call(Problem::Input x);

  nb::object function_, convert_, make_array_;
  bool is_pair_;
  std::vector<double> last_x_;
  nb::object value_, gradient_;  // at last_x_; Ellipsis where the function was undefined
};

/// Copies a float, or a plain array of doubles, if it has as many entries as `values`.
bool copy_if_plain(nb::handle source, Problem::Output values);

void bind_callee(nb::module_& module);

}  // namespace nadir::python
