// Claims and checks in turns, until a claim stands or no witness is left to start from.
#pragma once

#include <memory>
#include <vector>

#include "core/path/phases.hpp"
#include "core/path/relaxation.hpp"
#include "core/path/shortcut.hpp"
#include "core/verdict/checker.hpp"

namespace nadir {

/// Holds the methods for one problem, with their analyses. All that it is given must outlive it.
class Inquiry {
 public:
  /// The methods work on `solved`, and the checker on `own`. They differ where `solved` is a
  /// rewrite. `given` has the options as the user gave them, and `options` as they were resolved.
  Inquiry(UserProblem& solved, UserProblem& own, const Options& given, const Options& options,
          Counts& counts);

  /// Starts from solved.x, and with the multipliers `warm` unless that is null. Fills in all of the
  /// result that speaks of the point.
  void solve(const UserMultipliers* warm, const Deadline& deadline, Result& result);

  /// The last claim, on the solved problem.
  [[nodiscard]] const Claim& claim() const { return claim_; }
  /// The barrier method, at the last answer.
  Phases& factors();

 private:
  [[nodiscard]] Limits limits() const;
  Phases& barrier();
  void follow_barrier(Origin origin, const UserMultipliers* warm);
  void follow(Origin origin, const UserMultipliers* warm);
  Claim& own_claim();
  Status pursue(const UserMultipliers* warm);
  void start_from(const Vector& own_x);

  UserProblem& solved_;
  UserProblem& own_;
  const Options& options_;
  Counts& counts_;
  Progress progress_;
  std::vector<std::unique_ptr<Shortcut>> shortcuts_;
  std::unique_ptr<Phases> barrier_;
  Patterns* patterns_;  // null unless the problem comes from the expression engine
  bool barrier_was_last_ = false;
  Checker checker_;
  Claim claim_, translated_;
  Relaxation relaxation_{solved_, options_, progress_, claim_};
  Verdict verdict_;
};

}  // namespace nadir
