// Solves an Ipopt::TNLP with nadir. It is header-only and compiles against your own Ipopt headers,
// from 3.11 on. See docs/ipopt.md.
#pragma once

// The headers of Ipopt 3.11 and 3.12 expect this from the command line.
#ifndef HAVE_CSTDDEF
#define HAVE_CSTDDEF 1
#endif

#if __has_include(<IpTNLP.hpp>)
#include <IpSmartPtr.hpp>
#include <IpTNLP.hpp>
#elif __has_include(<coin-or/IpTNLP.hpp>)
#include <coin-or/IpSmartPtr.hpp>
#include <coin-or/IpTNLP.hpp>
#else
#include <coin/IpSmartPtr.hpp>
#include <coin/IpTNLP.hpp>
#endif

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <nadir/solver.hpp>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

namespace nadir::ipopt {

/// A Result that also stands for the value of IpoptApplication::OptimizeTNLP.
struct Outcome : Result {
  Ipopt::ApplicationReturnStatus return_status = Ipopt::Internal_Error;

  operator Ipopt::ApplicationReturnStatus() const { return return_status; }
};

namespace detail {

static_assert(std::is_same_v<Ipopt::Number, double>, "nadir needs an Ipopt in double precision");

/// A TNLP as a Problem. Its multipliers obey grad f + J^T lambda - z_L + z_U = 0.
class TnlpProblem : public Problem {
 public:
  TnlpProblem(Ipopt::TNLP& tnlp, const Options& options) : tnlp_(tnlp) {
    Ipopt::TNLP::IndexStyleEnum style = Ipopt::TNLP::C_STYLE;
    require(tnlp.get_nlp_info(n_, m_, jacobian_entries_, hessian_entries_, style) && n_ >= 0 &&
                m_ >= 0 && jacobian_entries_ >= 0,
            "get_nlp_info");
    shape_.variables = static_cast<int>(n_);
    shape_.constraints = static_cast<int>(m_);
    read_bounds_and_start(options.warm_start);
    if (options.scaling == Scaling::user) read_factors();
    read_patterns(style == Ipopt::TNLP::FORTRAN_STYLE ? 1 : 0,
                  options.hessian == Hessian::automatic || options.hessian == Hessian::exact);
  }

  void finalize(Ipopt::SolverReturn status, const Result& result) {
    // Where the objective is maximised, the multipliers of the bounds are negative.
    const double sign = shape_.maximize ? -1 : 1;
    std::vector<double> lambda, z_lower, z_upper;
    for (const double value : result.multipliers) lambda.push_back(-value);
    for (const double value : result.bound_multipliers) {
      z_lower.push_back(sign * value > 0 ? value : 0);
      z_upper.push_back(sign * value < 0 ? -value : 0);
    }
    tnlp_.finalize_solution(status, n_, result.x.data(), z_lower.data(), z_upper.data(), m_,
                            result.constraints.data(), lambda.data(), result.objective, nullptr,
                            nullptr);
  }

  [[nodiscard]] Shape shape() const override { return shape_; }
  void variable_bounds(Output lower, Output upper) const override {
    std::ranges::copy(variables_.lower, lower.begin());
    std::ranges::copy(variables_.upper, upper.begin());
  }
  void constraint_bounds(Output lower, Output upper) const override {
    std::ranges::copy(constraints_.lower, lower.begin());
    std::ranges::copy(constraints_.upper, upper.begin());
  }
  void start(Output x) const override { std::ranges::copy(start_, x.begin()); }
  void start_multipliers(Output of_constraints, Output of_bounds) const override {
    std::ranges::copy(constraints_.multipliers, of_constraints.begin());
    std::ranges::copy(variables_.multipliers, of_bounds.begin());
  }
  void scaling(double& of_objective, Output of_variables, Output of_constraints) const override {
    of_objective = std::abs(objective_factor_);
    std::ranges::copy(variables_.factors, of_variables.begin());
    std::ranges::copy(constraints_.factors, of_constraints.begin());
  }

  double objective(Input x) override {
    double value = 0;
    keep_if(tnlp_.eval_f(n_, x.data(), update(last_x_, x), value), {&value, 1});
    return value;
  }
  void constraints(Input x, Output values) override {
    if (values.empty()) return;
    keep_if(tnlp_.eval_g(n_, x.data(), update(last_x_, x), m_, values.data()), values);
  }
  void gradient(Input x, Output values) override {
    keep_if(tnlp_.eval_grad_f(n_, x.data(), update(last_x_, x), values.data()), values);
  }
  void jacobian(Input x, Output values) override {
    if (values.empty()) return;
    keep_if(tnlp_.eval_jac_g(n_, x.data(), update(last_x_, x), m_, jacobian_entries_, nullptr,
                             nullptr, values.data()),
            values);
  }
  void hessian(Input x, double objective_weight, Input weights, Output values) override {
    if (values.empty()) return;
    keep_if(tnlp_.eval_h(n_, x.data(), update(last_x_, x), objective_weight, m_, weights.data(),
                         update(last_weights_, weights), hessian_entries_, nullptr, nullptr,
                         values.data()),
            values);
  }

 private:
  /// Of the variables or of the constraints. The last two are empty unless they are asked for.
  struct Numbers {
    std::vector<double> lower, upper, multipliers, factors;
  };

  static void require(bool succeeded, const std::string& method) {
    if (!succeeded) throw std::invalid_argument("the TNLP's " + method + " failed");
  }

  static void keep_if(bool is_defined, Output values) {
    if (!is_defined) std::ranges::fill(values, std::numeric_limits<double>::quiet_NaN());
  }

  /// Returns whether `held` has changed.
  static bool update(std::vector<double>& held, Input wanted) {
    if (std::ranges::equal(held, wanted)) return false;
    held.assign(wanted.begin(), wanted.end());
    return true;
  }

  void read_bounds_and_start(bool warm) {
    variables_.lower = variables_.upper = start_ = std::vector<double>(n_);
    constraints_.lower = constraints_.upper = std::vector<double>(m_);
    require(tnlp_.get_bounds_info(n_, variables_.lower.data(), variables_.upper.data(), m_,
                                  constraints_.lower.data(), constraints_.upper.data()),
            "get_bounds_info");
    std::vector<double> z_lower(n_), z_upper(n_), lambda(m_);
    require(tnlp_.get_starting_point(n_, true, start_.data(), warm, z_lower.data(), z_upper.data(),
                                     m_, warm, lambda.data()),
            "get_starting_point");
    if (!warm) return;
    for (const double value : lambda) constraints_.multipliers.push_back(-value);
    std::ranges::transform(z_lower, z_upper, z_lower.begin(), std::minus());
    variables_.multipliers = std::move(z_lower);
  }

  // A negative factor of the objective asks for its maximum.
  void read_factors() {
    std::vector<double> of_variables(n_, 1), of_constraints(m_, 1);
    double of_objective = 1;
    bool scales_variables = false, scales_constraints = false;
    if (!tnlp_.get_scaling_parameters(of_objective, scales_variables, n_, of_variables.data(),
                                      scales_constraints, m_, of_constraints.data()))
      return;
    objective_factor_ = of_objective;
    shape_.maximize = of_objective < 0;
    if (scales_variables) variables_.factors = std::move(of_variables);
    if (scales_constraints) constraints_.factors = std::move(of_constraints);
  }

  void read_patterns(int first_index, bool wants_hessian) {
    using Places = std::vector<Ipopt::Index>;
    const auto entries_at = [first_index](const Places& rows, const Places& columns) {
      std::vector<Entry> entries(rows.size());
      for (std::size_t k = 0; k < rows.size(); ++k)
        entries[k] = {static_cast<int>(rows[k] - first_index),
                      static_cast<int>(columns[k] - first_index)};
      return entries;
    };
    Places rows(jacobian_entries_), columns(jacobian_entries_);
    require(rows.empty() || tnlp_.eval_jac_g(n_, nullptr, false, m_, jacobian_entries_, rows.data(),
                                             columns.data(), nullptr),
            "eval_jac_g");
    shape_.jacobian = entries_at(rows, columns);

    // eval_h is asked even for no entries: only its failure tells a TNLP that lacks a Hessian from
    // a linear one.
    shape_.derivatives = Derivatives::first;
    if (!wants_hessian || hessian_entries_ < 0) return;
    rows = columns = Places(hessian_entries_ + 1);
    if (!tnlp_.eval_h(n_, nullptr, false, 0, m_, nullptr, false, hessian_entries_, rows.data(),
                      columns.data(), nullptr))
      return;
    rows.pop_back();  // The spare entry keeps the pointers from being null.
    shape_.hessian = entries_at(rows, columns);
    shape_.derivatives = Derivatives::second;
  }

  Ipopt::TNLP& tnlp_;
  Ipopt::Index n_ = 0, m_ = 0, jacobian_entries_ = 0, hessian_entries_ = 0;
  Shape shape_;
  Numbers variables_, constraints_;
  std::vector<double> start_;
  double objective_factor_ = 1;
  std::vector<double> last_x_, last_weights_;  ///< For new_x and new_lambda.
};

/// Ipopt has one code for finalize_solution, and another for its caller.
inline std::pair<Ipopt::SolverReturn, Ipopt::ApplicationReturnStatus> codes_of(Status status) {
  using namespace Ipopt;
  // clang-format off
  switch (status) {
    case Status::optimal: return {SUCCESS, Solve_Succeeded};
    case Status::loosely_optimal: return {STOP_AT_ACCEPTABLE_POINT, Solved_To_Acceptable_Level};
    case Status::infeasible: return {LOCAL_INFEASIBILITY, Infeasible_Problem_Detected};
    case Status::unbounded: return {DIVERGING_ITERATES, Diverging_Iterates};
    case Status::iteration_limit: return {MAXITER_EXCEEDED, Maximum_Iterations_Exceeded};
    case Status::time_limit: return {CPUTIME_EXCEEDED, Maximum_CpuTime_Exceeded};
    case Status::stopped: return {USER_REQUESTED_STOP, User_Requested_Stop};
    case Status::undefined: return {INVALID_NUMBER_DETECTED, Invalid_Number_Detected};
    case Status::too_large: return {OUT_OF_MEMORY, Insufficient_Memory};
    case Status::stalled: break;
  }
  // clang-format on
  return {STOP_AT_TINY_STEP, Search_Direction_Becomes_Too_Small};
}

}  // namespace detail

/// Calls the TNLP as Ipopt does, with null for ip_data and ip_cq, and ends with finalize_solution.
/// Throws std::invalid_argument where it fails to give its sizes, bounds, start or patterns.
inline Outcome solve(Ipopt::TNLP& tnlp, Options options = {}) {
  detail::TnlpProblem problem(tnlp, options);
  bool is_stopped = false;
  options.callback = [&, own = std::move(options.callback)](const Iterate& at) {
    is_stopped = is_stopped ||
                 !tnlp.intermediate_callback(
                     at.elastic ? Ipopt::RestorationPhaseMode : Ipopt::RegularMode, at.iteration,
                     at.objective, at.violation, at.stationarity, at.mu, at.step_norm, 0,
                     at.dual_step, at.primal_step, at.trials, nullptr, nullptr);
    return !is_stopped && (!own || own(at));
  };
  Result result = nadir::solve(problem, options);
  // Ipopt asks the callback before it tests a point, so a stop counts at the last one too.
  const auto [for_tnlp, for_caller] =
      detail::codes_of(is_stopped ? Status::stopped : result.status);
  problem.finalize(for_tnlp, result);
  return {std::move(result), for_caller};
}

/// The caller stays the owner.
inline Outcome solve(Ipopt::TNLP* tnlp, Options options = {}) {
  if (tnlp == nullptr) throw std::invalid_argument("the TNLP is null");
  return solve(*tnlp, std::move(options));
}

template <class Tnlp>
Outcome solve(const Ipopt::SmartPtr<Tnlp>& tnlp, Options options = {}) {
  return solve(Ipopt::GetRawPtr(tnlp), std::move(options));
}

}  // namespace nadir::ipopt
