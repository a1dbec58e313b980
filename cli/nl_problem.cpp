#include "cli/nl_problem.hpp"

#include <stdio_ext.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <csetjmp>
#include <cstring>
#include <limits>
#include <stdexcept>

// Last, since its macros take common names. They refer to a local variable `asl`.
#define NO_STDIO1
#include <asl.h>

namespace nadir::cli {
namespace {

constexpr double kUndefined = std::numeric_limits<double>::quiet_NaN();

void declare_suffixes(ASL* asl) {
  const auto real_suffix = [](const char* name, int kind) {
    return SufDecl{const_cast<char*>(name), nullptr, kind | ASL_Sufkind_real, 0};
  };
  std::array suffixes{real_suffix("ipopt_zL_in", ASL_Sufkind_var),
                      real_suffix("ipopt_zU_in", ASL_Sufkind_var),
                      real_suffix("scaling_factor", ASL_Sufkind_var),
                      real_suffix("scaling_factor", ASL_Sufkind_con),
                      real_suffix("scaling_factor", ASL_Sufkind_obj)};
  suf_declare_ASL(asl, suffixes.data(), suffixes.size());
}

/// Null where the file has no such suffix. An entry that it leaves out is 0.
const double* suffix_values(ASL* asl, const char* name, int kind) {
  return suf_get_ASL(asl, name, kind)->u.r;
}

void split_bounds(const double* pairs, Problem::Output lower, Problem::Output upper) {
  for (std::size_t i = 0; i < lower.size(); ++i) {
    lower[i] = pairs[2 * i];
    upper[i] = pairs[2 * i + 1];
  }
}

/// Runs an evaluation that takes an error flag, and says whether it succeeded.
template <class Evaluation>
bool succeeds(ASL* asl, Evaluation evaluation) {
  fint error = 0;
  evaluation(&error);
  err_jmp = nullptr;  // After an error it points into a frame that has returned.
  return error == 0;
}

/// sphes takes no error flag, and would end the process.
bool guarded_hessian(ASL* asl, double* values, double* objective_weights, double* weights) {
  Jmp_buf escape;
  err_jmp = &escape;
  if (setjmp(escape.jb) != 0) {
    err_jmp = nullptr;
    return false;
  }
  sphes(values, -1, objective_weights, weights);
  err_jmp = nullptr;
  return true;
}

}  // namespace

void NlProblem::Release::operator()(ASL* asl) const { ASL_free(&asl); }

NlProblem::NlProblem(NlFile& file, bool with_hessian)
    : file_(file),
      asl_(ASL_alloc(ASL_read_pfgh)),
      with_hessian_(with_hessian),
      x_(file.facts().variables),
      constraints_(file.facts().constraints),
      objective_weights_(file.facts().objectives) {
  ASL* asl = asl_.get();
  declare_suffixes(asl);
  return_nofile = 1;
  std::FILE* stream = jac0dim_ASL(asl, file.readable_stub().c_str(), 0);
  file.drop_copy();
  if (stream == nullptr) throw std::runtime_error("cannot read " + file.path());
  __fsetlocking(stream, FSETLOCKING_BYCALLER);  // The library reads a field, or a byte, at a time.
  want_xpi0 = 3;                                // The start, and its multipliers.
  const int error = pfgh_read_ASL(asl, stream, ASL_findgroups | ASL_return_read_err);
  if (error == ASL_readerr_unavail) {
    throw std::runtime_error(file.path() +
                             ": an imported function is missing; name its library in AMPLFUNC");
  }
  if (error != ASL_readerr_none) {
    throw std::runtime_error(file.path() + ": the AMPL Solver Library cannot read it");
  }
  asl->i.congrd_mode = 2;  // A single row goes to its places in the whole Jacobian.
  if (with_hessian) sphsetup(-1, n_obj > 0, !file.facts().linear_constraints, 1);
}

bool NlProblem::maximizes() const { return asl_->i.n_obj_ > 0 && asl_->i.objtype_[0] != 0; }

Shape NlProblem::shape() const {
  const ASL* asl = asl_.get();
  Shape shape{.variables = n_var,
              .constraints = n_con,
              .derivatives = with_hessian_ ? Derivatives::second : Derivatives::first,
              .maximize = maximizes(),
              .linear_constraints = file_.facts().linear_constraints};
  auto& jacobian_entries = shape.jacobian.emplace(nzc);
  for (int i = 0; i < n_con; ++i) {
    for (const cgrad* term = Cgrad[i]; term != nullptr; term = term->next) {
      jacobian_entries[term->goff] = {i, term->varno};
    }
  }
  if (!with_hessian_) return shape;
  // The library's upper triangle by columns is the lower triangle by rows.
  const fint* starts = sputinfo->hcolstarts;
  auto& hessian_entries = shape.hessian.emplace(starts[n_var]);
  for (int j = 0; j < n_var; ++j) {
    for (fint k = starts[j]; k < starts[j + 1]; ++k) hessian_entries[k] = {j, sputinfo->hrownos[k]};
  }
  return shape;
}

void NlProblem::variable_bounds(Output lower, Output upper) const {
  split_bounds(asl_->i.LUv_, lower, upper);
}

void NlProblem::constraint_bounds(Output lower, Output upper) const {
  split_bounds(asl_->i.LUrhs_, lower, upper);
}

void NlProblem::start(Output x) const {
  if (asl_->i.X0_ != nullptr) std::copy_n(asl_->i.X0_, x.size(), x.begin());
}

void NlProblem::start_multipliers(Output constraints, Output bounds) const {
  if (asl_->i.pi0_ != nullptr) std::copy_n(asl_->i.pi0_, constraints.size(), constraints.begin());
  for (const char* name : {"ipopt_zL_in", "ipopt_zU_in"}) {
    if (const double* values = suffix_values(asl_.get(), name, ASL_Sufkind_var)) {
      for (std::size_t j = 0; j < bounds.size(); ++j) bounds[j] += values[j];
    }
  }
}

void NlProblem::scaling(double& objective, Output variables, Output constraints) const {
  const auto read = [this](int kind, Output factors) {
    const double* values = suffix_values(asl_.get(), "scaling_factor", kind);
    for (std::size_t i = 0; values != nullptr && i < factors.size(); ++i) {
      if (values[i] != 0) factors[i] = values[i];
    }
  };
  read(ASL_Sufkind_obj, {&objective, 1});
  read(ASL_Sufkind_var, variables);
  read(ASL_Sufkind_con, constraints);
}

bool NlProblem::move_to(Input x) {
  if (progress_.shared == State::unknown || std::memcmp(x.data(), x_.data(), x.size_bytes()) != 0) {
    ASL* asl = asl_.get();
    std::ranges::copy(x, x_.begin());
    xunknown();
    x0kind = ASL_first_x;  // Spares the library its own comparison, which a failure misleads.
    const bool defined = succeeds(asl, [&](fint* error) { xknowne(x_.data(), error); });
    progress_ = {.shared = defined ? State::defined : State::undefined};
  }
  return progress_.shared == State::defined;
}

bool NlProblem::evaluate_objective(Input x) {
  ASL* asl = asl_.get();
  if (!move_to(x)) return false;
  if (progress_.objective == State::unknown) {
    const bool defined =
        succeeds(asl, [&](fint* error) { objective_ = objval(0, x_.data(), error); });
    progress_.objective = defined ? State::defined : State::undefined;
  }
  return progress_.objective == State::defined;
}

bool NlProblem::evaluate_constraints(Input x) {
  ASL* asl = asl_.get();
  if (!move_to(x)) {
    std::ranges::fill(constraints_, kUndefined);
    return false;
  }
  if (progress_.constraints != State::unknown) return progress_.constraints == State::defined;
  const bool defined =
      succeeds(asl, [&](fint* error) { conval(x_.data(), constraints_.data(), error); });
  // The library stops at the first failure. Row by row, each gets its own value or NaN.
  for (int i = 0; !defined && i < n_con; ++i) {
    if (!succeeds(asl, [&](fint* error) { constraints_[i] = conival(i, x_.data(), error); })) {
      constraints_[i] = kUndefined;
    }
  }
  progress_.constraints = defined ? State::defined : State::undefined;
  return defined;
}

double NlProblem::objective(Input x) {
  if (objective_weights_.empty()) return 0;
  return evaluate_objective(x) ? objective_ : kUndefined;
}

void NlProblem::constraints(Input x, Output values) {
  if (values.empty()) return;
  evaluate_constraints(x);
  std::ranges::copy(constraints_, values.begin());
}

void NlProblem::gradient(Input x, Output values) {
  ASL* asl = asl_.get();
  std::ranges::fill(values, 0);
  if (n_obj == 0) return;
  const bool defined = evaluate_objective(x) && succeeds(asl, [&](fint* error) {
                         objgrd(0, x_.data(), values.data(), error);
                       });
  progress_.gradient = defined ? State::defined : State::undefined;
  for (const ograd* term = Ograd[0]; !defined && term != nullptr; term = term->next) {
    values[term->varno] = kUndefined;
  }
}

void NlProblem::jacobian(Input x, Output values) {
  ASL* asl = asl_.get();
  if (n_con == 0) return;
  const bool defined = evaluate_constraints(x) &&
                       succeeds(asl, [&](fint* error) { jacval(x_.data(), values.data(), error); });
  progress_.jacobian = defined ? State::defined : State::undefined;
  for (int i = 0; !defined && i < n_con; ++i) {
    const auto row = [&](fint* error) { congrd(i, x_.data(), values.data(), error); };
    if (!std::isnan(constraints_[i]) && succeeds(asl, row)) continue;
    for (const cgrad* term = Cgrad[i]; term != nullptr; term = term->next) {
      values[term->goff] = kUndefined;
    }
  }
}

bool NlProblem::evaluate_hessian(Input x, double objective_weight, Input weights, Output values) {
  ASL* asl = asl_.get();
  if (!move_to(x)) return false;
  const bool has_objective = n_obj > 0 && objective_weight != 0;
  const bool has_constraints = !file_.facts().linear_constraints;
  std::vector<double> unused;
  if (has_objective && progress_.gradient == State::unknown) {
    unused.resize(n_var);
    gradient(x, unused);
  }
  if (has_constraints && progress_.jacobian == State::unknown) {
    unused.resize(nzc);
    jacobian(x, unused);
  }
  if (has_objective && progress_.gradient != State::defined) return false;
  if (has_constraints && progress_.jacobian != State::defined) return false;
  if (n_obj > 0) objective_weights_[0] = objective_weight;
  return guarded_hessian(asl, values.data(), n_obj > 0 ? objective_weights_.data() : nullptr,
                         has_constraints ? const_cast<double*>(weights.data()) : nullptr);
}

void NlProblem::hessian(Input x, double objective_weight, Input weights, Output values) {
  if (values.empty()) return;
  const NlFacts& facts = file_.facts();
  const bool constant = facts.quadratic_objective && facts.linear_constraints;
  if (constant_hessian_.empty()) {
    if (!evaluate_hessian(x, constant ? 1 : objective_weight, weights, values)) {
      return static_cast<void>(std::ranges::fill(values, kUndefined));
    }
    if (constant) constant_hessian_.assign(values.begin(), values.end());
  }
  std::ranges::transform(constant_hessian_, values.begin(),
                         [objective_weight](double value) { return objective_weight * value; });
}

std::string NlProblem::variable_name(int index) const {
  const std::string name = file_.variable_name(index);
  return name.empty() ? Problem::variable_name(index) : name;
}

std::string NlProblem::constraint_name(int index) const {
  const std::string name = file_.constraint_name(index);
  return name.empty() ? Problem::constraint_name(index) : name;
}

}  // namespace nadir::cli
