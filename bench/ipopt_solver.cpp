#include "bench/ipopt_solver.hpp"

#include <IpIpoptApplication.hpp>
#include <IpIpoptData.hpp>
#include <IpTNLP.hpp>
#include <algorithm>
#include <cmath>
#include <nadir/options.hpp>
#include <stdexcept>

namespace nadir::bench {
namespace {

/// The barrier parameter and the distance from the bounds at which a warm start begins.
constexpr double kIpoptWarmMu = 1e-6;
constexpr double kIpoptWarmPush = 1e-9;

bool is_finite(Problem::Input values) {
  return std::ranges::all_of(values, [](double value) { return std::isfinite(value); });
}

}  // namespace

// Ipopt minimises sense * f, with the Lagrangian sense * f + lambda^T c.
class Adapter final : public Ipopt::TNLP {
 public:
  explicit Adapter(Problem& problem)
      : problem_(problem),
        shape_(problem.shape()),
        sense_(shape_.maximize ? -1 : 1),
        n_(shape_.variables),
        m_(shape_.constraints) {}

  bool get_nlp_info(int& n, int& m, int& jacobian, int& hessian, IndexStyleEnum& style) override {
    n = shape_.variables;
    m = shape_.constraints;
    jacobian = static_cast<int>(shape_.jacobian.value().size());
    hessian = static_cast<int>(shape_.hessian.value().size());
    style = C_STYLE;
    return true;
  }

  bool get_bounds_info(int, double* lower, double* upper, int, double* row_lower,
                       double* row_upper) override {
    problem_.begin_solve();
    std::fill_n(lower, n_, -infinity);
    std::fill_n(upper, n_, infinity);
    std::fill_n(row_lower, m_, 0);
    std::fill_n(row_upper, m_, 0);
    problem_.variable_bounds({lower, n_}, {upper, n_});
    problem_.constraint_bounds({row_lower, m_}, {row_upper, m_});
    return true;
  }

  bool get_starting_point(int, bool, double* x, bool warm, double* lower, double* upper, int, bool,
                          double* lambda) override {
    if (!warm) {
      std::fill_n(x, n_, 0);
      problem_.start({x, n_});
      return true;
    }
    std::ranges::copy(result.x, x);
    std::ranges::copy(lower_multipliers_, lower);
    std::ranges::copy(upper_multipliers_, upper);
    for (std::size_t i = 0; i < m_; ++i) lambda[i] = -sense_ * result.multipliers[i];
    return true;
  }

  bool eval_f(int, const double* x, bool, double& value) override {
    value = sense_ * problem_.objective({x, n_});
    return std::isfinite(value);
  }

  bool eval_grad_f(int, const double* x, bool, double* values) override {
    problem_.gradient({x, n_}, {values, n_});
    for (std::size_t j = 0; j < n_; ++j) values[j] *= sense_;
    return is_finite({values, n_});
  }

  bool eval_g(int, const double* x, bool, int, double* values) override {
    if (m_ > 0) problem_.constraints({x, n_}, {values, m_});
    return is_finite({values, m_});
  }

  bool eval_jac_g(int, const double* x, bool, int, int, int* rows, int* columns,
                  double* values) override {
    if (values == nullptr) return write_pattern(*shape_.jacobian, rows, columns);
    const Problem::Output output(values, shape_.jacobian->size());
    if (!output.empty()) problem_.jacobian({x, n_}, output);
    return is_finite(output);
  }

  bool eval_h(int, const double* x, bool, double weight, int, const double* lambda, bool, int,
              int* rows, int* columns, double* values) override {
    if (values == nullptr) return write_pattern(*shape_.hessian, rows, columns);
    const Problem::Output output(values, shape_.hessian->size());
    if (!output.empty()) problem_.hessian({x, n_}, sense_ * weight, {lambda, m_}, output);
    return is_finite(output);
  }

  void finalize_solution(Ipopt::SolverReturn status, int, const double* x, const double* lower,
                         const double* upper, int, const double*, const double* lambda,
                         double objective, const Ipopt::IpoptData* data,
                         Ipopt::IpoptCalculatedQuantities*) override {
    result.status = Status::stalled;
    if (status == Ipopt::SUCCESS || status == Ipopt::FEASIBLE_POINT_FOUND)
      result.status = Status::optimal;
    if (status == Ipopt::STOP_AT_ACCEPTABLE_POINT) result.status = Status::loosely_optimal;
    if (status == Ipopt::LOCAL_INFEASIBILITY) result.status = Status::infeasible;
    if (status == Ipopt::DIVERGING_ITERATES) result.status = Status::unbounded;
    if (status == Ipopt::MAXITER_EXCEEDED) result.status = Status::iteration_limit;
    result.objective = sense_ * objective;
    result.iterations = data == nullptr ? 0 : data->iter_count();
    result.owner = shape_.owner;
    result.lifetime = shape_.lifetime;
    result.x.assign(x, x + n_);
    lower_multipliers_.assign(lower, lower + n_);
    upper_multipliers_.assign(upper, upper + n_);
    result.multipliers.resize(m_);
    result.bound_multipliers.resize(n_);
    for (std::size_t i = 0; i < m_; ++i) result.multipliers[i] = -sense_ * lambda[i];
    for (std::size_t j = 0; j < n_; ++j)
      result.bound_multipliers[j] = sense_ * (lower[j] - upper[j]);
  }

  Result result;

 private:
  static bool write_pattern(const std::vector<Entry>& entries, int* rows, int* columns) {
    std::ranges::transform(entries, rows, &Entry::row);
    std::ranges::transform(entries, columns, &Entry::column);
    return true;
  }

  Problem& problem_;
  Shape shape_;
  double sense_;
  std::size_t n_, m_;
  std::vector<double> lower_multipliers_, upper_multipliers_;
};

struct IpoptSolver::State {
  explicit State(Problem& problem) : adapter(new Adapter(problem)), owner(adapter) {}

  Ipopt::SmartPtr<Ipopt::IpoptApplication> application = IpoptApplicationFactory();
  Adapter* adapter;
  Ipopt::SmartPtr<Ipopt::TNLP> owner;
  int solves = 0;
};

std::string_view ipopt_version() { return IPOPT_VERSION; }

IpoptSolver::IpoptSolver(Problem& problem, MumpsReserve reserve)
    : state_(std::make_unique<State>(problem)) {
  Ipopt::OptionsList& options = *state_->application->Options();
  options.SetIntegerValue("print_level", 0);
  options.SetStringValue("sb", "yes");
  options.SetNumericValue("tol", Options{}.tolerance);
  options.SetIntegerValue("mumps_mem_percent", static_cast<int>(reserve));
  if (state_->application->Initialize("") != Ipopt::Solve_Succeeded)
    throw std::runtime_error("Ipopt refused its options");
}

IpoptSolver::~IpoptSolver() = default;

Result IpoptSolver::solve() {
  auto& [application, adapter, owner, solves] = *state_;
  if (solves == 1) {
    Ipopt::OptionsList& options = *application->Options();
    options.SetStringValue("warm_start_init_point", "yes");
    options.SetNumericValue("mu_init", kIpoptWarmMu);
    for (const char* name :
         {"warm_start_bound_push", "warm_start_slack_bound_push", "warm_start_mult_bound_push"})
      options.SetNumericValue(name, kIpoptWarmPush);
  }
  if (solves++ == 0)
    application->OptimizeTNLP(owner);
  else
    application->ReOptimizeTNLP(owner);
  return adapter->result;
}

}  // namespace nadir::bench
