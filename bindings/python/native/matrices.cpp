// Factors, solves and determinants of matrices of formulas. Each is a list of its columns.
#include <nadir/eigen/grid.hpp>
#include <span>
#include <utility>
#include <vector>

#include "bindings/python/native/matrices.hpp"
#include "bindings/python/native/terms.hpp"

namespace nadir::python {
namespace {

using matrices::Grid;

/// Carries matrices of one model in and out.
class Carrier {
 public:
  Grid take(const nb::list& columns) {
    Grid grid{.columns = static_cast<std::ptrdiff_t>(columns.size())};
    for (const nb::handle column : columns) {
      for (const nb::handle entry : column) {
        Term term = to_term(entry);
        join(owner_, term.owner);
        grid.entries.push_back(std::move(term.value));
      }
    }
    if (grid.columns > 0) grid.rows = std::ssize(grid.entries) / grid.columns;
    return grid;
  }

  [[nodiscard]] nb::object give(const Expression& formula) const {
    return to_python({formula, owner_});
  }
  /// As one list, column by column.
  [[nodiscard]] nb::list give(std::span<const Expression> formulas) const {
    nb::list list;
    for (const Expression& formula : formulas) list.append(give(formula));
    return list;
  }

 private:
  nb::object owner_;
};

template <Grid (*Solve)(Grid, Grid)>
nb::list solve_system(const nb::list& a, const nb::list& b) {
  Carrier carrier;
  Grid matrix = carrier.take(a);
  return carrier.give(Solve(std::move(matrix), carrier.take(b)).entries);
}

template <auto Function>
nb::object of_matrix(const nb::list& a) {
  Carrier carrier;
  return carrier.give(Function(carrier.take(a)));
}

std::vector<Expression> cholesky_entries(Grid a) {
  return cholesky_from_ldl(factorise_ldl(std::move(a))).entries;
}

}  // namespace

void bind_matrices(nb::module_& module) {
  module.def_submodule("matrices")
      .def("cholesky", of_matrix<cholesky_entries>)
      .def("determinant", of_matrix<matrices::determinant>)
      .def("signed_log_determinant", of_matrix<matrices::signed_log_determinant>)
      .def("log_determinant_definite", of_matrix<matrices::log_determinant_definite>)
      .def("solve_any", solve_system<matrices::solve_any>)
      .def("solve_definite", solve_system<matrices::solve_definite>);
}

}  // namespace nadir::python
