// When an elastic phase ends.
#pragma once

#include "core/path/monitor.hpp"
#include "core/path/stagnation.hpp"

namespace nadir {

/// A violation is at its minimum once nothing promises to lower it by this share, however small it
/// is in the units of its rows.
inline constexpr double kViolationPrecision = 1e-4;

class ElasticGoal final : public Goal {
 public:
  enum class Outcome : std::uint8_t { undecided, restored, strayed };

  /// As `enough`, makes the phase go on to a minimum even if it is feasible.
  static constexpr double kToTheEnd = -1;

  /// The phase ends once the sum of the violations is below `enough`, or above `too_much`, or
  /// once the weighted objective has dived by that much.
  /// `point` follows the iterates, in the standard form.
  ElasticGoal(StandardForm& form, Monitor& monitor, Point& point, double tolerance, double enough,
              double too_much)
      : form_(form),
        monitor_(monitor),
        point_(point),
        tolerance_(tolerance),
        enough_(enough),
        too_much_(too_much) {}

  bool is_stationary(const State& state, const SymmetricMatrix* hessian) override;
  bool is_settled(const State& state, const Direction& step, Factors factors) override;
  std::optional<Ending> review(const Sighting& sighting) override;
  Pause pause() override { return monitor_.pause(); }
  [[nodiscard]] double least_mu() const override;
  [[nodiscard]] double worthwhile_gain() const override;

  Outcome outcome = Outcome::undecided;

 private:
  [[nodiscard]] double violation() const { return point_.constraints.lpNorm<1>(); }

  StandardForm& form_;
  Monitor& monitor_;
  Point& point_;
  double tolerance_, enough_, too_much_;
  double first_objective_ = kUnknown;
  Stagnation stagnation_;
};

}  // namespace nadir
