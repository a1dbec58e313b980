// Complementarity, by a limit on the products that falls to 0 (Scholtes, 2001).
#pragma once

#include <functional>
#include <vector>

#include "core/form/patterns.hpp"
#include "core/iteration/task.hpp"
#include "core/path/shortcut.hpp"

namespace nadir {

/// The row a b <= 0 leaves no interior beside a, b >= 0, and its gradient depends on theirs. With a
/// positive limit in place of the 0 it is an ordinary row, and each solve starts the next.
class Relaxation : public TaskOwner {
 public:
  /// Solves from user.x with the rows' present bounds, and fills in the claim.
  using Solve = std::function<Task<Belief>(Origin, const UserMultipliers* warm)>;

  Relaxation(UserProblem& user, const Options& options, Progress& progress, Claim& claim)
      : user_(user), options_(options), progress_(progress), claim_(claim) {}

  /// Ends with a claim whose products vanish. Failing that, it solves with the rows as they are.
  Task<Belief> follow(Origin origin, const UserMultipliers* warm, const Solve& solve);

  std::vector<ProductRow> rows;

 private:
  void set_limit(double limit);
  double largest_product();
  bool products_vanish();
  Task<bool> lower_limit(Origin origin, const UserMultipliers* warm, const Solve& solve);

  UserProblem& user_;
  const Options& options_;
  Progress& progress_;
  Claim& claim_;
  double limit_ = 0;  // the last that was set
};

}  // namespace nadir
