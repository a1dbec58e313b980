// The Jacobian of a function from its values, with steps that suit its scales and its noise.
#pragma once

#include <exception>
#include <vector>

#include "algebra/sparse.hpp"
#include "core/form/noise.hpp"

namespace nadir {

/// A function may throw this in place of an error of its own. At a point that was chosen only to
/// look around, it then counts as undefined. Anywhere else the exception reaches the caller.
struct EvaluationFailure {
  std::exception_ptr cause;
};

/// What the user prescribes. Each vector is empty, or has an entry for each variable.
struct GivenSteps {
  Vector absolute, relative;
  bool central = false;
};

/// Each variable has a length, over which it changes the values by their own size. With a relative
/// noise e over that length, the best forward step is e^(1/2) of it, and the best central one
/// e^(1/3) (More and Wild 2012). Both are learnt from the differences themselves, so no units are
/// needed, and a step that turns out far too short or too long is taken again.
class Differencer {
 public:
  enum class Outputs : std::uint8_t {
    separate,  ///< Each has its own size and noise, as an objective and constraints do.
    pooled,    ///< They are judged together by their norm, as the residuals of a fit are.
  };
  /// `automatic` is central at first, and once x hardly moves. Noise, or a faint slope, makes any
  /// of them central.
  enum class Order : std::uint8_t { automatic, forward, central };
  /// May be called more than once for a variable. The last call holds.
  using Sink = std::function<void(Index variable, const Vector& slopes)>;

  Differencer(VectorFunction function, Outputs outputs)
      : function_(std::move(function)), outputs_(outputs) {}

  /// Forgets all that it has learnt. The function is evaluated within these bounds only.
  void begin_solve(const Vector& lower, const Vector& upper);
  /// Finds the slopes at x, where the function has these values.
  void take(const Vector& x, const Vector& values, const Sink& sink);

  // These two speak of the point of the last take(), and say whether another would do better.
  /// Measures the noise.
  bool finds_more_noise(NoiseSearch search);
  /// For when the slopes have led nowhere: turns to central differences, and looks hard for noise.
  bool reconsider();

  /// The standard deviation of an output, or the norm of those of pooled ones. 0 for mere rounding.
  [[nodiscard]] double noise(Index output = 0) const {
    return noise_.size() > 0 ? noise_[output] : 0;
  }
  /// Whether there is so much noise that the usual tolerances are out of reach.
  [[nodiscard]] bool is_noisy() const;
  /// For each variable, a length such that a slope below the noise over it cannot be followed: it
  /// is lost in the differences, or all that it could gain is lost in the values.
  [[nodiscard]] Vector resolutions() const;
  /// The relative error of a variable's last slopes.
  [[nodiscard]] double error(Index variable) const;

  GivenSteps given;
  Order order = Order::automatic;
  int evaluations = 0;

 private:
  /// The sizes of the first and the second derivative of an output, or of the pooled ones.
  struct Response {
    Index output;
    double slope, bend;
  };
  struct Column {
    double length = kInfinity;
    double relative_noise = kEpsilon;
    bool is_faint = false;  // so that the error of a forward difference could hide its slope
    // Of the last difference.
    bool is_central = false;
    double step = 0;
    std::vector<Response> responses{};
    // The second derivatives at `anchor_`, from steps of this signed length. That is 0 if unknown.
    Eigen::SparseVector<double> bends{};
    double bend_step = 0;
  };

  void evaluate(const Vector& x, Vector& values);
  [[nodiscard]] Vector magnitudes(const Vector& values) const;
  [[nodiscard]] double length(Index j) const;
  [[nodiscard]] double wanted_step(Index j, bool central) const;
  void forget_steps(const Vector& x);
  double change_at(Index j, double offset, Vector& change);
  void difference(Index j, bool central, const Sink& sink);
  bool corrects_forward(Index j);
  void keep_bends(Index j, double step);
  void keep_responses(Column& column);
  void revise(Index j);
  bool take_columns(bool central, const Sink& sink);

  VectorFunction function_;
  Outputs outputs_;
  Vector lower_, upper_, x_, values_, slopes_, bends_;
  Vector anchor_;  // the point of the last central differences
  bool is_at_anchor_ = false;
  std::vector<Column> columns_;
  // For each output, or for the pooled ones: the size of its terms, the largest that has been, and
  // its noise.
  Vector sizes_, largest_sizes_, noise_;
  // What a thorough search has found, and where. A quick one would miss it, so it holds nearby.
  Vector jumps_, jumps_at_;
  double size_at_sample_ = kUnknown;  // of the first output, when the noise was last measured
};

}  // namespace nadir
