// The parts that make the one loop into each method.
#pragma once

#include <memory>
#include <nadir/options.hpp>

#include "core/newton/hessian_source.hpp"
#include "core/options/options_check.hpp"

namespace nadir {

/// Settles the Hessian and the tolerances for this shape. Throws std::invalid_argument for options
/// that contradict it or each other.
Options resolve_options(Options options, const Shape& shape);

/// The null-space solver or the sparse factorisation, whichever needs fewer operations.
std::unique_ptr<StepSolver> make_cheaper_solver(const SymmetricMatrix& hessian,
                                                const Jacobian& jacobian);

enum class MuFormula : std::uint8_t {
  probe,       ///< Mehrotra's, from a step that aims at mu = 0.
  centrality,  ///< Formula (19) of Luksan, Matonoha and Vlcek, unless there are definite factors.
  monotone,    ///< Lowered once its barrier problem is solved.
};

struct Parts {
  /// Gives the Newton step. Null where the trust region takes every step.
  std::unique_ptr<StepSolver> newton;
  /// Solves exactly with a diagonal for W. Null where `newton` does that too.
  std::unique_ptr<StepSolver> projection;
  /// For the trust region's conjugate gradients. Null for the projection alone.
  std::unique_ptr<StepSolver> preconditioner;
  /// Null for the augmented Lagrangian.
  std::unique_ptr<Acceptance> acceptance;
  MuFormula mu_formula = MuFormula::probe;
  /// Whether the factors of `newton` show the inertia of the true Hessian.
  bool shows_inertia = false;
  /// Whether a step that does not descend is replaced by a rough solve's.
  bool restarts = false;
  /// Whether a unit step that does better than its model is tried at greater lengths.
  bool lengthens = false;
  /// The line search gives way to the trust region below this fraction of its first trial.
  double shortest_search = 0;

  [[nodiscard]] StepSolver& projector() const { return projection ? *projection : *newton; }
};

/// Throws TooLarge if the method cannot hold a problem of this size.
Parts choose_parts(const State& state, HessianSource& hessian, const Options& options);

}  // namespace nadir
