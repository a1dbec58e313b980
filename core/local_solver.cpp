#include "core/local_solver.hpp"

#include <fmt/format.h>

#include <new>
#include <stdexcept>
#include <utility>

#include "core/report/covariance.hpp"
#include "core/report/log.hpp"
#include "core/report/report.hpp"

namespace nadir {
namespace {

void copy_start(std::span<const double> from, Vector& to, const char* name) {
  if (std::ssize(from) != to.size())
    throw std::invalid_argument(fmt::format(
        "the start has {} entries in {}, and the problem needs {}", from.size(), name, to.size()));
  to = Eigen::Map<const Vector>(from.data(), to.size());
  if (!all_finite(to))
    throw std::invalid_argument(
        fmt::format("the start has an entry in {} that is not finite", name));
}

}  // namespace

struct LocalSolver::Workspace {
  explicit Workspace(Problem& problem) : user(problem, counts) {}

  const UserMultipliers* read_start(const Start& start);
  void attempt(const Start& start, const Deadline& deadline, Result& result);

  Counts counts;
  UserProblem user;
  Options options;
  std::unique_ptr<Phases> phases;
  UserMultipliers multipliers;
};

// Sets user.x, and returns the multipliers to start from, if any.
const UserMultipliers* LocalSolver::Workspace::read_start(const Start& start) {
  if (!start.x.empty()) copy_start(start.x, user.x, "x");
  if (!start.warm && !options.warm_start) return nullptr;
  multipliers.constraints.setZero(user.shape.constraints);
  multipliers.bounds.setZero(user.shape.variables);
  if (start.warm) {
    copy_start(start.multipliers, multipliers.constraints, "multipliers");
    copy_start(start.bound_multipliers, multipliers.bounds, "bound_multipliers");
    return &multipliers;
  }
  user.problem.start_multipliers(as_span(multipliers.constraints), as_span(multipliers.bounds));
  if (!all_finite(multipliers.constraints) || !all_finite(multipliers.bounds))
    throw std::invalid_argument("a starting multiplier is not finite");
  return &multipliers;
}

void LocalSolver::Workspace::attempt(const Start& start, const Deadline& deadline, Result& result) {
  const UserMultipliers* warm = read_start(start);
  if (phases && !phases->form.still_fits()) phases.reset();
  if (!phases) phases = std::make_unique<Phases>(user, options, counts);
  result.status = phases->solve(warm, deadline);
  report_point(*phases, options, result);
  explain(*phases, options, result);
}

LocalSolver::LocalSolver(Problem& problem, Options options)
    : workspace_(std::make_unique<Workspace>(problem)) {
  set_options(std::move(options));
}

LocalSolver::~LocalSolver() = default;

void LocalSolver::set_options(Options options) {
  workspace_->options = with_table(resolve_options(std::move(options), workspace_->user.shape));
  workspace_->phases.reset();
}

Result LocalSolver::solve(const Start& start, const Deadline& deadline) {
  UserProblem& user = workspace_->user;
  workspace_->counts = {};
  user.begin_solve();
  Result result{.objective = kUnknown,
                .multipliers = std::vector<double>(user.shape.constraints),
                .bound_multipliers = std::vector<double>(user.shape.variables),
                .violation = kUnknown,
                .stationarity = kUnknown,
                .lowest_curvature = kUnknown,
                .owner = user.shape.owner};
  const auto refuse = [&](std::string reason) {
    workspace_->phases.reset();
    result.status = Status::too_large;
    result.message = std::move(reason);
    const Vector x =
        user.x.cwiseMax(user.variable_bounds.lower).cwiseMin(user.variable_bounds.upper);
    result.x.assign(x.begin(), x.end());
    result.constraints.assign(user.shape.constraints, kUnknown);
  };
  try {
    workspace_->attempt(start, deadline, result);
  } catch (const TooLarge& refusal) {
    refuse(refusal.reason);
  } catch (const std::bad_alloc&) {
    refuse("memory ran out; hessian=lbfgs and method=cg need the least");
  }
  result.counts = workspace_->counts;
  result.seconds = deadline.elapsed();
  return result;
}

std::vector<double> LocalSolver::variable_units() const {
  std::vector<double> units(workspace_->user.shape.variables, 1);
  if (!workspace_->phases) return units;
  const StandardForm& form = workspace_->phases->form;
  for (Index j = 0; j < form.curved; ++j) units[form.user_variables[j]] /= form.variable_scales[j];
  return units;
}

Sensitivity LocalSolver::sensitivity(int parameter) {
  return find_sensitivity(*workspace_->phases, parameter);
}

Covariance LocalSolver::covariance(std::span<const int> variables, Estimator estimator) {
  return find_covariance(*workspace_->phases, variables, estimator);
}

}  // namespace nadir
