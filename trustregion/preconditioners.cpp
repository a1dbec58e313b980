#include "trustregion/preconditioners.hpp"

#include <Eigen/IterativeLinearSolvers>

namespace nadir {
namespace {

/// No diagonal entry of a preconditioner is below this share of the largest entry of H.
constexpr double kLeastDiagonalShare = 1e-6;

/// Lin and More's factorisation, which shifts the diagonal until it succeeds.
using IncompleteCholesky =
    Eigen::IncompleteCholesky<double, Eigen::Lower, Eigen::NaturalOrdering<int>>;

class DiagonalPreconditioner final : public StepSolver {
 public:
  explicit DiagonalPreconditioner(std::unique_ptr<StepSolver> inner) : inner_(std::move(inner)) {}

  Factors factorise(const NewtonSystem& system) override {
    positive_diagonal(system, diagonal_);
    ++factorisations;
    return inner_->factorise(
        {.diagonal = &diagonal_, .jacobian = system.jacobian, .weights = system.weights});
  }
  void solve(const Vector& a, const Vector& b, Vector& dx, Vector& dy, Accuracy accuracy) override {
    inner_->solve(a, b, dx, dy, accuracy);
  }

 private:
  std::unique_ptr<StepSolver> inner_;
  Vector diagonal_;
};

class JacobiPreconditioner final : public StepSolver {
 public:
  Factors factorise(const NewtonSystem& system) override {
    positive_diagonal(system, inverse_);
    inverse_ = inverse_.cwiseInverse();
    return Factors::modified;
  }
  void solve(const Vector& a, const Vector& /*b*/, Vector& dx, Vector& /*dy*/, Accuracy) override {
    dx = a.cwiseProduct(inverse_);
  }

 private:
  Vector inverse_;
};

// The lower triangle of W over the model's variables, with a positive diagonal.
SymmetricMatrix with_positive_diagonal(const NewtonSystem& system) {
  const SymmetricMatrix& hessian = system.hessian->matrix;
  Vector diagonal;
  positive_diagonal(system, diagonal);
  SymmetricMatrix lower = hessian.triangularView<Eigen::StrictlyLower>();
  lower += SymmetricMatrix(diagonal.head(hessian.cols()).asDiagonal());
  return lower;
}

/// Every row is A x + s = b, so the slacks and the multipliers can be eliminated.
class CondensedPreconditioner final : public StepSolver {
 public:
  Factors factorise(const NewtonSystem& system) override {
    const Index curved = system.hessian->matrix.cols();
    const Index slacks = system.jacobian->cols() - curved;
    inequalities_ = system.jacobian->leftCols(curved);
    slack_part_ = system.jacobian->rightCols(slacks);
    slack_compliance_ = system.diagonal->tail(slacks).cwiseInverse();
    stiffness_ = (slack_part_.cwiseAbs2() * slack_compliance_).cwiseInverse();
    const SymmetricMatrix penalty =
        inequalities_.transpose() * stiffness_.asDiagonal() * inequalities_;
    ++factorisations;
    cholesky_.compute(with_positive_diagonal(system) +
                      SymmetricMatrix(penalty.triangularView<Eigen::Lower>()));
    return cholesky_.info() == Eigen::Success ? Factors::definite : Factors::failed;
  }

  void solve(const Vector& a, const Vector& b, Vector& dx, Vector& dy, Accuracy) override {
    const Index curved = inequalities_.cols();
    const auto slack_side = a.tail(slack_part_.cols());
    dy = stiffness_.cwiseProduct(b - slack_part_ * slack_side.cwiseProduct(slack_compliance_));
    dx.head(curved) = cholesky_.solve(a.head(curved) + inequalities_.transpose() * dy);
    dy -= stiffness_.cwiseProduct(inequalities_ * dx.head(curved));
    dx.tail(slack_part_.cols()) =
        slack_compliance_.cwiseProduct(slack_side + slack_part_.transpose() * dy);
  }

 private:
  SymmetricMatrix inequalities_, slack_part_;  // by columns, though neither is symmetric
  Vector slack_compliance_, stiffness_;
  IncompleteCholesky cholesky_;
};

class ProductPreconditioner final : public StepSolver {
 public:
  explicit ProductPreconditioner(SolverMaker make) : make_(std::move(make)) {}

  // The factor keeps its largest entries, so the pattern of the product changes from call to call.
  Factors factorise(const NewtonSystem& system) override {
    const IncompleteCholesky cholesky(with_positive_diagonal(system));
    if (cholesky.info() != Eigen::Success) return Factors::failed;
    const SymmetricMatrix factor =
        cholesky.scalingS().cwiseInverse().asDiagonal() * cholesky.matrixL();
    product_.matrix = SymmetricMatrix(factor * factor.transpose()).triangularView<Eigen::Lower>();
    diagonal_ = *system.diagonal;
    diagonal_.head(factor.cols()).setZero();
    inner_ = make_(product_.matrix);
    factorisations += 2;
    return inner_->factorise({&product_, &diagonal_, system.jacobian, system.weights});
  }
  void solve(const Vector& a, const Vector& b, Vector& dx, Vector& dy, Accuracy accuracy) override {
    inner_->solve(a, b, dx, dy, accuracy);
  }

 private:
  SolverMaker make_;
  HessianOperator product_;
  Vector diagonal_;
  std::unique_ptr<StepSolver> inner_;
};

}  // namespace

void positive_diagonal(const NewtonSystem& system, Vector& diagonal) {
  const SymmetricMatrix& hessian = system.hessian->matrix;
  const double largest = max_norm(values(hessian));
  const double least = largest > 0 ? kLeastDiagonalShare * largest : 1;
  diagonal = *system.diagonal;
  for (Index j = 0; j < hessian.cols(); ++j)
    diagonal[j] = std::max(least, diagonal[j] + std::abs(hessian.coeff(j, j)));
}

std::unique_ptr<StepSolver> make_diagonal_preconditioner(Index curved, const SolverMaker& make) {
  return std::make_unique<DiagonalPreconditioner>(make(SymmetricMatrix(curved, curved)));
}

std::unique_ptr<StepSolver> make_jacobi_preconditioner() {
  return std::make_unique<JacobiPreconditioner>();
}

std::unique_ptr<StepSolver> make_cholesky_preconditioner(const Jacobian& pattern, Index curved,
                                                         SolverMaker make) {
  for (Index i = 0; i < pattern.rows(); ++i)
    if (const Jacobian::ReverseInnerIterator last(pattern, i); !last || last.col() < curved)
      return std::make_unique<ProductPreconditioner>(std::move(make));
  return std::make_unique<CondensedPreconditioner>();
}

}  // namespace nadir
