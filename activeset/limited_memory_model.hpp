// The model of L-BFGS-B (Byrd, Lu, Nocedal and Zhu, 1995).
#pragma once

#include "activeset/quadratic_model.hpp"
#include "curvature/compact_form.hpp"

namespace nadir::activeset {

/// B is a CompactForm, and so positive definite. Each pair takes 2 n numbers, and a minimisation
/// reads them twice.
class LimitedMemoryModel final : public QuadraticModel {
 public:
  explicit LimitedMemoryModel(Index variables);

  void move_to(const Vector& x, const Vector& gradient) override;
  void forget(double radius) override;
  double curvature(const Vector& step) override { return form_.curvature(step); }
  void minimise_on(const Face& face, double radius, Vector& step) override;

 private:
  void learn(const Vector& step, const Vector& change);
  void change_face(const Face& face);

  CompactForm form_;
  Vector x_, gradient_, work_;
  Face face_;
  Eigen::MatrixXd free_gram_;  // W^T W over the free variables of face_
  CompactForm::Capacitance capacitance_;
};

}  // namespace nadir::activeset
