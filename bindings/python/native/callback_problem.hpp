// A Problem whose functions are the methods of a Python object: see nadir/_callbacks.py.
#pragma once

#include <nanobind/nanobind.h>

#include <memory>
#include <nadir/problem.hpp>

namespace nadir::python {

/// Every use of the problem needs the interpreter's lock.
[[nodiscard]] std::unique_ptr<Problem> make_callback_problem(nanobind::object source);

}  // namespace nadir::python
