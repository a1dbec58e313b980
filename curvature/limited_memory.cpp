#include "curvature/limited_memory.hpp"

#include <utility>

#include "curvature/compact_form.hpp"

namespace nadir {
namespace {

/// The steps that are remembered, each with its change of the gradient.
constexpr Index kStoredPairs = 20;

class LowRankSolver final : public StepSolver {
 public:
  LowRankSolver(const CompactForm& form, std::unique_ptr<StepSolver> inner)
      : form_(form), inner_(std::move(inner)) {}

  Factors factorise(const NewtonSystem& system) override {
    const Factors factors = inner_->factorise(system);
    factorisations += std::exchange(inner_->factorisations, 0);
    const auto columns = form_.columns();
    const Index rank = system.hessian == nullptr || factors == Factors::failed ? 0 : form_.rank();
    zero_ = Vector::Zero(system.jacobian->rows());
    dx_.resize(columns.rows());
    dy_.resize(zero_.size());
    primal_.resize(dx_.size(), rank);
    dual_.resize(dy_.size(), rank);
    if (rank == 0) return factors;
    for (Index k = 0; k < rank; ++k) {
      column_ = columns.col(k);
      inner_->solve(column_, zero_, dx_, dy_, k == 0 ? Accuracy::assured : Accuracy::refined);
      primal_.col(k) = dx_;
      dual_.col(k) = dy_;
    }
    capacitance_.factorise(form_, columns.transpose() * primal_);
    return factors;
  }

  void solve(const Vector& a, const Vector& b, Vector& dx, Vector& dy, Accuracy accuracy) override {
    inner_->solve(a, b, dx, dy, primal_.cols() == 0 ? accuracy : Accuracy::refined);
    if (primal_.cols() == 0) return;
    const Eigen::VectorXd weights = capacitance_.solve(form_.overlaps(dx));
    dx.noalias() -= primal_ * weights;
    if (dy.size() > 0) dy.noalias() -= dual_ * weights;
  }

  [[nodiscard]] std::vector<int> dependent_rows() override { return inner_->dependent_rows(); }

 private:
  const CompactForm& form_;
  std::unique_ptr<StepSolver> inner_;
  Eigen::MatrixXd primal_, dual_;  // the inner solver's answers for the columns of W
  CompactForm::Capacitance capacitance_;
  Vector column_, zero_, dx_, dy_;
};

}  // namespace

LimitedMemoryBfgs::LimitedMemoryBfgs(Index curved, Index variables)
    : form_(std::make_unique<CompactForm>(variables, kStoredPairs)), product_(variables) {
  matrix.resize(curved, curved);
  matrix.setIdentity();
}

LimitedMemoryBfgs::~LimitedMemoryBfgs() = default;

void LimitedMemoryBfgs::reset() {
  form_->reset(1);
  values(matrix).setOnes();
}

void LimitedMemoryBfgs::multiply(const Vector& vector, Vector& product) {
  multiply_symmetric(matrix, vector, product);
  form_->add_correction(vector, product);
}

void LimitedMemoryBfgs::update(const Vector& step, Vector& change) {
  multiply(step, product_);
  if (form_->rank() > 0 || step.dot(change) <= 0) damp(step, product_, change);
  const double observed = step.dot(change);
  if (!(observed > 0)) return reset();
  form_->remember(step, change, observed / step.squaredNorm());
  values(matrix).setConstant(form_->scale());
}

std::unique_ptr<StepSolver> make_low_rank_solver(const LimitedMemoryBfgs& hessian,
                                                 std::unique_ptr<StepSolver> inner) {
  return std::make_unique<LowRankSolver>(hessian.form(), std::move(inner));
}

}  // namespace nadir
