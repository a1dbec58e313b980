// A solve as a sequence of runs of the loop: on the standard form, and on the elastic form.
#pragma once

#include "core/form/elastic_form.hpp"
#include "core/iteration/iteration.hpp"
#include "core/iteration/start.hpp"
#include "core/path/elastic_goal.hpp"
#include "core/path/optimum_goal.hpp"

namespace nadir {

/// Everything that depends on the problem's structure, and so lasts from solve to solve.
class Phases {
 public:
  Phases(UserProblem& user, const Options& options, Counts& counts);

  /// Starts from user.x, and leaves the answer in main.state.
  Status solve(const UserMultipliers* warm, const Deadline& deadline);

  StandardForm form;
  Iteration main;
  Monitor monitor;

 private:
  struct Elastic {
    ElasticForm form;
    Iteration iteration;
    Point point;  // its iterate, in the standard form

    Elastic(Phases& phases, const Options& options);
  };
  enum class Restoration : std::uint8_t { restored, infeasible, failed, stopped };

  Beginning start(const StartRequest& request);
  bool start_again();
  void settle_for(Status status);
  std::optional<Ending> open(Opening opening);
  Status alternate(Opening opening);
  Restoration restore(int episode);
  bool start_elastic(const Point& from, double weight, double least_mu);
  Status solve_with_soft_rows();
  void leave_elastic();
  void go_to(const Vector& x);

  const Options& options_;
  Counts& counts_;
  UnitRevision revision_;
  std::unique_ptr<Elastic> elastic_;
  Vector first_x_;
  bool solved_last_ = false;
};

}  // namespace nadir
