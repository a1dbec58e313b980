// A least_squares::Problem whose functions are Python's, and what it knows at its answer.
#include <nadir/least_squares.hpp>

#include "bindings/python/native/callback_problem.hpp"
#include "bindings/python/native/source.hpp"
#include "core/form/fit_problem.hpp"

namespace nadir::python {
namespace {

class PythonResiduals final : public FromSource<least_squares::Problem> {
 public:
  explicit PythonResiduals(nb::object described)
      : FromSource(std::move(described)), residuals_(nb::cast<Callee*>(source.attr("fun"))) {}

  [[nodiscard]] least_squares::Layout layout() const override {
    const int variables = length_of("start");
    return {.variables = variables,
            .residuals = nb::cast<int>(source.attr("size")),
            .constraints = length_of("constraint_lower"),
            .has_residual_jacobian = flag("has_residual_jacobian"),
            .has_constraint_jacobian = flag("has_constraint_jacobian"),
            .residual_jacobian = entries_at(source.attr("residual_places"), variables),
            .constraint_jacobian = entries_at(source.attr("jacobian_places"), variables),
            .linear_constraints = flag("linear_constraints")};
  }
  void residuals(Input x, Output values) override { residuals_->evaluate(x, values); }
  void residual_jacobian(Input x, Output values) override {
    fill(values, call("residual_jacobian", x));
  }

 private:
  Callee* residuals_;
};

nb::object flattened(const Eigen::MatrixXd& matrix) {
  return to_numpy({matrix.data(), static_cast<std::size_t>(matrix.size())});
}

}  // namespace

void bind_fits(nb::module_& module) {
  nb::class_<PythonResiduals>(module, "Residuals").def(nb::init<nb::object>());
  // Matrices are returned column by column, and only for a fit whose Jacobian is dense.
  const auto at = [](FitProblem& fit, const Vector<double>& x) -> FitResiduals& {
    fit.residuals.move_to(view(x));
    return fit.residuals;
  };
  nb::class_<FitProblem, Problem>(module, "Fit")
      .def(
          "__init__",
          [](FitProblem* self, PythonResiduals& residuals) {
            new (self) FitProblem(residuals);
            self->residuals.differencer.given = self->row_differencer.given =
                read_steps(residuals.source.attr("steps"));
          },
          nb::keep_alive<1, 2>())
      .def("rows_at",
           [](FitProblem& fit, const Vector<double>& x) {
             std::vector<double> values(fit.shape().jacobian.value_or(std::vector<Entry>()).size());
             fit.jacobian(view(x), values);
             return to_numpy(values);
           })
      .def_prop_ro("points", [](const FitProblem& fit) { return fit.residuals.points; })
      .def("jacobian_at",
           [at](FitProblem& fit, const Vector<double>& x) {
             at(fit, x).find_jacobian();
             return flattened(fit.residuals.dense);
           })
      .def("triangle_at",
           [at](FitProblem& fit, const Vector<double>& x) {
             return flattened(at(fit, x).triangle());
           })
      .def_prop_ro("noise",
                   [](const FitProblem& fit) { return fit.residuals.differencer.noise(); });
}

}  // namespace nadir::python
