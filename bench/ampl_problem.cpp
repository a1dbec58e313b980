#include "bench/ampl_problem.hpp"

#include <algorithm>
#include <limits>
#include <stdexcept>
#include <vector>

// This comes last because its macros take common names. They refer to a variable named `asl`.
#define NO_STDIO1
#include <asl.h>

namespace nadir::bench {
namespace {

void deinterleave(const double* pairs, Problem::Output lower, Problem::Output upper) {
  for (std::size_t k = 0; k < lower.size(); ++k) {
    lower[k] = pairs[2 * k];
    upper[k] = pairs[2 * k + 1];
  }
}

class AmplProblem final : public Problem {
 public:
  AmplProblem(const std::string& path, Derivatives derivatives)
      : derivatives_(derivatives),
        asl(ASL_alloc(derivatives == Derivatives::second ? ASL_read_pfgh : ASL_read_fg)) {
    return_nofile = 1;
    want_xpi0 = 1;
    FILE* file = jac0dim_ASL(asl, path.c_str(), static_cast<ftnlen>(path.size()));
    if (file == nullptr) throw std::runtime_error("cannot read " + path);
    if (derivatives == Derivatives::second) {
      pfgh_read_ASL(asl, file, ASL_findgroups);
      sphsetup(-1, n_obj > 0, n_con > 0, 1);
    } else {
      fg_read_ASL(asl, file, 0);
    }
    objective_weights_.resize(n_obj);
    constraints_.resize(n_con);
  }
  AmplProblem(const AmplProblem&) = delete;
  AmplProblem& operator=(const AmplProblem&) = delete;
  ~AmplProblem() override { ASL_free(&asl); }

  [[nodiscard]] Shape shape() const override {
    Shape shape{.variables = n_var,
                .constraints = n_con,
                .derivatives = derivatives_,
                .jacobian = std::vector<Entry>(nzc),
                .maximize = n_obj > 0 && objtype[0] != 0};
    for (int row = 0; row < n_con; ++row)
      for (const cgrad* term = Cgrad[row]; term != nullptr; term = term->next)
        (*shape.jacobian)[term->goff] = {row, term->varno};
    if (derivatives_ != Derivatives::second) return shape;
    shape.hessian.emplace().reserve(sputinfo->hcolstarts[n_var]);
    for (int row = 0; row < n_var; ++row)
      for (fint k = sputinfo->hcolstarts[row]; k < sputinfo->hcolstarts[row + 1]; ++k)
        shape.hessian->push_back({row, sputinfo->hrownos[k]});
    return shape;
  }

  void variable_bounds(Output lower, Output upper) const override {
    deinterleave(LUv, lower, upper);
  }
  void constraint_bounds(Output lower, Output upper) const override {
    deinterleave(LUrhs, lower, upper);
  }
  void start(Output x) const override {
    if (X0 != nullptr) std::copy_n(X0, x.size(), x.begin());
  }

  double objective(Input x) override {
    move_to(x);
    if (n_obj > 0 && !has_objective_)
      guard({&objective_, 1}, [&](fint* error) { objective_ = objval(0, x_.data(), error); });
    has_objective_ = true;
    return objective_;
  }

  void constraints(Input x, Output values) override {
    update_constraints(x);
    std::ranges::copy(constraints_, values.begin());
  }

  // Each derivative needs the function values at its point. If the library has to find them itself,
  // it ends the process where a derivative is undefined.
  void gradient(Input x, Output values) override {
    objective(x);
    std::ranges::fill(values, 0);
    if (n_obj > 0) guard(values, [&](fint* error) { objgrd(0, x_.data(), values.data(), error); });
  }

  void jacobian(Input x, Output values) override {
    update_constraints(x);
    guard(values, [&](fint* error) { jacval(x_.data(), values.data(), error); });
  }

  void hessian(Input x, double objective_weight, Input weights, Output values) override {
    objective(x);
    update_constraints(x);
    if (n_obj > 0) objective_weights_[0] = objective_weight;
    sphes(values.data(), -1, n_obj > 0 ? objective_weights_.data() : nullptr,
          n_con > 0 ? const_cast<double*>(weights.data()) : nullptr);
  }

 private:
  void move_to(Input x) {
    if (std::ranges::equal(x, x_)) return;
    x_.assign(x.begin(), x.end());
    has_objective_ = has_constraints_ = false;
  }

  void update_constraints(Input x) {
    move_to(x);
    if (n_con > 0 && !has_constraints_)
      guard(constraints_, [&](fint* error) { conval(x_.data(), constraints_.data(), error); });
    has_constraints_ = true;
  }

  // Runs an evaluation that fills `values`, and makes them NaN if it reports an error.
  template <class Evaluation>
  void guard(Output values, const Evaluation& evaluation) {
    fint error = 0;
    evaluation(&error);
    err_jmp = nullptr;  // An error leaves it pointing into a frame that has returned.
    if (error != 0) std::ranges::fill(values, std::numeric_limits<double>::quiet_NaN());
  }

  Derivatives derivatives_;
  ASL* asl;  // NOLINT(readability-identifier-naming): the library's macros need this name.
  std::vector<double> x_, constraints_, objective_weights_;
  double objective_ = 0;
  bool has_objective_ = false;
  bool has_constraints_ = false;
};

}  // namespace

std::unique_ptr<Problem> read_with_ampl_library(const std::string& path, Derivatives derivatives) {
  return std::make_unique<AmplProblem>(path, derivatives);
}

}  // namespace nadir::bench
