#include "fullspace/full_space_solver.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace nadir {
namespace {

// Bounds on the entries of L. The usual one is Ipopt's with MUMPS; a poor solve calls for the
// strict.
constexpr double kUsualGrowth = 1e6;
constexpr double kStrictGrowth = 1e2;
// Pivoting::weight for a square system. One with up to kNearlySquare degrees of freedom gets it
// only after trouble, because the basis that the pairs imply can be ill-conditioned and spoil the
// inertia.
constexpr int kNearlySquare = 20;
constexpr double kPairingWeight = 1e-14;
/// Pivoting::regularisation, once rows of J have proved dependent.
constexpr double kRegularisation = 1e-13;

// Iterative refinement ends at the first of these residuals, relative to the right side, or after
// kMostRefinements steps. A solve that ends above the second is poor.
constexpr double kGoodResidual = 1e-8;
constexpr double kTolerableResidual = 1e-6;
constexpr int kMostRefinements = 6;
/// A solution this many times as large as the right side shows that the system is singular.
constexpr double kSingularRatio = 1e10;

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

}  // namespace

FullSpaceSolver::FullSpaceSolver(const SymmetricMatrix& hessian, const Jacobian& jacobian,
                                 WrongInertia response)
    : response_(response),
      curved_(hessian.cols()),
      matrix_(hessian, jacobian),
      right_side_(curved_ + jacobian.rows()),
      solution_(right_side_.size()),
      residual_(right_side_.size()) {}

Pivoting FullSpaceSolver::pivoting() const {
  return {.largest_growth = care_.strict ? kStrictGrowth : kUsualGrowth,
          .weight = matrix_.freedom() <= (care_.dependent ? kNearlySquare : 0) ? kPairingWeight : 1,
          .regularisation = care_.dependent ? kRegularisation : 0,
          .negligible = care_.dependent ? kCancelled : 0};
}

// Factorises with this shift, and says whether the inertia is right.
bool FullSpaceSolver::try_shift(double shift) {
  const Index constraints = system_.jacobian->rows();
  shift_ = shift;
  const bool had_factors = std::exchange(factorised_, false);
  if (!ldl_) {
    AssemblyTree tree = matrix_.lay_out();
    ldl_ = std::make_unique<MultifrontalLdl>(std::move(tree), matrix_.scaled().lower);
  }
  // The matrix of a quadratic program repeats while the same bounds are held.
  if (!matrix_.assemble(system_, shift) && had_factors && pivoting_ == pivoting())
    return factorised_ = true;
  while (true) {
    ++factorisations;
    pivoting_ = pivoting();
    const Inertia inertia = ldl_->factorise(matrix_.scaled(), pivoting_, system_.threads);
    if (inertia.congested && take_care(care_.dependent)) continue;
    if (inertia.indefinite) return false;
    left_out_.clear();
    if (care_.dependent) ldl_->list_left_out(left_out_);
    if (inertia.negative >= constraints)
      return factorised_ = inertia.negative == constraints && !inertia.singular;
    // Too few negative pivots come from dependent rows or from rounding, and no shift mends that.
    if (!take_care(care_.dependent) && (inertia.singular || !take_care(care_.strict))) return false;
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
  if (factorisations > care_.lapses_at) care_ = {};
  if (try_shift(0)) return Factors::definite;
  if (!system.may_modify || (response_ == WrongInertia::fail && !system.nearly_stationary))
    return Factors::failed;
  double first = last_shift_ == 0 ? kFirstShift : std::max(kLeastShift, kShiftFall * last_shift_);
  // Success with a shift of at most `flat` proves that no curvature is below -flat.
  if (system.nearly_stationary) first = std::min(first, std::max(kLeastShift, system.flat));
  return find_shift(first) ? Factors::modified : Factors::failed;
}

// Turns on one kind of care, unless it is on already. Care costs time and trouble often passes, so
// it lapses after a while, which is twice as long each time.
bool FullSpaceSolver::take_care(bool& kind) {
  if (std::exchange(kind, true)) return false;
  care_.lapses_at = factorisations + care_span_;
  care_span_ = std::min(2 * care_span_, factorisations);
  return true;
}

// Sets residual_ for the system without regularisation or the rows left out, and returns its norm.
double FullSpaceSolver::residual_of(const Vector& solution) {
  matrix_.residual(right_side_, solution, residual_);
  for (const int row : left_out_) residual_[row] = 0;
  return all_finite(residual_) ? max_norm(residual_) : kInfinity;
}

// Iterative refinement. Returns whether the solution is good enough.
bool FullSpaceSolver::refine() {
  const double size = max_norm(right_side_);
  if (size == 0) return true;
  double error = residual_of(solution_);
  for (int step = 0; step < kMostRefinements && error > kGoodResidual * size; ++step) {
    ldl_->solve(residual_.data());
    candidate_ = solution_ + residual_;
    const double next = residual_of(candidate_);
    if (!(next < error / 2)) break;
    solution_.swap(candidate_);
    error = next;
  }
  return max_norm(solution_) < kSingularRatio * size && error <= kTolerableResidual * size;
}

// After a change of care, which may reveal another inertia.
bool FullSpaceSolver::refactorise() {
  return try_shift(shift_) || find_shift(std::max(kShiftRise * shift_, system_.flat + kLeastShift));
}

// Returns false if refinement has shown the solution to be poor.
bool FullSpaceSolver::solve_packed(const Vector& a, const Vector& b, Accuracy accuracy) {
  if (!factorised_) {
    solution_.setConstant(kUnknown);
    return true;
  }
  matrix_.pack(a, b, right_side_);
  solution_ = right_side_;
  ldl_->solve(solution_.data());
  // Without constraints the matrix is positive definite, and its factors are stable.
  return accuracy == Accuracy::rough || b.size() == 0 || refine();
}

void FullSpaceSolver::solve(const Vector& a, const Vector& b, Vector& dx, Vector& dy,
                            Accuracy accuracy) {
  const auto is_poor = [&] {
    return !solve_packed(a, b, accuracy) && accuracy == Accuracy::assured;
  };
  bool poor = is_poor();
  if (poor && take_care(care_.strict)) {
    refactorise();
    poor = is_poor();
  }
  // Pivoting cannot mend dependent rows. Leaving rows out can, but it spoils a system that is
  // merely ill-conditioned, so it stays only if it works.
  if (poor && care_.may_be_dependent && take_care(care_.dependent) &&
      (!refactorise() || is_poor())) {
    care_.dependent = care_.may_be_dependent = false;
    refactorise();
    solve_packed(a, b, accuracy);
  }
  matrix_.unpack(solution_, a, dx, dy);
}

// Seeks a null vector (0, y) of the system, for which J^T y = 0, and leaves it in solution_. Each
// row k that the factors leave out has one in L^-T e_k. Without such rows, inverse iteration finds
// one.
bool FullSpaceSolver::find_null_vector(std::span<const int> constraints) {
  solution_.setZero();
  for (const int k : left_out_.empty() ? constraints : left_out_)
    solution_[k] = std::sin(k + 1);  // These numbers have no pattern that a model could share.
  if (!left_out_.empty()) {
    ldl_->solve_backward(solution_.data());
    solution_ /= max_norm(solution_);
    return true;
  }
  for (int round = 0; round < 2; ++round) {
    ldl_->solve(solution_.data());
    const double growth = max_norm(solution_);
    if (!(growth > kSingularGrowth)) return false;
    solution_ /= growth;
  }
  right_side_.setZero();
  return residual_of(solution_) <= kNullResidual;
}

std::vector<int> FullSpaceSolver::dependent_rows() {
  const auto rows = std::span(ordering().position).subspan(curved_);
  std::vector<int> dependent;
  if (!factorised_ || rows.empty() || !find_null_vector(rows)) return dependent;
  for (int i = 0; i < std::ssize(rows); ++i)
    if (std::abs(solution_[rows[i]]) > kDependentShare) dependent.push_back(i);
  return dependent;
}

double FullSpaceSolver::negative_curvature(Vector& direction) {
  if (!inverse_iteration_)
    inverse_iteration_ =
        std::make_unique<InverseIteration>(direction.size(), system_.jacobian->rows(), curved_);
  const bool thorough = system_.nearly_stationary && shift_ > system_.flat;
  return inverse_iteration_->lowest(
      system_, *this, thorough ? InverseIteration::kThorough : InverseIteration::kEstimate,
      direction);
}

}  // namespace nadir
