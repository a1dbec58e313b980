// From the user's problem to a Form: fixed variables and free rows out, scaling, slacks.
#pragma once

#include <string>

#include "core/form/form.hpp"

namespace nadir {

/// Every scale is a power of 2, so that scaling adds no rounding and bounds hold exactly.
class StandardForm final : public Form {
 public:
  /// The problem's bounds must have been read.
  explicit StandardForm(UserProblem& problem);

  /// Whether the present bounds pin the same variables and rows, and leave the same rows free.
  [[nodiscard]] bool still_fits() const;

  /// Takes over the user's bounds with the present scales. The bounds of the slacks are widened by
  /// `relaxation`, in relative terms, so that inequalities always leave an interior.
  void load_bounds(double relaxation);
  void scale_by_one();
  /// Throws std::invalid_argument for a factor that is not positive.
  void scale_as_asked();
  /// So that no entry of these derivatives is large.
  void scale_by_gradients(const Point& point, const Vector& gradient, const Jacobian& jacobian);

  bool evaluate(Point& point) override;
  bool differentiate(const Vector& x, Vector& gradient, Jacobian& jacobian) override;
  bool find_hessian(const Vector& x, const Vector& y, SymmetricMatrix& hessian) override {
    return find_weighted_hessian(x, 1, y, hessian);
  }
  bool find_weighted_hessian(const Vector& x, double objective_weight, const Vector& y,
                             SymmetricMatrix& hessian);
  void shape_jacobian(Jacobian& jacobian) override;
  void shape_hessian(SymmetricMatrix& hessian) override;
  [[nodiscard]] double objective_unit() const override { return std::abs(objective_scale); }

  /// Sets user.x from the leading entries of x.
  void move_user_to(const Vector& x);
  /// The user's constraint in row i of the form, from c(x) - s and s.
  [[nodiscard]] double user_constraint(Index i, const Point& point) const;
  /// Names what was last found not to be finite; empty if nothing was.
  [[nodiscard]] std::string last_undefined() const;

  UserProblem& user;
  std::vector<int> user_variables, user_rows;  ///< The user's index for each of the form's.
  double objective_scale = 1;                  ///< Negative for a maximisation.
  Vector variable_scales, row_scales;

 private:
  struct Undefined {
    enum class Kind : std::uint8_t { nothing, value, first_derivative, second_derivative };
    Kind kind = Kind::nothing;
    int row = kAbsent;  // the objective
    int variable = kAbsent;
  };

  [[nodiscard]] std::vector<int> variable_places() const;
  bool note_undefined_derivative(const Vector& gradient, const Jacobian& jacobian);

  std::vector<int> jacobian_slots_, hessian_slots_;
  bool variables_scaled_ = false;
  Vector row_units_, weights_, hessian_values_;
  Undefined undefined_;
};

}  // namespace nadir
