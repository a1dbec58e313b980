#pragma once

#include <nanobind/nanobind.h>

namespace nadir::python {

void bind_entrywise(nanobind::module_& module);

}  // namespace nadir::python
