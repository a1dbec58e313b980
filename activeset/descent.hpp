// The iterate of an active-set method, and the moves that lower the objective.
#pragma once

#include <memory>

#include "activeset/newton_model.hpp"
#include "activeset/planner.hpp"

namespace nadir::activeset {

/// The function to minimise. It is evaluated only within the box.
class Objective {
 public:
  virtual ~Objective() = default;
  /// Not finite where it is undefined.
  virtual double value(const Vector& x) = 0;
  /// Says whether it is defined.
  virtual bool gradient(const Vector& x, Vector& result) = 0;
};

/// How the active bounds are guessed.
enum class Guess : std::uint8_t { projection, linear_program };

struct Move {
  double length = 0;  ///< As a multiple of the planned step. 0 if no point was accepted.
  double norm = 0;    ///< The largest change of a variable.
  int trials = 0;
};

/// The caller alternates plan() and advance(), and decides when to stop.
class Descent {
 public:
  Descent(Objective& objective, const Box& box, QuadraticModel& model, Guess guess);

  /// Goes to the nearest point of the box. Returns false if the objective is undefined there.
  bool start_at(const Vector& point);
  /// Chooses the next target from the model, and returns the step to it.
  const Vector& plan();
  /// Searches along that step, and adapts the trust region.
  Move advance();

  /// At a stationary point: seeks negative curvature of `truth`, and follows it if the objective
  /// falls by more than `worthwhile`. A bound counts as active only if it saves that much over one
  /// of `units`. `found` is the curvature off the active bounds.
  Move leave_saddle(NewtonModel& truth, const Vector& units, double worthwhile, Curvature& found);

  [[nodiscard]] const Vector& x() const { return here_.x; }
  [[nodiscard]] double value() const { return here_.value; }
  [[nodiscard]] const Vector& gradient() const { return here_.gradient; }

 private:
  struct Sample {
    Vector x;
    double value = kUnknown;
    Vector gradient;
  };

  bool evaluate(Sample& sample);
  Move search();
  bool is_acceptable(double slope);
  void extend(Move& move);
  Move follow_curvature(double curvature, double worthwhile);
  void accept(Move& move);

  Objective& objective_;
  const Box& box_;
  QuadraticModel& model_;
  std::unique_ptr<Planner> planner_;
  Sample here_, trial_;
  Vector step_;
  double radius_ = 0;
};

}  // namespace nadir::activeset
