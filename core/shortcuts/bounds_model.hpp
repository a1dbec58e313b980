// The user's problem as the active-set methods see it: a function to minimise, and its Hessian.
#pragma once

#include <nadir/options.hpp>

#include "activeset/descent.hpp"
#include "core/form/user_problem.hpp"

namespace nadir {

/// Serves one run from one start. The problem's rows must all be free.
class BoundsModel final : public activeset::Objective {
 public:
  /// `options.hessian` is ignored in favour of `source`, which must not be automatic.
  BoundsModel(UserProblem& user, const activeset::Box& box, Hessian source, const Options& options,
              const Deadline& deadline);

  double value(const Vector& x) override;
  bool gradient(const Vector& x, Vector& result) override;

  /// What the steps use.
  [[nodiscard]] activeset::QuadraticModel& model() { return *model_; }
  /// The true Hessian at the present point, perhaps as products by differences of gradients.
  activeset::NewtonModel& truth(const activeset::Descent& descent);
  /// Whether the steps use its entries.
  [[nodiscard]] bool has_entries() const { return is_true() && hessian_; }
  /// |H| |x|. Without the entries of H it is an estimate from below, at the cost of two products.
  Vector gradient_terms(const activeset::Descent& descent);

  /// The relative error of a curvature of truth().
  [[nodiscard]] double relative_noise() const;

  void collect(Counts& counts) const;

 private:
  using Setting = activeset::NewtonModel::Setting;

  [[nodiscard]] bool is_true() const {
    return source_ == Hessian::exact || source_ == Hessian::differences;
  }
  Setting exact_hessian();
  Setting difference_hessian(bool has_pattern);
  Setting secant_hessian();
  Setting with_entries(Setting setting) const;
  std::vector<int> shape(SymmetricMatrix& matrix);
  std::unique_ptr<activeset::NewtonModel> make_model(Setting setting) const;

  UserProblem& user_;
  const activeset::Box& box_;
  Hessian source_;
  const Options& options_;
  Deadline deadline_;
  double sign_;
  std::unique_ptr<HessianOperator> hessian_, products_;
  std::unique_ptr<activeset::QuadraticModel> model_;
  activeset::NewtonModel* newton_ = nullptr;       // model_, unless that has limited memory
  std::unique_ptr<activeset::NewtonModel> truth_;  // where model_ is a secant approximation
};

}  // namespace nadir
