// Problems whose functions are Python's: see nadir/_callbacks.py and nadir/_fitting.py.
#pragma once

#include <nanobind/nanobind.h>

#include <memory>
#include <nadir/problem.hpp>

namespace nadir::python {

/// Its functions are the methods of `source`. Every use needs the interpreter's lock.
[[nodiscard]] std::unique_ptr<Problem> make_callback_problem(nanobind::object source);

void bind_callback_problems(nanobind::module_& module);
void bind_fits(nanobind::module_& module);

}  // namespace nadir::python
