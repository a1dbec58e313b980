// Linear rows that leave the barrier no interior, which the solver treats as equalities.
#pragma once

#include <span>
#include <vector>

#include "core/form/user_problem.hpp"

namespace nadir {

/// Without an interior the multipliers have no bound, and a barrier method's grow without end. Two
/// kinds of such rows can be seen before a solve (Andersen and Andersen, 1995):
/// - A *forcing* row holds only in one corner of its variables' bounds, as x + y <= 0 does with
///   x, y >= 0. Its variables are fixed there.
/// - *Opposite* rows are multiples of each other that together state an equation. The first of
///   them becomes that equation.
class TightRows {
 public:
  /// Only the rows of the user's `own` shape take part, and none that a rewrite adds.
  TightRows(UserProblem& user, const Shape& own);
  TightRows(const TightRows&) = delete;
  TightRows& operator=(const TightRows&) = delete;

  /// Changes the working bounds, after BoundRows has, and frees the rows that it has replaced.
  /// Returns whether it has fixed a variable, which it does not unless `may_fix`.
  bool absorb(bool may_fix);

  /// Gives each of those rows the least multiplier that leaves the right sign to all others.
  void give_multipliers(std::span<double> multipliers, std::span<double> bound_multipliers) const;
  /// Moves the multiplier of the second of two opposite rows to the first.
  void take_multipliers(Vector& multipliers) const;

  /// Throws std::logic_error if these rates of the rows' values open an interior in one direction,
  /// and so leave no feasible point in the other.
  void check_rates(const Vector& rates) const;
  /// As give_multipliers(), for the rates of the `multipliers` that were not yet given. The
  /// multiplier of a forcing row is one of many, and has no rate.
  void give_rates(const Vector& multipliers, Vector& rates) const;

 private:
  struct Term {
    int variable, entry;  ///< Its column and its place in the Jacobian.
  };
  struct Row {
    int index;
    std::span<const Term> terms;  ///< By rising variable.
  };
  /// `side` is 1 for a row at its upper bound, and -1 at its lower one.
  struct Forcing {
    const Row* row;
    double side;
  };
  struct Pair {
    int first, second;
    double side;   ///< Of the first.
    double ratio;  ///< The second's gradient over the first's.
  };

  void evaluate();
  [[nodiscard]] double slope(const Term& term) const { return user_.jacobian[term.entry]; }
  [[nodiscard]] double offset(const Row& row) const;
  bool force(const Row& row, double side);
  void join(const Row& first, const Row& second);
  [[nodiscard]] bool belongs_to_second(const Pair& pair, double multiplier) const;

  UserProblem& user_;
  std::vector<Term> terms_;  // of all rows
  std::vector<Row> rows_;    // those with the same variables are neighbours
  std::vector<Forcing> forcing_;
  std::vector<Pair> pairs_;
  std::vector<int> fixed_by_;  // the forcing row of each variable, or -1
  Vector x_;                   // where absorb() evaluates
  Vector slopes_;              // the Jacobian there, if a row is forcing
};

}  // namespace nadir
