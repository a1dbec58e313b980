// A solve as a sequence of runs of the loop: on the standard form, and on the elastic form.
#pragma once

#include "core/form/elastic_form.hpp"
#include "core/iteration/iteration.hpp"
#include "core/path/elastic_goal.hpp"
#include "core/path/optimum_goal.hpp"
#include "core/path/shortcut.hpp"
#include "core/start/start.hpp"

namespace nadir {

/// Everything that depends on the problem's structure, and so lasts from solve to solve.
class Phases : public TaskOwner {
 public:
  Phases(UserProblem& user, const Options& options, Counts& counts, Progress& progress);

  /// Starts from user.x, and leaves the claim's point in main.state. `warm` goes with Origin::warm.
  /// It pauses where the solve is interrupted.
  Task<Belief> follow(Origin origin, const UserMultipliers* warm, Claim& claim);
  /// While it is paused: the best point so far, as a claim of nothing.
  void show_best(Claim& claim);

  StandardForm form;
  Iteration main;
  Monitor monitor;
  /// Makes the next warm start keep the units and the mu of a run that was abandoned at a pause.
  bool follows_pause = false;
  /// If positive, it replaces the least size of the objective that the start suggests.
  double least_size = 0;
  /// If positive, a floor that values have shown at a stall. It guides the units too.
  double measured_size = 0;

 private:
  struct Elastic {
    ElasticForm form;
    Iteration iteration;
    Point point;  // its iterate, in the standard form

    Elastic(Phases& phases, const Options& options);
  };
  enum class Restoration : std::uint8_t { restored, infeasible, failed };

  Beginning start(const StartRequest& request);
  bool start_again(bool with_units);
  Task<Belief> take_first_path(Opening opening);
  Task<Belief> take_second_path();
  void make_claim(Belief belief, Claim& claim);
  void settle_for(Belief belief, State& state);
  Task<std::optional<Ending>> open(Opening opening);
  Task<Belief> alternate(Opening opening);
  Task<Restoration> restore(int episode);
  bool start_elastic(const Point& from, double weight, double stiffness, double least_mu);
  Task<Belief> solve_with_soft_rows();
  void leave_elastic();
  void go_to(const Vector& x);

  const Options& options_;
  Counts& counts_;
  Progress& progress_;
  UnitRevision revision_;
  std::unique_ptr<Elastic> elastic_;
  std::unique_ptr<State> spare_;
  Vector first_x_;
  bool is_first_run_ = false;  // of a cold solve
  bool started_poorly_ = false;
  bool began_elastic_ = false;
  bool solved_last_ = false;
};

}  // namespace nadir
