// Problems written as C++ expressions, with exact sparse derivatives. See docs/modelling.md.
#pragma once

#include <cstdint>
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
class Recorder;
}  // namespace expressions

using Variable = VariableHandle;
using Constraint = ConstraintHandle;
using Parameter = ParameterHandle;

/// A number, or a formula in the variables and parameters of one Model, which must outlive it.
/// Copies are cheap. Forming a new expression writes to that model.
class Expression {
 public:
  // Implicit, so that each of these stands for itself in a formula.
  Expression(double number = 0) : number_(number) {}
  Expression(Variable variable);
  Expression(Parameter parameter);

  Expression& operator+=(const Expression& other);
  Expression& operator-=(const Expression& other);
  Expression& operator*=(const Expression& other);
  Expression& operator/=(const Expression& other);

 private:
  friend class expressions::Recorder;
  expressions::ModelData* model_ = nullptr;  // Null for a number.
  int node_ = 0;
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

// These choose their branch at each evaluation, and have that branch's derivatives.
Expression abs(const Expression& a);
Expression min(const Expression& a, const Expression& b);
Expression max(const Expression& a, const Expression& b);

/// lower <= body <= upper. A comparison with a number makes that number the bound; any other
/// makes `left - right` the body and 0 the bound.
struct Relation {
  /// The comparison that may follow, to close a range that began with a number.
  enum class Next : std::uint8_t { nothing, at_most, at_least };

  double lower = -infinity;
  Expression body{};
  double upper = infinity;
  Next next = Next::nothing;
};

Relation operator<=(const Expression& left, const Expression& right);
Relation operator>=(const Expression& left, const Expression& right);
Relation operator==(const Expression& left, const Expression& right);
Relation operator<=(const Relation& range, double upper);
Relation operator>=(const Relation& range, double lower);

struct VariableOptions {
  double lower = -infinity;
  double upper = infinity;
  double start = 0;
  std::string name{};
};

/// Variables, parameters, an objective and constraints. Misuse throws std::invalid_argument.
/// Threads may share a model while none of them changes it. A move keeps its handles, expressions
/// and problems valid.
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

  // The next solve sees these changes, also through a Solver or a Problem made earlier.
  void set(Parameter parameter, double value);
  void set_bounds(Variable variable, double lower, double upper);
  void set_bounds(Constraint constraint, double lower, double upper);
  void set_start(Variable variable, double value);
  /// Read with Options::warm_start. The signs are those of Result.
  void set_start_multiplier(Variable variable, double value);
  void set_start_multiplier(Constraint constraint, double value);

  /// Works out the derivatives, for a Problem with a workspace of its own. The model must outlive
  /// it, and a new variable, parameter, constraint or objective calls for a new one.
  [[nodiscard]] std::unique_ptr<Problem> problem() const;

 private:
  [[nodiscard]] expressions::ModelData& data() const;

  std::unique_ptr<expressions::ModelData> data_;
};

}  // namespace nadir
