// Stand-ins for W in the projected conjugate gradients (Hei, Nocedal and Waltz, 2006, section 5).
#pragma once

#include <functional>
#include <memory>

#include "algebra/step_solver.hpp"

namespace nadir {

/// Makes an exact solver for the constraint preconditioner [D J^T; J 0], given the pattern of D.
using SolverMaker = std::function<std::unique_ptr<StepSolver>(const SymmetricMatrix& pattern)>;

/// D is the diagonal of W, made positive.
std::unique_ptr<StepSolver> make_diagonal_preconditioner(Index curved, const SolverMaker& make);

/// The same where there are no rows. A Hessian with no entries makes D the identity.
std::unique_ptr<StepSolver> make_jacobi_preconditioner();

/// Without equalities, an incomplete Cholesky factor of H + A^T D_s A, their matrix (12). With
/// them, the product D_x of the incomplete factors of H goes into their system (9).
std::unique_ptr<StepSolver> make_cholesky_preconditioner(const Jacobian& pattern, Index curved,
                                                         SolverMaker make);

/// |diagonal of W|, and no entry of the model's variables far below the largest of H.
void positive_diagonal(const NewtonSystem& system, Vector& diagonal);

}  // namespace nadir
