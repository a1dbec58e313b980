// Whether a claim holds. Nothing else in the solver says optimal, infeasible or unbounded.
#pragma once

#include <nadir/options.hpp>

#include "core/verdict/balance.hpp"
#include "core/verdict/ladder.hpp"

namespace nadir {

/// Why a claim does not stand.
enum class Objection : std::uint8_t {
  none,
  undefined,       ///< A function is not finite at the point.
  violated,        ///< A row is not met.
  lower_point,     ///< A feasible point is lower.
  less_violation,  ///< A point is less infeasible.
  plateau,         ///< No probe changes the function, although it depends on the variables.
  levels_off,      ///< The runaway does not go on.
};

struct Verdict {
  /// Stalled if there is an objection or no claim, and the time limit if that cut the check short.
  Status status = Status::stalled;
  Objection objection = Objection::none;
  Vector witness{};  ///< A better point to start from, or empty.
  double gain = 0;   ///< By how much it lowers the objective, or the weighted violation.
  double blur = 0;   ///< Where the gain is slight: a gain up to this would not have counted.
};

/// Whether the user has said which objective is low enough to count as unbounded.
[[nodiscard]] inline bool has_objective_limit(const Options& options) {
  return options.unbounded_objective != Options{}.unbounded_objective;
}

/// It remembers nothing from one claim to the next, and sees only the user's own problem.
class Checker {
 public:
  explicit Checker(const Options& options) : options_(options) {}

  /// Leaves `rows` at the claim's point. The problem's x may be anywhere.
  Verdict check(UserProblem& user, const Claim& claim, const Deadline& deadline);

  Rows rows;

 private:
  [[nodiscard]] bool is_feasible(double tolerance) const;
  [[nodiscard]] Status measure_minimum(const Claim& claim) const;
  [[nodiscard]] bool is_strong(UserProblem& user, const Claim& claim);
  Vector find_hidden_root(UserProblem& user, const Claim& claim, const Deadline& deadline);
  Verdict go_down_from(UserProblem& user, Claim claim, Descent earlier, const Deadline& deadline);
  Verdict check_minimum(UserProblem& user, const Claim& claim, const Deadline& deadline);
  Verdict check_violation(UserProblem& user, const Claim& claim, const Deadline& deadline);
  Verdict check_runaway(UserProblem& user, const Claim& claim, const Deadline& deadline);
  Verdict probe(UserProblem& user, const Claim& claim, Status claimed, const Deadline& deadline);

  const Options& options_;
  Balance balance_;
};

}  // namespace nadir
