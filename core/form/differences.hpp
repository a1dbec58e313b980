// First derivatives of a problem that gives only values, and the noise that limits them.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "algebra/vector.hpp"

namespace nadir {

class Differencer;
class UserProblem;

/// A value may be wrong by this many times its standard deviation.
inline constexpr double kNoiseMargin = 4;

struct Noise {
  double objective = 0;  ///< The standard deviation of its values, where that exceeds rounding.
  Vector rows{};         ///< The same for each constraint, or empty.
  Vector steps{};        ///< As Differencer::resolutions.
  bool matters = false;  ///< Whether it puts the usual tolerances out of reach.
};

/// A Problem that knows better how to difference its functions inherits from this too. Its
/// gradient() and jacobian() are then called, whatever derivatives its shape declares.
class SelfDifferenced {
 public:
  virtual ~SelfDifferenced() = default;

  /// False if every function has its own derivatives after all.
  [[nodiscard]] virtual bool takes_differences() const { return true; }
  /// Near the point of the last gradient.
  [[nodiscard]] virtual Noise noise() const = 0;
  /// As Differencer::reconsider.
  virtual bool reconsider() = 0;
  /// The evaluations for differences since the last call.
  virtual int collect_evaluations() = 0;
};

class Differences {
 public:
  explicit Differences(UserProblem& user);
  ~Differences();

  /// Whether the solver takes them itself.
  [[nodiscard]] bool are_ours() const { return differencer_ != nullptr; }
  /// Whether anyone takes them.
  [[nodiscard]] bool are_taken() const {
    return are_ours() || (self_ != nullptr && self_->takes_differences());
  }
  /// Call once the bounds are known.
  void begin_solve();
  /// Fills in the gradient and the Jacobian at the problem's x, whose values must be known.
  void take();
  /// Updates `noise` and the members after it. Returns the number of evaluations since last time.
  int collect();
  /// As Differencer::reconsider, at the point of the last derivatives.
  bool reconsider();
  /// For the result's message. Empty unless the noise matters.
  [[nodiscard]] std::string remark() const;

  // As in Noise.
  double noise = 0;
  Vector row_noise, steps;
  bool is_noisy = false;

 private:
  UserProblem& user_;
  SelfDifferenced* self_;
  std::unique_ptr<Differencer> differencer_;
  std::vector<std::vector<int>> entries_of_column_;
};

}  // namespace nadir
