// A first solve in logarithms, where the model is one of products of powers.
#pragma once

#include <memory>
#include <optional>

#include "core/form/patterns.hpp"
#include "core/path/phases.hpp"

namespace nadir {

/// Its iterations count in `progress`, and the callback sees each in the user's variables.
class LogarithmicStart {
 public:
  LogarithmicStart(UserProblem& user, std::unique_ptr<Logarithms> logarithms,
                   const Options& options, Counts& counts, Progress& progress);

  /// Runs the barrier method. Returns false if an interruption has paused it before its end.
  bool advance();
  /// Puts its best point and multipliers into `claim`, in the user's variables. Returns whether
  /// they are those of a minimum.
  bool show_best(Claim& claim);

 private:
  void convert(const Iterate& iterate, Claim& claim) const;
  bool show(Iterate iterate);

  UserProblem& user_;
  std::unique_ptr<Logarithms> logarithms_;
  const Options& options_;
  Progress& progress_;
  int earlier_iterations_ = 0;  // of `progress_`, before this call of advance()

  Options own_options_;
  Progress own_progress_;
  UserProblem own_problem_;
  std::optional<Phases> phases_;
  Claim claim_;
  std::optional<Task<Belief>> run_;
};

}  // namespace nadir
