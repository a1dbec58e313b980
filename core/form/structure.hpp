// What an expression engine knows of its problem beyond values and derivatives.
#pragma once

#include <nadir/problem.hpp>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace nadir {

/// A bound of this size or more counts as missing.
inline constexpr double kMissingBound = 1e19;

/// Thrown before memory is taken for something that cannot fit. It becomes Status::too_large.
struct TooLarge {
  std::string reason;
};

/// A Problem may inherit from this too. The solver finds it with dynamic_cast.
class Structure {
 public:
  virtual ~Structure() = default;

  /// Problem::shape() without the two patterns. It costs little, whereas shape() differentiates the
  /// problem, which is wasted or even impossible if the solver goes on to use rewritten().
  [[nodiscard]] virtual Shape outline() const = 0;
  /// The Jacobian's pattern alone, which needs no second derivatives. Nothing if it cannot be had.
  [[nodiscard]] virtual std::optional<std::vector<Entry>> jacobian_entries() const {
    return dynamic_cast<const Problem&>(*this).shape().jacobian;
  }
  /// The values that the parameters had at the last begin_solve(), for Result::parameters.
  [[nodiscard]] virtual std::span<const double> parameters() const = 0;

  /// An equivalent problem that is smoother or sparser, for the solver to work on; null if there is
  /// none. Its leading variables and rows are the user's. It has a Structure too, and lives as long
  /// as this one. Called after begin_solve() in each solve, so it may depend on the parameters.
  /// A different problem has a different address than the one before it.
  virtual Problem* rewritten() = 0;
  /// Of a rewritten problem: gives each added variable the value that it stands for, at the user's
  /// variables in the leading entries of x.
  virtual void complete_point(Problem::Output x) = 0;

  /// Whether this constraint, or the objective for row -1, is linear in x. Its value and
  /// derivatives are then finite everywhere.
  [[nodiscard]] virtual bool is_linear(int row) const = 0;

  /// The number of terms if the objective is a constant plus a sum of squares with positive
  /// weights, to be minimised. Otherwise 0.
  [[nodiscard]] virtual int squares() const = 0;
  /// That sum at x, without the constant.
  virtual double sum_of_squares(Problem::Input x) = 0;
  /// As Problem::hessian and in its pattern, but without the second derivatives of the terms that
  /// are squared: sum(w r^2) gives 2 sum(w grad(r) grad(r)^T). Needs squares() > 0.
  virtual void gauss_newton_hessian(Problem::Input x, double objective_weight,
                                    Problem::Input weights, Problem::Output values) = 0;

  /// Whether norms are rounded off by the barrier, so that mu must fall slowly.
  [[nodiscard]] virtual bool has_rounded_norms() const { return false; }

  /// Names a kink or a jump that lies at or very near x, such as "abs in constraint flow". Empty if
  /// there is none.
  virtual std::string kink_near(Problem::Input x) = 0;
};

}  // namespace nadir
