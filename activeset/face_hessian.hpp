// The Hessian on a face of the box.
#pragma once

#include "activeset/box.hpp"
#include "algebra/step_solver.hpp"

namespace nadir::activeset {

/// Z^T B Z, where the columns of Z are the unit vectors of the free variables.
class FaceHessian final : public HessianOperator {
 public:
  /// Unless `whole` has its entries in its matrix, only its products are used.
  FaceHessian(HessianOperator& whole, bool has_entries)
      : whole_(whole), has_entries_(has_entries) {}

  /// Returns whether the face differs from the last.
  bool choose(const Face& face);
  /// Fills `matrix`, after any change of the face or of B.
  void copy_entries();
  void multiply(const Vector& vector, Vector& product) override;

  [[nodiscard]] Index size() const { return std::ssize(free_); }
  /// part = Z^T v.
  void gather(const Vector& vector, Vector& part) const;
  /// sum += Z part.
  void add_scattered(const Vector& part, Vector& sum) const;

 private:
  HessianOperator& whole_;
  bool has_entries_;
  Index variables_ = 0;
  std::vector<int> free_;
  Vector vector_, product_;
};

}  // namespace nadir::activeset
