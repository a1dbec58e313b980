// The twelve functions of Ipopt's C interface. No exception leaves them.
#include <IpStdCInterface.h>
#include <fmt/format.h>

#include <algorithm>
#include <cstdio>
#include <functional>
#include <nadir/solver.hpp>
#include <new>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "bindings/c/client_problem.hpp"
#include "bindings/c/current_iterate.hpp"
#include "core/options/option_text.hpp"
#include "ipopt/log.hpp"
#include "ipopt/option_file.hpp"

struct IpoptProblemInfo {
  nadir::c::Definition definition;
  /// Kept as text, since the option file that they override is read anew for each solve.
  std::vector<nadir::ipopt::Assignment> options{};
  Intermediate_CB intermediate = nullptr;
  // Both are null outside the intermediate callback.
  nadir::c::ClientProblem* running = nullptr;
  const nadir::Iterate* iterate = nullptr;
};

namespace nadir::c {
namespace {

/// A fault in the options, as opposed to one in the problem.
struct BadOption : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// A return code cannot carry a reason, so the reason for a refusal is printed.
void complain(const char* reason) { std::fprintf(stderr, "nadir: %s\n", reason); }

template <class Action>
bool succeeds(IpoptProblem problem, const Action& action) {
  try {
    if (problem == nullptr) throw std::invalid_argument("the IpoptProblem is NULL");
    action();
    return true;
  } catch (const std::exception& error) {
    complain(error.what());
  } catch (...) {
    complain("a callback threw an exception");
  }
  return false;
}

std::vector<double> copy_in(const double* values, std::size_t count, double otherwise = 0) {
  return values != nullptr ? std::vector(values, values + count) : std::vector(count, otherwise);
}

void copy_out(const std::vector<double>& values, double* target) {
  if (target != nullptr) std::ranges::copy(values, target);
}

std::vector<double> add(std::vector<double> a, const std::vector<double>& b) {
  std::ranges::transform(a, b, a.begin(), std::plus());
  return a;
}

void add_option(IpoptProblemInfo& problem, const char* name, const char* value) {
  if (name == nullptr || value == nullptr)
    throw std::invalid_argument("the name or the value of an option is NULL");
  ipopt::Assignment option{option_text::normalised(name), value};
  ipopt::Settings trial;
  ipopt::assign(trial, option);
  std::erase_if(problem.options, [&](const auto& old) { return old.name == option.name; });
  problem.options.push_back(std::move(option));
}

ipopt::Settings read_settings(const IpoptProblemInfo& problem) {
  try {
    return ipopt::read_settings(problem.options);
  } catch (const std::exception& error) {
    throw BadOption(error.what());
  }
}

ipopt::Log open_log(const ipopt::Settings& settings) {
  try {
    return ipopt::Log(settings);
  } catch (const std::runtime_error& error) {
    throw BadOption(error.what());
  }
}

ApplicationReturnStatus return_code(Status status, const ipopt::Settings& settings) {
  // clang-format off
  switch (status) {
    case Status::optimal: return Solve_Succeeded;
    case Status::loosely_optimal: return Solved_To_Acceptable_Level;
    case Status::infeasible: return Infeasible_Problem_Detected;
    case Status::unbounded: return Diverging_Iterates;
    case Status::iteration_limit: return Maximum_Iterations_Exceeded;
    case Status::stopped: return User_Requested_Stop;
    case Status::undefined: return Invalid_Number_Detected;
    case Status::stalled: return Search_Direction_Becomes_Too_Small;
    case Status::too_large: return Insufficient_Memory;
    case Status::time_limit: break;
  }
  // clang-format on
  return settings.limits_processor_time() ? Maximum_CpuTime_Exceeded : Maximum_WallTime_Exceeded;
}

bool show_iterate(IpoptProblemInfo& problem, ClientProblem& client, const Iterate& iterate,
                  UserDataPtr user_data) {
  problem.running = &client;
  problem.iterate = &iterate;
  const bool go_on = problem.intermediate(
      iterate.elastic ? RestorationPhaseMode : RegularMode, iterate.iteration, iterate.objective,
      iterate.violation, iterate.stationarity, iterate.mu, iterate.step_norm, 0, iterate.dual_step,
      iterate.primal_step, iterate.trials, user_data);
  problem.iterate = nullptr;
  return go_on;
}

/// The arrays of IpoptSolve.
struct Point {
  double *x, *g, *objective, *mult_g, *mult_x_L, *mult_x_U;
};

ApplicationReturnStatus solve_into(IpoptProblemInfo& problem, const Point& point,
                                   UserDataPtr user_data) {
  const ipopt::Settings settings = read_settings(problem);
  ClientProblem client(problem.definition, settings, user_data);
  if (client.lacks_hessian())
    throw BadOption("eval_h gives no Hessian; set hessian_approximation to limited-memory");
  const std::size_t n = problem.definition.variables.lower.size();
  const std::size_t m = problem.definition.constraints.lower.size();
  Multipliers start;
  if (settings.options.warm_start)
    start = {copy_in(point.mult_g, m), copy_in(point.mult_x_L, n), copy_in(point.mult_x_U, n)};
  client.set_start(copy_in(point.x, n), std::move(start));

  const ipopt::Log log = open_log(settings);
  Options options = log.attach(settings.solver_options());
  if (settings.takes_differences() && options.hessian == Hessian::exact)
    options.hessian = Hessian::automatic;
  bool is_stopped = false;
  if (problem.intermediate != nullptr) {
    options.callback = [&](const Iterate& iterate) {
      is_stopped = is_stopped || !show_iterate(problem, client, iterate, user_data);
      return !is_stopped;
    };
  }
  const Result result = solve(client, options);
  log.finish(result);

  const Multipliers multipliers = client.translate(result.multipliers, result.bound_multipliers);
  copy_out(result.x, point.x);
  copy_out(result.constraints, point.g);
  copy_out({result.objective}, point.objective);
  copy_out(multipliers.constraints, point.mult_g);
  copy_out(multipliers.lower, point.mult_x_L);
  copy_out(multipliers.upper, point.mult_x_U);
  // Ipopt asks the callback before it tests a point, so a stop counts at the last one too.
  return is_stopped ? User_Requested_Stop : return_code(result.status, settings);
}

/// `count` is the length of the client's arrays, which matters only if it passes any.
bool is_wanted(std::initializer_list<const double*> outputs, int count, const Bounds& bounds) {
  if (std::ranges::count(outputs, nullptr) == std::ssize(outputs)) return false;
  if (count != std::ssize(bounds.lower))
    throw std::invalid_argument(fmt::format("an output has {} entries, and the problem needs {}",
                                            count, bounds.lower.size()));
  return true;
}

}  // namespace
}  // namespace nadir::c

using namespace nadir::c;

IpoptProblem CreateIpoptProblem(ipindex n, const ipnumber* x_L, const ipnumber* x_U, ipindex m,
                                const ipnumber* g_L, const ipnumber* g_U, ipindex nele_jac,
                                ipindex nele_hess, ipindex index_style, Eval_F_CB eval_f,
                                Eval_G_CB eval_g, Eval_Grad_F_CB eval_grad_f,
                                Eval_Jac_G_CB eval_jac_g, Eval_H_CB eval_h) {
  if (n < 0 || m < 0 || nele_jac < 0 || nele_hess < 0 || (m == 0 && nele_jac > 0)) return nullptr;
  if ((index_style != 0 && index_style != 1) || !eval_f || !eval_grad_f) return nullptr;
  if (n > 0 && (!x_L || !x_U)) return nullptr;
  if (m > 0 && (!g_L || !g_U || !eval_g || !eval_jac_g)) return nullptr;
  try {
    return new IpoptProblemInfo{{.variables = {copy_in(x_L, n), copy_in(x_U, n)},
                                 .constraints = {copy_in(g_L, m), copy_in(g_U, m)},
                                 .jacobian_entries = nele_jac,
                                 .hessian_entries = nele_hess,
                                 .first_index = index_style,
                                 .objective = eval_f,
                                 .constraint_values = eval_g,
                                 .gradient = eval_grad_f,
                                 .jacobian = eval_jac_g,
                                 .hessian = eval_h,
                                 .factors = {1, std::vector(n, 1.0), std::vector(m, 1.0)}}};
  } catch (const std::bad_alloc&) {
    return nullptr;
  }
}

void FreeIpoptProblem(IpoptProblem problem) { delete problem; }

bool AddIpoptStrOption(IpoptProblem problem, const char* keyword, const char* value) {
  return succeeds(problem, [&] { add_option(*problem, keyword, value); });
}

bool AddIpoptNumOption(IpoptProblem problem, const char* keyword, ipnumber value) {
  return succeeds(problem, [&] { add_option(*problem, keyword, fmt::to_string(value).c_str()); });
}

bool AddIpoptIntOption(IpoptProblem problem, const char* keyword, ipindex value) {
  return AddIpoptNumOption(problem, keyword, value);
}

bool OpenIpoptOutputFile(IpoptProblem problem, const char* file_name, int print_level) {
  return succeeds(problem, [&] {
    if (file_name == nullptr) throw std::invalid_argument("the name of the output file is NULL");
    add_option(*problem, "file_print_level", fmt::to_string(print_level).c_str());
    // Opening a log creates or empties its file, and throws if it cannot.
    const nadir::ipopt::Log emptied({.output_file = file_name});
    add_option(*problem, "output_file", file_name);
    add_option(*problem, "file_append", "yes");
  });
}

bool SetIpoptProblemScaling(IpoptProblem problem, ipnumber obj_scaling, const ipnumber* x_scaling,
                            const ipnumber* g_scaling) {
  return succeeds(problem, [&] {
    Factors& factors = problem->definition.factors;
    factors = {obj_scaling, copy_in(x_scaling, factors.variables.size(), 1),
               copy_in(g_scaling, factors.constraints.size(), 1)};
  });
}

bool SetIntermediateCallback(IpoptProblem problem, Intermediate_CB intermediate_cb) {
  return succeeds(problem, [&] { problem->intermediate = intermediate_cb; });
}

ApplicationReturnStatus IpoptSolve(IpoptProblem problem, ipnumber* x, ipnumber* g,
                                   ipnumber* obj_val, ipnumber* mult_g, ipnumber* mult_x_L,
                                   ipnumber* mult_x_U, UserDataPtr user_data) {
  const auto refuse = [problem](const char* reason, ApplicationReturnStatus code) {
    if (problem != nullptr) problem->iterate = nullptr;
    complain(reason);
    return code;
  };
  if (problem == nullptr || x == nullptr)
    return refuse("the IpoptProblem or its start is NULL", Invalid_Problem_Definition);
  try {
    return solve_into(*problem, {x, g, obj_val, mult_g, mult_x_L, mult_x_U}, user_data);
  } catch (const BadOption& error) {
    return refuse(error.what(), Invalid_Option);
  } catch (const std::invalid_argument& error) {
    return refuse(error.what(), Invalid_Problem_Definition);
  } catch (const std::bad_alloc&) {
    return refuse("memory ran out", Insufficient_Memory);
  } catch (const std::exception& error) {
    return refuse(error.what(), NonIpopt_Exception_Thrown);
  } catch (...) {
    return refuse("a callback threw an exception", NonIpopt_Exception_Thrown);
  }
}

bool GetIpoptCurrentIterate(IpoptProblem problem, bool scaled, ipindex n, ipnumber* x,
                            ipnumber* z_L, ipnumber* z_U, ipindex m, ipnumber* g,
                            ipnumber* lambda) {
  if (problem == nullptr || problem->iterate == nullptr) return false;
  return succeeds(problem, [&] {
    const CurrentIterate current(*problem->running, *problem->iterate, scaled);
    const Multipliers multipliers = current.multipliers();
    if (is_wanted({x, z_L, z_U}, n, problem->definition.variables)) {
      copy_out(current.x(), x);
      copy_out(multipliers.lower, z_L);
      copy_out(multipliers.upper, z_U);
    }
    if (is_wanted({g, lambda}, m, problem->definition.constraints)) {
      if (g != nullptr) copy_out(current.constraints(), g);
      copy_out(multipliers.constraints, lambda);
    }
  });
}

bool GetIpoptCurrentViolations(IpoptProblem problem, bool scaled, ipindex n,
                               ipnumber* x_L_violation, ipnumber* x_U_violation,
                               ipnumber* compl_x_L, ipnumber* compl_x_U, ipnumber* grad_lag_x,
                               ipindex m, ipnumber* nlp_constraint_violation, ipnumber* compl_g) {
  if (problem == nullptr || problem->iterate == nullptr) return false;
  return succeeds(problem, [&] {
    const CurrentIterate current(*problem->running, *problem->iterate, scaled);
    if (is_wanted({x_L_violation, x_U_violation, compl_x_L, compl_x_U, grad_lag_x}, n,
                  problem->definition.variables)) {
      const Violations found = current.of_variables();
      copy_out(found.below, x_L_violation);
      copy_out(found.above, x_U_violation);
      copy_out(found.lower_complementarity, compl_x_L);
      copy_out(found.upper_complementarity, compl_x_U);
      if (grad_lag_x != nullptr) copy_out(current.lagrangian_gradient(), grad_lag_x);
    }
    if (is_wanted({nlp_constraint_violation, compl_g}, m, problem->definition.constraints)) {
      const Violations found = current.of_constraints();
      copy_out(add(found.below, found.above), nlp_constraint_violation);
      copy_out(add(found.lower_complementarity, found.upper_complementarity), compl_g);
    }
  });
}

void GetIpoptVersion(int* major, int* minor, int* release) {
  if (major != nullptr) *major = IPOPT_VERSION_MAJOR;
  if (minor != nullptr) *minor = IPOPT_VERSION_MINOR;
  if (release != nullptr) *release = IPOPT_VERSION_RELEASE;
}
