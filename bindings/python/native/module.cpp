// nadir._core: the part of the package that is written in C++. _core.pyi describes it.
#include <nanobind/stl/string_view.h>

#include <nadir/solver.hpp>

#include "bindings/python/native/callback_problem.hpp"
#include "bindings/python/native/callee.hpp"
#include "bindings/python/native/entrywise.hpp"
#include "bindings/python/native/ipopt_options.hpp"
#include "bindings/python/native/matrices.hpp"
#include "bindings/python/native/terms.hpp"

NB_MODULE(_core, module) {
  // A user's function can refer to its own model, and such a cycle lasts until the process ends.
  nanobind::set_leak_warnings(false);
  module.attr("version") = nadir::version();
  nadir::python::bind_terms(module);
  nadir::python::bind_functions(module);
  nadir::python::bind_entrywise(module);
  nadir::python::bind_matrices(module);
  nadir::python::bind_recording(module);
  nadir::python::bind_callee(module);
  nadir::python::bind_callback_problems(module);
  nadir::python::bind_fits(module);
  nadir::python::bind_solver(module);
  nadir::python::bind_ipopt_options(module);
}
