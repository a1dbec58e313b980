// The merit function of Waltz, Morales, Nocedal and Orban (2006), section 3.1.
#pragma once

#include "linesearch/acceptance.hpp"

namespace nadir {

/// f + mu B + nu |c|, in the Euclidean norm.
class ExactPenalty final : public Acceptance {
 public:
  double begin(const Point& here, const Promise& promise) override;
  [[nodiscard]] double merit(const Point& point, double length) const override;
  [[nodiscard]] bool accepts(const Point& trial, double length, double decrease) const override;
  void forget() override { penalty_ = kFirstPenalty; }

 private:
  static constexpr double kFirstPenalty = 1;

  double penalty_ = kFirstPenalty;
  double mu_ = 0;
  double reference_ = 0;
};

}  // namespace nadir
