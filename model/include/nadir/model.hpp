// Problems written as C++ expressions, with exact sparse derivatives. See docs/modelling.md.
#pragma once

#include <array>
#include <concepts>
#include <cstdint>
#include <functional>
#include <memory>
#include <nadir/problem.hpp>
#include <nadir/result.hpp>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace nadir {

namespace expressions {
struct ModelData;
struct Range;
class Recorder;

/// Turns a branch on a comparison of formulas, as in Eigen's slerp, into one readable error.
template <class Truth>
Truth refuse_branch() {
  static_assert(sizeof(Truth) == 0,
                "a formula has no value while the model is built, so this call cannot branch on "
                "it: use if_else, min or max, and for a matrix llt(), inverse() or nadir::linalg");
  return {};
}
}  // namespace expressions

using Variable = VariableHandle;
using Constraint = ConstraintHandle;
using Parameter = ParameterHandle;

/// A number, or a formula in the variables and parameters of one Model, whose data it keeps alive.
/// Copies are cheap. Forming a new expression writes to that model.
class Expression {
 public:
  // Implicit, so that each of these stands for itself in a formula.
  Expression(double number = 0) : number_(number) {}
  Expression(const Variable& variable);
  Expression(const Parameter& parameter);

  Expression& operator+=(const Expression& other);
  Expression& operator-=(const Expression& other);
  Expression& operator*=(const Expression& other);
  Expression& operator/=(const Expression& other);

 private:
  friend class expressions::Recorder;
  std::shared_ptr<expressions::ModelData> model_;  // Null for a number that no formula gave.
  int node_ = -1;                                  // The place on the tape, or -1 for a number.
  double number_ = 0;
};

Expression operator+(const Expression& a);
Expression operator-(const Expression& a);
Expression operator+(const Expression& a, const Expression& b);
Expression operator-(const Expression& a, const Expression& b);
Expression operator*(const Expression& a, const Expression& b);
Expression operator/(const Expression& a, const Expression& b);

Expression sum(std::span<const Expression> terms);
Expression sum(std::span<const Variable> terms);
/// The sum of coefficients[i] * terms[i].
Expression sum(std::span<const double> coefficients, std::span<const Expression> terms);
Expression sum(std::span<const double> coefficients, std::span<const Variable> terms);

Expression pow(const Expression& base, const Expression& exponent);
Expression sqrt(const Expression& a);
Expression cbrt(const Expression& a);
Expression hypot(const Expression& a, const Expression& b);
Expression exp(const Expression& a);
Expression exp2(const Expression& a);
Expression expm1(const Expression& a);
Expression log(const Expression& a);
Expression log2(const Expression& a);
Expression log10(const Expression& a);
Expression log1p(const Expression& a);
Expression sin(const Expression& a);
Expression cos(const Expression& a);
Expression tan(const Expression& a);
Expression asin(const Expression& a);
Expression acos(const Expression& a);
Expression atan(const Expression& a);
Expression atan2(const Expression& y, const Expression& x);
Expression sinh(const Expression& a);
Expression cosh(const Expression& a);
Expression tanh(const Expression& a);
Expression asinh(const Expression& a);
Expression acosh(const Expression& a);
Expression atanh(const Expression& a);
Expression erf(const Expression& a);
Expression erfc(const Expression& a);
Expression tgamma(const Expression& a);
Expression lgamma(const Expression& a);
/// 1 / (1 + exp(-a)). That formula and log(1 + exp(a)) are computed without overflow.
Expression logistic(const Expression& a);
/// sign(base) * |base|^exponent.
Expression signpow(const Expression& base, const Expression& exponent);

// These choose their branch at each evaluation, and have that branch's derivatives.
Expression abs(const Expression& a);
Expression min(const Expression& a, const Expression& b);
Expression max(const Expression& a, const Expression& b);
/// max(a - b, 0).
Expression less(const Expression& a, const Expression& b);

// These jump, and have the derivatives that hold between the jumps.
Expression floor(const Expression& a);
Expression ceil(const Expression& a);
Expression round(const Expression& a);
Expression trunc(const Expression& a);
/// a - b * trunc(a / b), as std::fmod.
Expression rem(const Expression& a, const Expression& b);

/// lower <= body <= upper. A comparison with a number makes that number the bound; any other
/// makes `left - right` the body and 0 the bound.
struct [[nodiscard]] Relation {
  /// The comparison that may follow, to close a range that began with a number or a parameter.
  enum class Next : std::uint8_t { nothing, at_most, at_least };

  double lower = -infinity;
  Expression body{};
  double upper = infinity;
  Next next = Next::nothing;
  /// Set by the operators, for a range whose ends are formulas in the parameters.
  std::shared_ptr<const expressions::Range> range{};

  template <std::same_as<bool> Truth>
  explicit operator Truth() const {
    return expressions::refuse_branch<Truth>();
  }
};

Relation operator<=(const Expression& left, const Expression& right);
Relation operator>=(const Expression& left, const Expression& right);
Relation operator==(const Expression& left, const Expression& right);
/// The ends of a range are numbers, or formulas in the parameters that each solve works out anew.
Relation operator<=(const Relation& range, const Expression& upper);
Relation operator>=(const Relation& range, const Expression& lower);

/// A test for if_else. `&&` and `||` ignore their right side where the left one decides.
class [[nodiscard]] Condition {
 public:
  Condition(const Relation& relation);  // Implicit, so that `x <= 1` is a condition too.

  template <std::same_as<bool> Truth>
  explicit operator Truth() const {
    return expressions::refuse_branch<Truth>();
  }

 private:
  friend class expressions::Recorder;
  Condition() = default;
  Expression truth_;  // 1 or 0, and NaN where a side of a comparison is NaN.
};

Condition operator<(const Expression& left, const Expression& right);
Condition operator>(const Expression& left, const Expression& right);
Condition operator!=(const Expression& left, const Expression& right);
Condition operator&&(const Condition& left, const Condition& right);
Condition operator||(const Condition& left, const Condition& right);
Condition operator!(const Condition& condition);
// Without these, a Relation would convert equally well to a Condition and to the built-in bool.
Condition operator&&(const Relation& left, const Relation& right);
Condition operator||(const Relation& left, const Relation& right);
Condition operator!(const Relation& relation);

/// The branch that is not taken has no influence, and may be undefined.
Expression if_else(const Condition& condition, const Expression& then, const Expression& otherwise);

/// The callbacks of a Function. Where it is undefined, they give NaN. An exception passes through
/// the solver to its caller.
struct FunctionDefinition {
  std::function<double(Problem::Input arguments)> value{};
  /// Left out: by differences of `value`.
  std::function<void(Problem::Input arguments, Problem::Output gradient)> gradient{};
  /// The lower triangle, row by row. Left out: by differences of the gradient.
  std::function<void(Problem::Input arguments, Problem::Output hessian)> hessian{};
  /// The number of arguments that each use must have. Left out: any.
  int arguments = 0;
  std::string name = "function";
  /// Promises that threads may call these at the same time, which lets several starts run at once.
  bool thread_safe = false;
};

/// Your own code as a part of formulas. It can serve any number of models, which keep it alive.
class Function {
 public:
  explicit Function(FunctionDefinition definition);

  Expression operator()(std::span<const Expression> arguments) const;
  template <std::convertible_to<Expression>... Arguments>
  Expression operator()(const Arguments&... arguments) const {
    const std::array<Expression, sizeof...(Arguments)> list{Expression(arguments)...};
    return (*this)(std::span<const Expression>(list));
  }

 private:
  std::shared_ptr<const FunctionDefinition> definition_;
};

// Curves through the points (knots[i], values[i]), whose knots must increase strictly. Beyond the
// first and the last knot, each goes on in a straight line with the slope that it has there.
Expression piecewise_linear(const Expression& x, std::span<const double> knots,
                            std::span<const double> values);
/// The natural cubic spline, which has two continuous derivatives everywhere.
Expression spline(const Expression& x, std::span<const double> knots,
                  std::span<const double> values);
/// The same curve, fitted once for use in many formulas.
Function spline(std::span<const double> knots, std::span<const double> values);

/// A formula at the point of a result, with the values that the parameters had in that solve.
[[nodiscard]] double value(const Result& result, const Expression& expression);
/// The same for many formulas, whose shared parts are computed once.
[[nodiscard]] std::vector<double> values(const Result& result,
                                         std::span<const Expression> expressions);

namespace expressions {

template <class Type>
concept List =
    !std::convertible_to<Type, Expression> && (
                                                  requires(const Type& list) { list.reshaped(); } ||
                                                  requires(const Type& list) { list.end(); });

template <List Type>
std::vector<Expression> entries_of(const Type& list) {
  if constexpr (requires { list.reshaped(); }) {
    const auto& matrix = list.eval();
    const auto column = matrix.reshaped();
    return std::vector<Expression>(column.begin(), column.end());
  } else {
    return std::vector<Expression>(list.begin(), list.end());
  }
}

}  // namespace expressions

struct VariableOptions {
  double lower = -infinity;
  double upper = infinity;
  double start = 0;
  std::string name{};
};

/// Variables, parameters, an objective and constraints. Misuse throws std::invalid_argument.
/// Threads may share a model while none of them changes it. Its handles, expressions and problems
/// stay valid after it is moved or destroyed.
class Model {
 public:
  Model();
  Model(Model&& other) noexcept;
  Model& operator=(Model&& other) noexcept;
  ~Model();

  Variable variable(const VariableOptions& options = {});
  /// A name "u" becomes "u[0]", "u[1]", ...
  std::vector<Variable> variables(int count, const VariableOptions& options = {});
  /// A number that may change between solves.
  Parameter parameter(double value, std::string_view name = {});

  /// Each replaces the objective, which is 0 at first.
  void minimize(const Expression& objective);
  void maximize(const Expression& objective);
  Constraint subject_to(const Relation& relation, std::string_view name = {});
  /// Adds all of them or, if one is refused, none. A name "u" becomes "u[0]", "u[1]", ...
  std::vector<Constraint> subject_to(std::span<const Relation> relations,
                                     std::string_view name = {});
  /// Both are at least 0, and one of them is 0. Adds the three constraints a >= 0, b >= 0 and
  /// a * b <= 0, and returns them in that order. A name "u" becomes "u[0]", "u[1]" and "u[2]".
  std::vector<Constraint> subject_to_complementary(const Expression& a, const Expression& b,
                                                   std::string_view name = {});
  /// The same for two lists of one length. Pair k has the constraints 3 k to 3 k + 2 of the result.
  std::vector<Constraint> subject_to_complementary(std::span<const Expression> a,
                                                   std::span<const Expression> b,
                                                   std::string_view name = {});
  /// For other containers, and for Eigen's matrices, which are read column by column.
  template <expressions::List Left, expressions::List Right>
  std::vector<Constraint> subject_to_complementary(const Left& a, const Right& b,
                                                   std::string_view name = {}) {
    using Span = std::span<const Expression>;
    return subject_to_complementary(Span(expressions::entries_of(a)),
                                    Span(expressions::entries_of(b)), name);
  }

  // The next solve sees these changes, also through a Solver or a Problem made earlier.
  void set(const Parameter& parameter, double value);
  void set_bounds(const Variable& variable, double lower, double upper);
  void set_bounds(const Constraint& constraint, double lower, double upper);
  void set_start(const Variable& variable, double value);
  /// Read with Options::warm_start. The signs are those of Result.
  void set_start_multiplier(const Variable& variable, double value);
  void set_start_multiplier(const Constraint& constraint, double value);
  /// Read with Scaling::user. The solver works on each quantity times its positive factor.
  void set_scaling(const Variable& variable, double factor);
  void set_scaling(const Constraint& constraint, double factor);
  void set_objective_scaling(double factor);

  /// A Problem with a workspace of its own, which works out the derivatives when it first needs
  /// them. A new variable, parameter, constraint or objective calls for a new one.
  [[nodiscard]] std::unique_ptr<Problem> problem() const;

 private:
  friend class expressions::Recorder;
  [[nodiscard]] expressions::ModelData& data() const;

  std::shared_ptr<expressions::ModelData> data_;
};

}  // namespace nadir
