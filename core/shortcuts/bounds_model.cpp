#include "core/shortcuts/bounds_model.hpp"

#include <algorithm>

#include "activeset/limited_memory_model.hpp"
#include "core/newton/method.hpp"
#include "trustregion/preconditioners.hpp"

namespace nadir {

using activeset::NewtonModel;

BoundsModel::BoundsModel(UserProblem& user, const activeset::Box& box, Hessian source,
                         const Options& options, const Deadline& deadline)
    : user_(user),
      box_(box),
      source_(source),
      options_(options),
      deadline_(deadline),
      sign_(user.shape.maximize ? -1 : 1) {
  if (source == Hessian::lbfgs) {
    model_ = std::make_unique<activeset::LimitedMemoryModel>(user.shape.variables);
    return;
  }
  auto newton = make_model(source == Hessian::exact ? exact_hessian()
                           : source == Hessian::differences
                               ? difference_hessian(user.shape.hessian.has_value())
                               : secant_hessian());
  newton_ = newton.get();
  model_ = std::move(newton);
}

double BoundsModel::value(const Vector& x) {
  user_.x = x;
  user_.find_values();
  return sign_ * user_.objective;
}

// A fixed variable may have any derivative, even an infinite one.
bool BoundsModel::gradient(const Vector& x, Vector& result) {
  user_.x = x;
  user_.find_derivatives();
  result = sign_ * user_.gradient;
  if (all_finite(result)) return true;
  result = (box_.lower.array() < box_.upper.array()).select(result, 0);
  return all_finite(result);
}

// Returns the slot of each of the problem's entries. Those of fixed variables are left out.
std::vector<int> BoundsModel::shape(SymmetricMatrix& matrix) {
  const auto is_fixed = [&](int j) { return box_.lower[j] == box_.upper[j]; };
  std::vector<Place> places;
  for (const auto [row, column] : user_.hessian_entries())
    places.push_back({is_fixed(row) || is_fixed(column) ? kAbsent : std::min(row, column),
                      std::max(row, column)});
  matrix.resize(user_.shape.variables, user_.shape.variables);
  return set_pattern(matrix, places);
}

BoundsModel::Setting BoundsModel::with_entries(Setting setting) const {
  setting.factorises = options_.preconditioner == Preconditioner::none;
  setting.make_solver = [kind = options_.preconditioner](const SymmetricMatrix& pattern,
                                                         const Jacobian& no_rows) {
    if (kind == Preconditioner::diagonal) return make_jacobi_preconditioner();
    if (kind == Preconditioner::cholesky)
      return make_cholesky_preconditioner(no_rows, pattern.cols(), {});
    return make_cheaper_solver(pattern, no_rows);
  };
  return setting;
}

BoundsModel::Setting BoundsModel::exact_hessian() {
  hessian_ = std::make_unique<HessianOperator>();
  auto update = [this, slots = shape(hessian_->matrix), entries = Vector(),
                 weights = Vector(Vector::Zero(user_.shape.constraints))](const Vector& x,
                                                                          const Vector&) mutable {
    user_.x = x;
    user_.find_hessian(sign_, weights, false, entries);
    auto sums = values(hessian_->matrix);
    sums.setZero();
    for (Index k = 0; k < entries.size(); ++k)
      if (slots[k] != kAbsent) sums[slots[k]] += entries[k];
    return all_finite(sums);
  };
  return with_entries({.hessian = *hessian_, .update = std::move(update)});
}

BoundsModel::Setting BoundsModel::difference_hessian(bool has_pattern) {
  const DifferenceHessian::Setting differences{
      box_.lower, box_.upper,
      [this](const Vector& x, Vector& result) { return gradient(x, result); },
      difference_accuracy(user_.shape).step};
  SymmetricMatrix pattern;
  if (has_pattern) shape(pattern);
  auto owned = has_pattern ? std::make_unique<DifferenceHessian>(differences, pattern)
                           : std::make_unique<DifferenceHessian>(differences, box_.lower.size());
  DifferenceHessian& hessian = *owned;
  (has_pattern ? hessian_ : products_) = std::move(owned);
  const Setting setting{.hessian = hessian,
                        .update = [&hessian](const Vector& x, const Vector& at_x) {
                          return hessian.move_to(x, at_x);
                        }};
  return has_pattern ? with_entries(setting) : setting;
}

BoundsModel::Setting BoundsModel::secant_hessian() {
  auto owned = make_dense_secant(source_, user_.shape.variables, user_.shape.variables);
  SecantHessian& secant = *owned;
  hessian_ = std::move(owned);
  auto update = [&secant, last_x = Vector(), last_gradient = Vector()](const Vector& x,
                                                                       const Vector& at_x) mutable {
    if (last_x.size() > 0) secant.update(x - last_x, last_gradient = at_x - last_gradient);
    if (!all_finite(values(secant.matrix))) secant.reset();
    last_x = x;
    last_gradient = at_x;
    return true;
  };
  return with_entries({.hessian = secant, .update = std::move(update)});
}

std::unique_ptr<NewtonModel> BoundsModel::make_model(Setting setting) const {
  setting.relative_noise = relative_noise();
  setting.deadline = deadline_;
  setting.threads = options_.threads;
  return std::make_unique<NewtonModel>(std::move(setting));
}

NewtonModel& BoundsModel::truth(const activeset::Descent& descent) {
  if (is_true()) return *newton_;
  if (!truth_) truth_ = make_model(difference_hessian(false));
  truth_->move_to(descent.x(), descent.gradient());
  return *truth_;
}

Vector BoundsModel::gradient_terms(const activeset::Descent& descent) {
  Vector terms = Vector::Zero(descent.x().size());
  if (has_entries()) {
    add_absolute_product(hessian_->matrix, descent.x(), terms);
    return terms;
  }
  truth(descent);
  Vector along = descent.x();
  Vector product(along.size());
  products_->multiply(along, terms);
  // Terms that cancel in H x seldom do so with every other sign reversed.
  for (Index j = 0; j < along.size(); j += 2) along[j] = -along[j];
  products_->multiply(along, product);
  return terms.cwiseAbs().cwiseMax(product.cwiseAbs());
}

double BoundsModel::relative_noise() const {
  return source_ == Hessian::exact ? kExactHessianNoise : difference_accuracy(user_.shape).noise;
}

void BoundsModel::collect(Counts& counts) const {
  for (const NewtonModel* model : {newton_, truth_.get()}) {
    if (model == nullptr) continue;
    counts.factorisations += model->factorisations;
    counts.cg_iterations += model->cg_iterations;
  }
}

}  // namespace nadir
