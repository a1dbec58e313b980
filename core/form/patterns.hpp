// Kinds of formula that the barrier method solves badly as they stand.
#pragma once

#include <memory>
#include <nadir/problem.hpp>
#include <vector>

namespace nadir {

/// The present bounds of a problem's variables and rows.
struct Limits {
  Problem::Input lower, upper, row_lower, row_upper;
};

/// sign * (c(x) - offset) is a sum of products whose factors cannot be negative. It must be 0, or
/// at most `room` where the user has relaxed it.
struct ProductRow {
  int row = 0;
  double sign = 1;
  double offset = 0;
  double room = 0;
};

/// A problem in the logarithms of the user's variables, objective and rows. It is always minimised.
class Logarithms {
 public:
  virtual ~Logarithms() = default;

  virtual Problem& problem() = 0;
  /// The multipliers of the user's rows and bounds, from those of problem() at its point `logs`.
  /// The outputs arrive filled with 0.
  virtual void convert_multipliers(Problem::Input logs, Problem::Input of_rows,
                                   Problem::Input of_bounds, Problem::Output of_user_rows,
                                   Problem::Output of_user_bounds) const = 0;
};

/// A Problem may inherit from this too. The solver finds it with dynamic_cast.
class Patterns {
 public:
  virtual ~Patterns() = default;

  /// The rows that state complementarity, in order.
  virtual std::vector<ProductRow> product_rows(const Limits& limits) = 0;
  /// Null unless the variables are positive, and most functions are convex in logarithms.
  virtual std::unique_ptr<Logarithms> in_logarithms(const Limits& limits, Problem::Input start) = 0;
};

}  // namespace nadir
