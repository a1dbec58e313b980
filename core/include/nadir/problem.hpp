// The callback interface, for people who bring their own functions and derivatives.
#pragma once

#include <cstdint>
#include <limits>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace nadir {

/// A missing bound. Any bound of magnitude 1e19 or more counts as missing too.
inline constexpr double infinity = std::numeric_limits<double>::infinity();

/// The place of one nonzero, counted from 0. Values at a repeated place are added.
struct Entry {
  int row = 0;
  int column = 0;
};

/// The highest derivatives that a Problem computes. nadir approximates the others.
enum class Derivatives : std::uint8_t { none, first, second };

/// What stays the same in every solve of a Problem.
struct Shape {
  int variables = 0;
  int constraints = 0;
  Derivatives derivatives = Derivatives::second;
  /// Left out: dense, row by row.
  std::optional<std::vector<Entry>> jacobian{};
  /// One of each symmetric pair. Left out: the dense lower triangle, row by row.
  std::optional<std::vector<Entry>> hessian{};
  bool maximize = false;
  /// Promises a Jacobian that does not depend on x, so that a solve evaluates it once.
  bool linear_constraints = false;
  /// The model whose handles a Result accepts.
  const void* owner = nullptr;
  /// Whatever holds the address `owner`. A Result keeps it, so that no later model takes it.
  std::weak_ptr<const void> lifetime{};
};

/// Minimise or maximise f(x), subject to bounds on c(x) and on x.
///
/// x is always within its bounds. Where a function is undefined, give NaN or an infinity. An
/// exception passes through the solver to its caller.
class Problem {
 public:
  using Input = std::span<const double>;
  using Output = std::span<double>;

  virtual ~Problem() = default;

  [[nodiscard]] virtual Shape shape() const = 0;

  /// Called first in each solve: the place to drop values cached from data that may have changed.
  virtual void begin_solve() {}

  // Each solve reads these anew. The outputs arrive filled with their defaults: no bounds on x,
  // c(x) = 0, a start and multipliers of 0, and factors of 1.
  virtual void variable_bounds(Output /*lower*/, Output /*upper*/) const {}
  virtual void constraint_bounds(Output /*lower*/, Output /*upper*/) const {}
  virtual void start(Output /*x*/) const {}
  /// Read with Options::warm_start. The signs are those of Result.
  virtual void start_multipliers(Output /*constraints*/, Output /*bounds*/) const {}
  /// Read with Scaling::user. The solver works on each quantity times its positive factor.
  virtual void scaling(double& /*objective*/, Output /*variables*/, Output /*constraints*/) const {}

  // The defaults throw: override each one that shape() promises.
  virtual double objective(Input x) = 0;
  virtual void constraints(Input x, Output values);
  virtual void gradient(Input x, Output values);
  virtual void jacobian(Input x, Output values);
  /// The Hessian of objective_weight * f + sum(weights[i] * c[i]).
  virtual void hessian(Input x, double objective_weight, Input weights, Output values);
  /// For Solver::sensitivity: the derivatives, with respect to a parameter, of the gradient of
  /// f + sum(weights[i] * c[i]), and of c.
  virtual void parameter_rates(int parameter, Input x, Input weights, Output gradient_rates,
                               Output constraint_rates);

  /// For messages. The defaults are "x[3]" and "c[3]".
  [[nodiscard]] virtual std::string variable_name(int index) const;
  [[nodiscard]] virtual std::string constraint_name(int index) const;

  /// An equal problem that another thread may evaluate at the same time as this one. With the
  /// default, null, several starts run one after the other whatever Options::threads says.
  [[nodiscard]] virtual std::unique_ptr<Problem> copy_for_thread() const { return nullptr; }
};

}  // namespace nadir
