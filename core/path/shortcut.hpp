// A method for one kind of problem, which is tried before the barrier method.
#pragma once

#include "core/path/progress.hpp"
#include "core/verdict/claim.hpp"

namespace nadir {

/// A shortcut that is only a trial leaves the rest of max_iterations to what comes after it.
inline constexpr double kTrialShare = 1.0 / 3;
/// The relative error of a shortcut's answer may be this many times the tolerance. That is a limit
/// on the objective's error, which goes with the square of the answer's.
inline constexpr double kErrorOverTolerance = 100;

/// Why a method is started where it is.
enum class Origin : std::uint8_t {
  cold,     ///< At the user's start.
  warm,     ///< At an earlier answer, with its multipliers.
  witness,  ///< At a point that has refuted a claim. Its values are right, however small.
};

/// It lives as long as the problem and the options stay the same.
class Shortcut {
 public:
  virtual ~Shortcut() = default;

  /// Whether it can take the problem with its present bounds. Asked in each solve.
  [[nodiscard]] virtual bool applies() const = 0;
  /// Whether the user has asked for it, so that the barrier method must not take over.
  [[nodiscard]] virtual bool is_exclusive() const { return false; }

  /// Starts from the problem's x, which may lie outside the bounds, and fills in a claim that has
  /// been cleared: at least `x`, `multipliers` and `units`. After Belief::nothing or
  /// Belief::undefined the barrier method goes on from the claim's x.
  virtual void follow(Origin origin, Progress& progress, Claim& claim) = 0;
};

}  // namespace nadir
