#include "fullspace/full_space_solver.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace nadir {
namespace {

constexpr double kDeficientRegularisation = 1e-10;
constexpr double kPivotedGrowth = 1e6;
constexpr double kStrictGrowth = 1e2;

// Residuals, relative to the right side.
constexpr double kGoodResidual = 1e-9;
constexpr double kTolerableResidual = 1e-6;
constexpr int kMostRefinements = 6;

// A dependence of rows makes the solution this large, and leaves a relative residual this small.
// A row belongs to it with this share of the largest entry.
constexpr double kSingularGrowth = 1e5;
constexpr double kNullResidual = 1e-12;
constexpr double kDependentShare = 1e-4;

// The search for a shift follows Waechter and Biegler (2006), algorithm IC.
constexpr double kFirstShift = 1e-4;
constexpr double kShiftFall = 1.0 / 3;
constexpr double kShiftRise = 8;
constexpr double kFirstShiftRise = 100;
constexpr double kLeastShift = 1e-20;
constexpr double kLargestShift = 1e40;

constexpr InverseIteration::Effort kQuickSearch{.most_steps = 2, .least_gain = 0.1};
constexpr InverseIteration::Effort kThoroughSearch{.most_steps = 40, .least_gain = 1e-3};

}  // namespace

FullSpaceSolver::FullSpaceSolver(const SymmetricMatrix& hessian, const Jacobian& jacobian,
                                 WrongInertia response)
    : response_(response),
      curved_(hessian.cols()),
      matrix_(hessian, jacobian),
      right_side_(matrix_.upper().cols()),
      solution_(right_side_.size()),
      residual_(right_side_.size()),
      candidate_(right_side_.size()) {}

// Factorises with this shift, and says whether the inertia is right.
bool FullSpaceSolver::try_shift(double shift) {
  const Index constraints = system_.jacobian->rows();
  shift_ = shift;
  factorised_ = false;
  matrix_.assemble(system_, shift);
  while (true) {
    matrix_.regularise(0, rank_deficient_ ? kDeficientRegularisation : 0);
    const double growth = strict_ ? kStrictGrowth : kPivotedGrowth;
    if (!ldl_) ldl_ = std::make_unique<MultifrontalLdl>(matrix_.upper(), growth);
    ++factorisations;
    const Inertia inertia = ldl_->factorise(matrix_.upper(), constraints);
    if (inertia.negative >= constraints)
      return factorised_ = inertia.negative == constraints && !inertia.singular;
    // Too few negative pivots come from dependent rows or from rounding, and no shift mends that.
    if (!rank_deficient_)
      rank_deficient_ = true;
    else if (inertia.singular || !take_more_care())
      return false;
  }
}

bool FullSpaceSolver::find_shift(double first) {
  const double rise = last_shift_ == 0 && !system_.nearly_stationary ? kFirstShiftRise : kShiftRise;
  double shift = first;
  for (; shift < kLargestShift && !system_.deadline.passed(); shift *= rise) {
    if (!try_shift(shift)) continue;
    last_shift_ = shift;
    return true;
  }
  return false;
}

Factors FullSpaceSolver::factorise(const NewtonSystem& system) {
  system_ = system;
  if (try_shift(0)) return Factors::definite;
  if (response_ == WrongInertia::fail && !system.nearly_stationary) return Factors::failed;
  double first = last_shift_ == 0 ? kFirstShift : std::max(kLeastShift, kShiftFall * last_shift_);
  // Success with a shift of at most `flat` proves that no curvature is below -flat.
  if (system.nearly_stationary) first = std::min(first, std::max(kLeastShift, system.flat));
  return find_shift(first) ? Factors::modified : Factors::failed;
}

bool FullSpaceSolver::take_more_care() {
  if (std::exchange(strict_, true)) return false;
  ldl_.reset();
  return true;
}

// Iterative refinement against the system without regularisation. Returns the relative residual.
double FullSpaceSolver::refine() {
  const double size = max_norm(right_side_);
  if (size == 0) return 0;
  matrix_.residual(right_side_, solution_, residual_);
  double error = all_finite(residual_) ? max_norm(residual_) / size : kInfinity;
  for (int step = 0; step < kMostRefinements && error > kGoodResidual; ++step) {
    ldl_->solve(residual_);
    candidate_ = solution_ + residual_;
    matrix_.residual(right_side_, candidate_, residual_);
    const double next = max_norm(residual_) / size;
    if (!(next < error / 2)) break;
    solution_.swap(candidate_);
    error = next;
  }
  return error;
}

// After a change of care, which may reveal another inertia.
bool FullSpaceSolver::refactorise() {
  return try_shift(shift_) || find_shift(std::max(kShiftRise * shift_, system_.flat + kLeastShift));
}

// Returns the relative residual, or 0 where that needs no measuring.
double FullSpaceSolver::solve_packed(const Vector& a, const Vector& b, Accuracy accuracy) {
  if (!factorised_) {
    solution_.setConstant(kUnknown);
    return 0;
  }
  matrix_.pack(a, b, right_side_);
  solution_ = right_side_;
  ldl_->solve(solution_);
  // Without constraints the matrix is positive definite, and its factors are stable.
  return accuracy == Accuracy::rough || b.size() == 0 ? 0 : refine();
}

void FullSpaceSolver::solve(const Vector& a, const Vector& b, Vector& dx, Vector& dy,
                            Accuracy accuracy) {
  const auto is_poor = [&] {
    return solve_packed(a, b, accuracy) > kTolerableResidual && accuracy == Accuracy::assured;
  };
  bool poor = is_poor();
  for (; poor && take_more_care(); poor = is_poor()) refactorise();
  // Pivoting cannot mend dependent rows. Regularisation can, but spoils a system that is merely
  // ill-conditioned, so it stays only if it works.
  if (poor && !rank_deficient_ && may_regularise_) {
    rank_deficient_ = true;
    if (!refactorise() || is_poor()) {
      rank_deficient_ = may_regularise_ = false;
      refactorise();
      solve_packed(a, b, accuracy);
    }
  }
  matrix_.unpack(solution_, a, dx, dy);
}

// Inverse iteration for a null vector (0, y) of the system, for which J^T y = 0.
std::vector<int> FullSpaceSolver::dependent_rows() {
  if (!factorised_ || system_.jacobian->rows() == 0) return {};
  const auto rows = std::span(ordering().position).subspan(curved_);
  right_side_.setZero();
  solution_.setZero();
  for (const int k : rows) solution_[k] = std::sin(k + 1);  // any vector without a pattern
  for (int round = 0; round < 2; ++round) {
    ldl_->solve(solution_);
    const double growth = max_norm(solution_);
    if (!(growth > kSingularGrowth)) return {};
    solution_ /= growth;
  }
  matrix_.residual(right_side_, solution_, residual_);
  std::vector<int> dependent;
  if (!(max_norm(residual_) <= kNullResidual)) return dependent;
  for (int i = 0; i < std::ssize(rows); ++i)
    if (std::abs(solution_[rows[i]]) > kDependentShare) dependent.push_back(i);
  return dependent;
}

double FullSpaceSolver::negative_curvature(Vector& direction) {
  if (!inverse_iteration_)
    inverse_iteration_ =
        std::make_unique<InverseIteration>(direction.size(), system_.jacobian->rows(), curved_);
  const bool thorough = system_.nearly_stationary && shift_ > system_.flat;
  return inverse_iteration_->lowest(system_, *this, thorough ? kThoroughSearch : kQuickSearch,
                                    direction);
}

}  // namespace nadir
