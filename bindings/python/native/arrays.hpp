// NumPy's vectors, in and out.
#pragma once

#include <nanobind/ndarray.h>

#include <span>

namespace nadir::python {

namespace nb = nanobind;

template <class Number>
using Vector = nb::ndarray<const Number, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

template <class Number>
[[nodiscard]] std::span<const Number> view(const Vector<Number>& vector) {
  return {vector.data(), vector.size()};
}

/// A copy, which Python may keep and change.
[[nodiscard]] inline nb::object to_numpy(std::span<const double> values) {
  double none = 0;  // An empty span may have no address, but an array needs one.
  double* data = values.empty() ? &none : const_cast<double*>(values.data());
  return nb::ndarray<nb::numpy, double>(data, {values.size()}).cast(nb::rv_policy::copy);
}

}  // namespace nadir::python
