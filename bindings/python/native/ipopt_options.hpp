// Ipopt's options by name, for the parts of the package that stand in Ipopt's place.
#pragma once

#include <nanobind/nanobind.h>

namespace nadir::python {

void bind_ipopt_options(nanobind::module_& module);

}  // namespace nadir::python
