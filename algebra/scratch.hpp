// Temporary vectors that spare a small problem the cost of the heap.
#pragma once

#include <array>

#include "algebra/vector.hpp"

namespace nadir {

/// A parameter that takes a Vector, a leading part of one or a Scratch's view without a copy.
using ConstVectorRef = const Eigen::Ref<const Vector>&;

/// Lives on the stack while it is short. Its entries start unspecified.
class Scratch {
 public:
  explicit Scratch(Index size)
      : heap_(size > kLocalSize ? size : 0),
        view_(size > kLocalSize ? heap_.data() : local_.data(), size) {}
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;

  VectorView& operator*() { return view_; }

 private:
  static constexpr Index kLocalSize = 128;

  std::array<double, kLocalSize> local_;
  Vector heap_;
  VectorView view_;
};

}  // namespace nadir
