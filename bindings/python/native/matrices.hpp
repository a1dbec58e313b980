#pragma once

#include <nanobind/nanobind.h>

namespace nadir::python {

void bind_matrices(nanobind::module_& module);

}  // namespace nadir::python
