// From the user's problem to a Form: fixed variables and free rows out, units, slacks.
#pragma once

#include <array>
#include <string>

#include "core/form/form.hpp"
#include "core/form/units.hpp"

namespace nadir {

/// The user's quantities over their units. A slack has the unit of its row.
class StandardForm final : public Form {
 public:
  /// The problem's bounds must have been read.
  explicit StandardForm(UserProblem& problem);

  /// Whether the present bounds pin the same variables and rows, and leave the same rows free.
  [[nodiscard]] bool still_fits() const;

  /// Takes over the user's bounds, in the present units.
  void load_bounds();
  /// Makes every unit 1.
  void clear_units();
  /// The inverses of Problem::scaling. Throws std::invalid_argument for one that is not positive.
  void take_user_units();
  /// Multiplies the units by `factors`, and loads the bounds anew.
  void change_units(const Units& factors);

  bool evaluate(Point& point) override;
  bool differentiate(const Vector& x, Vector& gradient, Jacobian& jacobian) override;
  bool find_hessian(const Vector& x, const Vector& y, SymmetricMatrix& hessian) override {
    return find_weighted_hessian(x, 1, y, hessian);
  }
  bool find_gauss_newton_hessian(const Vector& x, const Vector& y,
                                 SymmetricMatrix& hessian) override {
    return find_weighted_hessian(x, 1, y, hessian, true);
  }
  bool find_weighted_hessian(const Vector& x, double objective_weight, const Vector& y,
                             SymmetricMatrix& hessian, bool gauss_newton = false);
  void shape_jacobian(Jacobian& jacobian) override;
  void shape_hessian(SymmetricMatrix& hessian) override;
  [[nodiscard]] double least_objective() const override {
    return least_user_objective / units.objective;
  }
  [[nodiscard]] bool has_squares() const override {
    return user.structure != nullptr && user.structure->squares() > 0;
  }
  /// The user's objective over the form's: negative for a maximisation.
  [[nodiscard]] double signed_unit() const {
    return user.shape.maximize ? -units.objective : units.objective;
  }

  /// Sets user.x from the leading entries of x.
  void move_user_to(const Vector& x);
  /// Sets the leading entries of x from user.x.
  void take_user_point(Vector& x) const;
  /// How far row i lies above its lower bound, and below its upper bound. An equality has both.
  [[nodiscard]] std::array<double, 2> row_gaps(Index i, const Point& point) const {
    const double residual = point.constraints[i];
    const int slack = slacks[i];
    if (slack == kAbsent) return {residual, -residual};
    return {point.x[slack] - bounds.lower[slack] + residual,
            bounds.upper[slack] - point.x[slack] - residual};
  }
  /// For each row the distance to the nearer of its bounds, on either side of it.
  void find_row_distances(const Point& point, Vector& distances) const;
  /// The multipliers of all the user's rows, in the user's units, from those of the form.
  void find_user_multipliers(const Vector& y, Vector& multipliers) const;
  /// The form's index for each of the user's variables, or kAbsent for one that is fixed.
  [[nodiscard]] std::vector<int> variable_places() const;
  /// Names what was last found not to be finite; empty if nothing was.
  [[nodiscard]] std::string last_undefined() const;

  UserProblem& user;
  std::vector<int> user_variables, user_rows;  ///< The user's index for each of the form's.
  Units units{0, 0};
  double least_user_objective = 1;  ///< least_objective(), in the user's units.
  /// For each of the user's rows, the sum of |J_ij x_j| over the fixed variables, as last
  /// evaluated.
  Vector fixed_terms;

 private:
  struct Undefined {
    enum class Kind : std::uint8_t { nothing, value, first_derivative, second_derivative };
    Kind kind = Kind::nothing;
    int row = kAbsent;  // the objective
    int variable = kAbsent;
  };

  bool note_undefined_derivative(const Vector& gradient, const Jacobian& jacobian);
  void find_fixed_terms();

  std::vector<int> fixed_entries_;  // of the user's Jacobian, in the columns of fixed variables
  Gatherer jacobian_gatherer_, hessian_gatherer_;
  Vector weights_, hessian_values_;
  Undefined undefined_;
};

}  // namespace nadir
