// Claims and checks in turns, until a claim stands or no witness is left to start from.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "core/path/logarithmic_start.hpp"
#include "core/path/phases.hpp"
#include "core/path/relaxation.hpp"
#include "core/path/shortcut.hpp"
#include "core/path/snapshot.hpp"
#include "core/verdict/checker.hpp"

namespace nadir {

/// Holds the methods for one problem, with their analyses. All that it is given must outlive it.
class Inquiry : public TaskOwner {
 public:
  /// The methods work on `solved`, and the checker on `own`. They differ where `solved` is a
  /// rewrite. `given` has the options as the user gave them, and `options` as they were resolved.
  Inquiry(UserProblem& solved, UserProblem& own, const Options& given, const Options& options,
          Counts& counts);

  /// Starts from solved.x, and with the multipliers `warm` unless that is null. Fills in all of the
  /// result that speaks of the point. `is_sequel` says that the start comes from a solve that was
  /// cut short.
  void solve(const UserMultipliers* warm, bool is_sequel, const Deadline& deadline, Result& result);
  /// Goes on with a paused solve, if there is one and the problem has not changed. Says if it did.
  bool resume(const Deadline& deadline, Result& result);

  /// The last claim, on the solved problem.
  [[nodiscard]] const Claim& claim() const { return is_paused() ? best_ : claim_; }
  /// The barrier method, at the last answer.
  Phases& factors();

 private:
  [[nodiscard]] Limits limits() const;
  Phases& barrier();
  Task<bool> start_in_logarithms();
  Task<Belief> follow_barrier(Origin origin, const UserMultipliers* warm);
  Task<Belief> follow(Origin origin, const UserMultipliers* warm);
  Claim& own_claim(Claim& claim);
  bool raises_least_size(const Claim& claim);
  Task<Status> pursue(const UserMultipliers* warm);
  [[nodiscard]] bool is_paused() const { return task_ && !task_->has_ended(); }
  void report(Result& result);
  void start_from(const Vector& own_x);

  UserProblem& solved_;
  UserProblem& own_;
  const Options& options_;
  Counts& counts_;
  Progress progress_;
  std::vector<std::unique_ptr<Shortcut>> shortcuts_;
  std::unique_ptr<Phases> barrier_;
  std::unique_ptr<LogarithmicStart> prelude_;  // only while it runs
  Patterns* patterns_;  // null unless the problem comes from the expression engine
  bool barrier_was_last_ = false;
  Checker checker_;
  Claim claim_, translated_;
  Relaxation relaxation_{solved_, options_, progress_, claim_};
  Verdict verdict_;
  Vector first_x_;                             // where this solve began
  double least_size_ = 0, measured_size_ = 0;  // of the objective, in this round
  Claim best_;                                 // while paused
  Snapshot snapshot_;
  std::optional<Task<Status>> task_;  // last, since it refers to the others
};

}  // namespace nadir
