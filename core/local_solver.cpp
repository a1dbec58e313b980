#include "core/local_solver.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <new>
#include <optional>
#include <stdexcept>
#include <tuple>
#include <utility>

#include "core/form/fit_problem.hpp"
#include "core/inquiry.hpp"
#include "core/report/covariance.hpp"
#include "core/report/log.hpp"
#include "core/report/sensitivity.hpp"

namespace nadir {
namespace {

// `to` may go on with the entries that a rewrite has added.
void copy_start(std::span<const double> from, int size, Vector& to, const char* name) {
  if (std::ssize(from) != size)
    throw std::invalid_argument(fmt::format(
        "the start has {} entries in {}, and the problem needs {}", from.size(), name, size));
  std::ranges::copy(from, to.begin());
  if (!all_finite(to))
    throw std::invalid_argument(
        fmt::format("the start has an entry in {} that is not finite", name));
}

/// Whether an analysis that was made for one set of options serves for the other.
bool same_parts(const Options& one, const Options& other) {
  const auto parts = [](const Options& options) {
    return std::tie(options.method, options.hessian, options.preconditioner, options.mu_rule,
                    options.scaling, options.filter_size, options.threads);
  };
  return parts(one) == parts(other);
}

}  // namespace

/// The solver works on `user`, which is the problem or the engine's rewrite of it. The variables
/// and rows that a rewrite adds come last, and are cut from all that the caller sees.
struct LocalSolver::Workspace {
  explicit Workspace(Problem& source);

  void read_problem();
  const UserMultipliers* read_start(const Start& start);
  void attempt(const Start& start, const Deadline& deadline, Result& result);
  void hand_back(Result& result);
  Iterate for_user(Iterate iterate);

  std::unique_ptr<Problem> fit;  // stands in for a problem that gives residuals
  Problem& problem;
  Structure* structure;
  Counts counts;
  std::optional<UserProblem> user;
  std::optional<UserProblem> own;  // `problem` itself for the checker, where `user` is a rewrite
  Shape outline;                   // of `problem`
  std::optional<BoundRows> bound_rows;
  std::optional<TightRows> tight_rows;
  Options given, options;  // before and after resolve_options()
  std::optional<Inquiry> inquiry;
  UserMultipliers multipliers;
  std::vector<double> shown_multipliers, shown_bound_multipliers;
  /// The last answer for the added variables and rows, which a caller's warm start lacks.
  Result added;
};

LocalSolver::Workspace::Workspace(Problem& source)
    : fit(as_fit(source)),
      problem(fit ? *fit : source),
      structure(dynamic_cast<Structure*>(&problem)) {
  if (structure == nullptr) user.emplace(problem, problem.shape(), counts);
  outline = structure != nullptr ? structure->outline() : user->shape;
}

void LocalSolver::Workspace::read_problem() {
  problem.begin_solve();
  // A rewrite adds rows, which the active-set methods would refuse.
  const bool may_rewrite = structure != nullptr && options.method != Method::projection &&
                           options.method != Method::slqp;
  Problem* rewritten = may_rewrite ? structure->rewritten() : nullptr;
  Problem& solved = rewritten != nullptr ? *rewritten : problem;
  if (!user || &user->problem != &solved) {
    inquiry.reset();
    bound_rows.reset();
    added = {};
    user.emplace(solved, solved.shape(), counts);
    own.reset();
    if (rewritten != nullptr) own.emplace(problem, outline, counts);
  }
  user->begin_solve();
  if (own) own->begin_solve();
  if (bound_rows) return;
  bound_rows.emplace(*user, outline);
  tight_rows.emplace(*user, outline);
}

// Sets user->x, and returns the multipliers to start from, if any.
const UserMultipliers* LocalSolver::Workspace::read_start(const Start& start) {
  if (!start.x.empty()) {
    copy_start(start.x, outline.variables, user->x, "x");
    if (&user->problem != &problem) user->structure->complete_point(as_span(user->x));
  }
  if (!start.warm && !options.warm_start) return nullptr;
  Vector& of_rows = multipliers.constraints;
  Vector& of_bounds = multipliers.bounds;
  of_rows = Vector::Zero(user->shape.constraints);
  of_bounds = Vector::Zero(user->shape.variables);
  if (start.warm) {
    copy_start(start.multipliers, outline.constraints, of_rows, "multipliers");
    copy_start(start.bound_multipliers, outline.variables, of_bounds, "bound_multipliers");
    std::ranges::copy(added.multipliers, of_rows.begin() + outline.constraints);
    std::ranges::copy(added.bound_multipliers, of_bounds.begin() + outline.variables);
  } else {
    user->problem.start_multipliers(as_span(of_rows), as_span(of_bounds));
    if (!all_finite(of_rows) || !all_finite(of_bounds))
      throw std::invalid_argument("a starting multiplier is not finite");
  }
  bound_rows->take_multipliers(of_rows, of_bounds);
  tight_rows->take_multipliers(of_rows);
  return &multipliers;
}

// Puts a result in the terms of the problem as the user wrote it.
void LocalSolver::Workspace::hand_back(Result& result) {
  tight_rows->give_multipliers(result.multipliers, result.bound_multipliers);
  bound_rows->give_multipliers(result.multipliers, result.bound_multipliers);
  if (!own) return;
  const auto& [of_rows, of_bounds] = inquiry->claim().multipliers;
  added.multipliers.assign(of_rows.begin() + outline.constraints, of_rows.end());
  added.bound_multipliers.assign(of_bounds.begin() + outline.variables, of_bounds.end());
}

Iterate LocalSolver::Workspace::for_user(Iterate iterate) {
  shown_multipliers.assign(iterate.multipliers.begin(), iterate.multipliers.end());
  shown_bound_multipliers.assign(iterate.bound_multipliers.begin(),
                                 iterate.bound_multipliers.end());
  tight_rows->give_multipliers(shown_multipliers, shown_bound_multipliers);
  bound_rows->give_multipliers(shown_multipliers, shown_bound_multipliers);
  iterate.x = iterate.x.first(outline.variables);
  iterate.multipliers = std::span(shown_multipliers).first(outline.constraints);
  iterate.bound_multipliers = std::span(shown_bound_multipliers).first(outline.variables);
  return iterate;
}

void LocalSolver::Workspace::attempt(const Start& start, const Deadline& deadline, Result& result) {
  // A function may be undefined just where a row fixes its variable, as x ln x is at 0. The barrier
  // can still approach that point, so the row then stays a row.
  for (const bool may_fix : {true, false}) {
    read_problem();
    bool has_fixed = bound_rows->absorb(may_fix);
    has_fixed = tight_rows->absorb(may_fix) || has_fixed;
    const UserMultipliers* warm = read_start(start);
    if (own) {
      own->variable_bounds.lower = user->variable_bounds.lower.head(outline.variables);
      own->variable_bounds.upper = user->variable_bounds.upper.head(outline.variables);
    }
    if (!inquiry) inquiry.emplace(*user, own ? *own : *user, given, options, counts);
    if (start.sequel != Sequel::resumed || !inquiry->resume(deadline, result))
      inquiry->solve(warm, start.sequel != Sequel::none, deadline, result);
    if (result.status != Status::undefined || !has_fixed) break;
    counts = {};
  }
  hand_back(result);
}

LocalSolver::LocalSolver(Problem& problem, Options options)
    : workspace_(std::make_unique<Workspace>(problem)) {
  set_options(std::move(options));
}

LocalSolver::~LocalSolver() = default;

void LocalSolver::set_options(Options options) {
  Options given = options;
  options = with_table(resolve_options(std::move(options), workspace_->outline));
  if (options.callback) {
    options.callback = [callback = std::move(options.callback),
                        workspace = workspace_.get()](const Iterate& iterate) {
      return callback(workspace->for_user(iterate));
    };
  }
  if (!same_parts(given, workspace_->given)) workspace_->inquiry.reset();
  workspace_->given = std::move(given);
  workspace_->options = std::move(options);
}

void LocalSolver::solve(const Start& start, const Deadline& deadline, Result& result) {
  Workspace& workspace = *workspace_;
  const Shape& outline = workspace.outline;
  workspace.counts = {};
  result.objective = result.violation = result.stationarity = result.lowest_curvature = kUnknown;
  result.second_order_checked = false;
  result.iterations = 0;
  result.notes.clear();
  result.violated.clear();
  result.minima.clear();
  result.owner = outline.owner;
  result.lifetime = outline.lifetime;
  const auto refuse = [&](std::string reason) {
    workspace.inquiry.reset();
    result.status = Status::too_large;
    result.message = std::move(reason);
    result.x.assign(outline.variables, 0);
    result.bound_multipliers.assign(outline.variables, 0);
    result.constraints.assign(outline.constraints, kUnknown);
    result.multipliers.assign(outline.constraints, 0);
    std::vector<double> lower(outline.variables, -kInfinity);
    std::vector<double> upper(outline.variables, kInfinity);
    workspace.problem.variable_bounds(lower, upper);
    workspace.problem.start(result.x);
    for (int j = 0; j < outline.variables; ++j)
      result.x[j] = std::min(std::max(result.x[j], lower[j]), upper[j]);
  };
  try {
    workspace.attempt(start, deadline, result);
  } catch (const TooLarge& refusal) {
    refuse(refusal.reason);
  } catch (const std::bad_alloc&) {
    refuse("memory ran out; hessian=lbfgs and method=cg need the least");
  }
  if (workspace.structure != nullptr) {
    const std::span<const double> parameters = workspace.structure->parameters();
    result.parameters.assign(parameters.begin(), parameters.end());
  }
  result.counts = workspace.counts;
  result.seconds = deadline.elapsed();
}

std::vector<double> LocalSolver::variable_units() const {
  const int count = workspace_->outline.variables;
  if (!workspace_->inquiry) return std::vector<double>(count, 1);
  const Vector& units = workspace_->inquiry->claim().units;
  return {units.begin(), units.begin() + count};
}

Sensitivity LocalSolver::sensitivity(int parameter) {
  Sensitivity sensitivity =
      find_sensitivity(workspace_->inquiry->factors(), workspace_->bound_rows->holding(),
                       *workspace_->tight_rows, parameter);
  sensitivity.x.resize(workspace_->outline.variables);
  sensitivity.multipliers.resize(workspace_->outline.constraints);
  return sensitivity;
}

Covariance LocalSolver::covariance(std::span<const int> variables, Estimator estimator) {
  return find_covariance(workspace_->inquiry->factors(), variables, estimator);
}

}  // namespace nadir
