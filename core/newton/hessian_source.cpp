#include "core/newton/hessian_source.hpp"

#include <fmt/format.h>

namespace nadir {

DifferenceAccuracy difference_accuracy(const Shape& shape) {
  constexpr DifferenceAccuracy kWithGradients{.step = 1.5e-8, .noise = 1e-6};
  constexpr DifferenceAccuracy kWithValues{.step = 1e-5, .noise = 1e-4};
  return shape.derivatives == Derivatives::none ? kWithValues : kWithGradients;
}

std::unique_ptr<SecantHessian> make_dense_secant(Hessian source, Index curved, Index variables) {
  if (curved > kLargestDenseOrder)
    throw TooLarge{
        fmt::format("a dense quasi-Newton Hessian is limited to {} variables, and the "
                    "model has {}; use hessian=lbfgs",
                    kLargestDenseOrder, curved)};
  using enum DenseSecant::Formula;
  return std::make_unique<DenseSecant>(curved, variables, source == Hessian::sr1 ? sr1 : bfgs);
}

HessianSource::HessianSource(State& state, const Options& options, const Shape& shape)
    : state_(state),
      noise_(difference_accuracy(shape).noise),
      difference_step_(difference_accuracy(shape).step) {
  Form& form = state.form;
  const bool iterative = options.method == Method::cg || options.method == Method::filter;
  if (options.hessian == Hessian::exact) {
    noise_ = kExactHessianNoise;
    model_ = std::make_unique<HessianOperator>();
    form.shape_hessian(model_->matrix);
    return;
  }
  other_gradient_.resize(form.variables());
  other_jacobian_ = state.jacobian;
  if (options.hessian == Hessian::differences && !shape.hessian && iterative) {
    explicit_ = false;
    model_.reset(differences_ = new DifferenceHessian(difference_setting(), form.curved));
  } else if (options.hessian == Hessian::differences) {
    SymmetricMatrix pattern;
    form.shape_hessian(pattern);
    model_.reset(differences_ = new DifferenceHessian(difference_setting(), pattern));
  } else if (options.hessian == Hessian::lbfgs) {
    explicit_ = false;
    model_.reset(secant_ = limited_memory_ = new LimitedMemoryBfgs(form.curved, form.variables()));
  } else {
    explicit_ = false;
    model_.reset(secant_ =
                     make_dense_secant(options.hessian, form.curved, form.variables()).release());
  }
}

DifferenceHessian::Setting HessianSource::difference_setting() {
  const auto lagrangian_gradient = [this](const Vector& x, Vector& gradient) {
    has_last_ = false;
    if (!state_.form.differentiate(x, gradient, other_jacobian_)) return false;
    add_transposed(other_jacobian_, -1, state_.y, gradient);
    return true;
  };
  return {state_.form.bounds.lower, state_.form.bounds.upper, lagrangian_gradient,
          difference_step_};
}

void HessianSource::reset() {
  has_last_ = false;
  if (secant_ != nullptr) secant_->reset();
  if (differences_ != nullptr) differences_->is_central = false;
}

void HessianSource::sharpen() {
  if (differences_ != nullptr) differences_->is_central = true;
}

// Both gradients of the Lagrangian are taken with the new multipliers.
void HessianSource::learn_from_step() {
  const Index slacks = state_.form.variables() - state_.form.curved;
  if (has_last_) {
    Vector& step = last_x_;
    Vector& change = other_gradient_;
    step = state_.point.x - step;
    add_transposed(other_jacobian_, -1, state_.y, change);
    change = state_.lagrangian_gradient - change;
    step.tail(slacks).setZero();
    change.tail(slacks).setZero();
    if (step.squaredNorm() > 0) secant_->update(step, change);
    if (!all_finite(values(secant_->matrix))) secant_->reset();
  }
  has_last_ = true;
  last_x_ = state_.point.x;
  other_gradient_ = state_.gradient;
  values(other_jacobian_) = values(state_.jacobian);
}

bool HessianSource::update(bool gauss_newton) {
  if (secant_ != nullptr) {
    learn_from_step();
    return true;
  }
  Form& form = state_.form;
  const Vector& x = state_.point.x;
  bool defined = false;
  if (gauss_newton)
    defined = form.find_gauss_newton_hessian(x, state_.y, model_->matrix);
  else if (differences_ != nullptr)
    defined = differences_->move_to(x, state_.lagrangian_gradient);
  else
    defined = form.find_hessian(x, state_.y, model_->matrix);
  if (!defined) values(model_->matrix).setZero();
  return defined;
}

HessianOperator& HessianSource::truth() {
  if (secant_ == nullptr) return *model_;
  if (!products_)
    products_ = std::make_unique<DifferenceHessian>(difference_setting(), state_.form.curved);
  products_->move_to(state_.point.x, state_.lagrangian_gradient);
  return *products_;
}

}  // namespace nadir
