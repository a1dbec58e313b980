// The barrier filter of Luksan, Matonoha and Vlcek (2004), section 3.2.
#pragma once

#include "linesearch/acceptance.hpp"

namespace nadir {

/// Accepts a point unless an earlier one was at least as good in both the barrier function and the
/// violation. An entry keeps f and B apart, so that it holds for every mu. With a capacity of 1
/// this is the Markov filter.
class Filter final : public Acceptance {
 public:
  explicit Filter(int capacity) : capacity_(capacity) {}

  /// The slope and the merit are those of the paper's function (12). They choose the next trial,
  /// reset slacks and call for restarts. A point that lowers the merit enough is accepted too.
  double begin(const Point& here, const Promise& promise) override;
  [[nodiscard]] double merit(const Point& point, double length) const override;
  [[nodiscard]] bool accepts(const Point& trial, double length, double decrease) const override;
  [[nodiscard]] bool gains_by_reset(Index row, double residual, double length,
                                    double barrier_gain) const override;
  void forget() override { entries_.clear(); }

 private:
  struct Pair {
    double objective;
    double barrier;
    double violation;
  };

  int capacity_;
  std::vector<Pair> entries_;  // oldest first
  double mu_ = 0, reference_ = 0;
  double largest_violation_ = 0, highest_barrier_function_ = 0;
  Vector multipliers_;
};

}  // namespace nadir
