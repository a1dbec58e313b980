#include "core/newton/method.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <stdexcept>

#include "fullspace/full_space_solver.hpp"
#include "linesearch/exact_penalty.hpp"
#include "linesearch/filter.hpp"
#include "nullspace/dense_lu.hpp"
#include "nullspace/null_space_solver.hpp"
#include "nullspace/sparse_lu.hpp"
#include "trustregion/inexact_newton.hpp"
#include "trustregion/preconditioners.hpp"

namespace nadir {
namespace {

/// Without a pattern, more variables than this get the limited-memory Hessian.
constexpr int kMostDenseVariables = 300;
/// The tightest tolerances that gradients from differences of values can meet.
constexpr double kToleranceWithoutGradients = 1e-6;
constexpr double kLooseToleranceWithoutGradients = 1e-4;

/// The dense LU takes Jacobians with at most this many places.
constexpr double kMostDensePlaces = 4e4;
/// A null-space step of fewer operations is always chosen: ordering a sparse matrix costs more.
constexpr double kCheapStep = 3e5;
/// The time of UMFPACK for each entry of J, in operations of a dense factorisation.
constexpr double kLuOverhead = 600;
/// Z may have this many entries, and a sparse factor the second number.
constexpr double kMostNullSpaceEntries = 2e8;
constexpr double kMostFactorEntries = 2e9;
/// method=filter takes no factor that costs more than so many steps of the conjugate gradients.
constexpr double kCgStepsPerFactor = 100;
/// For each entry of L: its value, its index, and its share of the fronts.
constexpr double kBytesPerFactorEntry = 16;

// Parts::shortest_search for the default, for method=direct and for method=filter.
constexpr double kShortestSearch = 1e-4;
constexpr double kShortestDirectSearch = 0.1;   // three halvings (Waltz et al., section 3.2)
constexpr double kShortestFilterSearch = 1e-6;  // twenty (Luksan et al., algorithm 1)

struct Size {
  double variables, constraints, entries;

  explicit Size(const Jacobian& jacobian)
      : variables(static_cast<double>(jacobian.cols())),
        constraints(static_cast<double>(jacobian.rows())),
        entries(static_cast<double>(jacobian.nonZeros())) {}
  [[nodiscard]] double freedom() const { return std::max(0.0, variables - constraints); }
  [[nodiscard]] bool dense() const { return variables * constraints <= kMostDensePlaces; }
};

std::unique_ptr<StepSolver> make_null_space(const Jacobian& jacobian, Index curved) {
  const Size size(jacobian);
  if (size.freedom() > kLargestDenseOrder ||
      size.freedom() * size.variables > kMostNullSpaceEntries)
    throw TooLarge{
        fmt::format("method=nullspace holds at most {} degrees of freedom and {:.0e} "
                    "entries of Z, and the model has {} and {:.3g}; use method=automatic",
                    kLargestDenseOrder, kMostNullSpaceEntries, size.freedom(),
                    size.freedom() * size.variables)};
  std::unique_ptr<BasisLu> lu;
  if (size.dense()) lu = std::make_unique<DenseLu>(jacobian.cols());
  if (!size.dense()) lu = std::make_unique<SparseLu>(jacobian);
  return std::make_unique<NullSpaceSolver>(jacobian, curved, std::move(lu));
}

void check_memory(const Ordering& ordering) {
  const double memory =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  if (ordering.entries > std::min(kMostFactorEntries, memory / kBytesPerFactorEntry))
    throw TooLarge{
        fmt::format("the sparse factor would have {:.3g} entries, more than fit in "
                    "memory; use hessian=lbfgs or method=cg, which do not factorise H",
                    ordering.entries)};
}

std::unique_ptr<StepSolver> make_full_space(const SymmetricMatrix& hessian,
                                            const Jacobian& jacobian,
                                            FullSpaceSolver::WrongInertia response) {
  auto solver = std::make_unique<FullSpaceSolver>(hessian, jacobian, response);
  check_memory(solver->ordering());
  return solver;
}

// A step of the conjugate gradients takes some four operations for each entry of H, J and x.
std::unique_ptr<StepSolver> make_full_space_if_cheap(const SymmetricMatrix& hessian,
                                                     const Jacobian& jacobian) {
  auto solver = std::make_unique<FullSpaceSolver>(hessian, jacobian);
  const auto entries =
      static_cast<double>(hessian.nonZeros() + jacobian.nonZeros() + jacobian.cols());
  if (solver->ordering().operations > kCgStepsPerFactor * 4 * entries) return nullptr;
  return solver;
}

void choose_iterative(const State& state, HessianSource& hessian, const Options& options,
                      Parts& parts) {
  const Index curved = state.form.curved;
  const SolverMaker make = [&jacobian = state.jacobian](const SymmetricMatrix& pattern) {
    return make_cheaper_solver(pattern, jacobian);
  };
  const SymmetricMatrix no_hessian(curved, curved);
  parts.projection = make(no_hessian);
  if (options.method == Method::filter) {
    InexactNewton::DirectMaker make_direct;
    if (hessian.is_explicit())
      make_direct = [&] {
        return make_full_space_if_cheap(hessian.model().matrix, state.jacobian);
      };
    parts.newton = std::make_unique<InexactNewton>(state.jacobian, curved, make(no_hessian),
                                                   std::move(make_direct));
    parts.lengthens = true;
    parts.acceptance = std::make_unique<Filter>(options.filter_size);
    parts.mu_formula = MuFormula::centrality;
    parts.restarts = true;
    parts.shortest_search = kShortestFilterSearch;
    return;
  }
  parts.mu_formula = MuFormula::monotone;
  if (options.preconditioner == Preconditioner::diagonal)
    parts.preconditioner = make_diagonal_preconditioner(curved, make);
  if (options.preconditioner == Preconditioner::cholesky)
    parts.preconditioner = make_cholesky_preconditioner(state.jacobian, curved, make);
}

void choose_factorising(const State& state, HessianSource& hessian, Method method, Parts& parts) {
  using enum FullSpaceSolver::WrongInertia;
  const SymmetricMatrix& pattern = hessian.model().matrix;
  // An active-set method needs the factors for its sensitivities.
  if (method == Method::automatic || is_active_set(method))
    parts.newton = make_cheaper_solver(pattern, state.jacobian);
  if (method == Method::nullspace) parts.newton = make_null_space(state.jacobian, pattern.cols());
  if (method == Method::fullspace) parts.newton = make_full_space(pattern, state.jacobian, shift);
  if (method == Method::direct) {
    parts.newton = make_full_space(pattern, state.jacobian, fail);
    parts.acceptance = std::make_unique<ExactPenalty>();
    parts.mu_formula = MuFormula::monotone;
  }
  if (hessian.limited_memory() != nullptr)
    parts.newton = make_low_rank_solver(*hessian.limited_memory(), std::move(parts.newton));
  parts.shows_inertia = hessian.is_explicit();
  parts.lengthens = method != Method::direct;
  parts.shortest_search = method == Method::direct ? kShortestDirectSearch : kShortestSearch;
}

}  // namespace

// Counts the operations of a null-space step: the LU of J, then Z, Z^T W Z and its Cholesky factor.
std::unique_ptr<StepSolver> make_cheaper_solver(const SymmetricMatrix& hessian,
                                                const Jacobian& jacobian) {
  const Size size(jacobian);
  const double freedom = size.freedom();
  const double basis = size.dense() ? size.constraints * (size.variables + size.entries / 2)
                                    : kLuOverhead * size.entries;
  const double null_space = basis + freedom * freedom * (freedom / 3 + size.constraints) +
                            freedom * (size.entries + 4 * static_cast<double>(hessian.nonZeros()));
  if (null_space <= kCheapStep) return make_null_space(jacobian, hessian.cols());
  auto full_space = std::make_unique<FullSpaceSolver>(hessian, jacobian);
  if (null_space < full_space->ordering().operations && freedom <= kLargestDenseOrder)
    return make_null_space(jacobian, hessian.cols());
  check_memory(full_space->ordering());
  return full_space;
}

Options resolve_options(Options options, const Shape& shape) {
  check_options(options);
  if (options.hessian == Hessian::exact && shape.derivatives != Derivatives::second)
    throw std::invalid_argument("hessian=exact needs a Problem with second derivatives");
  const bool small = shape.variables <= kMostDenseVariables;
  if (options.hessian == Hessian::automatic) {
    if (shape.derivatives == Derivatives::second) options.hessian = Hessian::exact;
    if (shape.derivatives == Derivatives::first)
      options.hessian = small || shape.hessian ? Hessian::differences : Hessian::lbfgs;
    if (shape.derivatives == Derivatives::none)
      options.hessian = small ? Hessian::bfgs : Hessian::lbfgs;
  }
  if (shape.derivatives == Derivatives::none) {
    options.tolerance = std::max(options.tolerance, kToleranceWithoutGradients);
    options.loose_tolerance = std::max(options.loose_tolerance, kLooseToleranceWithoutGradients);
  }

  if (options.preconditioner == Preconditioner::none) return options;
  if (options.hessian == Hessian::lbfgs ||
      (options.hessian == Hessian::differences && !shape.hessian))
    throw std::invalid_argument(
        "a preconditioner needs the entries of the Hessian, which neither hessian=lbfgs gives, nor "
        "hessian=differences without a pattern; use preconditioner=none");
  return options;
}

Parts choose_parts(const State& state, HessianSource& hessian, const Options& options) {
  Parts parts;
  if (options.method == Method::cg || options.method == Method::filter)
    choose_iterative(state, hessian, options, parts);
  else
    choose_factorising(state, hessian, options.method, parts);
  if (options.mu_rule == MuRule::monotone) parts.mu_formula = MuFormula::monotone;
  return parts;
}

}  // namespace nadir
