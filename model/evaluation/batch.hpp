// The values and derivatives of all instances of one stencil.
#pragma once

#include <bitset>
#include <cstddef>
#include <cstdint>
#include <nadir/problem.hpp>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "model/code/kernel.hpp"
#include "model/evaluation/blocks.hpp"
#include "model/evaluation/stencils.hpp"

namespace nadir::expressions {

/// The values that the placeholders of stencils stand for.
struct Inputs {
  std::vector<double> numbers;         ///< The variables, then the constants.
  std::vector<std::uint8_t> is_fixed;  ///< For each variable.
};

/// A block is kBlockWidth instances that run together, each in one lane of the vector instructions.
/// An instance that gives a NaN or an infinity there runs again in the Kernel, which resolves
/// 0 * infinity (careful.hpp). A stencil with a single instance always runs in the Kernel.
class Batch {
 public:
  /// The stencil's constants lie in Inputs::numbers from `first_constant` on. Throws TooLarge.
  Batch(const Stencil& stencil, int first_constant, Derivatives order);

  [[nodiscard]] const Program& program() const { return kernel_.program(); }
  /// The length of a list with the values, or the first or second derivatives, of all instances.
  [[nodiscard]] std::size_t size(Derivatives order) const {
    return slots_of(order).size() * width_ * blocks_;
  }
  /// Where entry k of an instance lies in such a list.
  [[nodiscard]] std::size_t position(Derivatives order, int instance, int k) const {
    return interleave(instance, k, slots_of(order).size());
  }
  /// The range of one root's entries among the first derivatives of an instance.
  [[nodiscard]] std::pair<int, int> partials_of(int root) const {
    return {starts_[root], starts_[root + 1]};
  }
  /// For each position of the second derivatives, its entry in the model's Hessian.
  void list_hessian_entries(std::vector<Entry>& entries) const;

  void begin_solve() { loaded_ = kNoInstance; }
  // Call these in this order, for the same inputs.
  void values(const Inputs& inputs, double* values);
  void jacobian(const Inputs& inputs, double* partials);
  /// `weights` lie as the values do. Adds each second derivative to hessian[targets[its position]].
  void add_hessian(const Inputs& inputs, const double* weights, const int* targets,
                   double* hessian);

 private:
  static constexpr int kNoInstance = -1;

  [[nodiscard]] const std::vector<Slot>& slots_of(Derivatives order) const {
    if (order == Derivatives::none) return program().values.functions;
    return order == Derivatives::first ? program().jacobian.slots : program().hessian.slots;
  }
  // A list goes block by block, within a block entry by entry, and within an entry lane by lane.
  [[nodiscard]] std::size_t interleave(int instance, std::size_t k, std::size_t entries) const {
    return (instance / kBlockWidth * entries + k) * width_ + instance % kBlockWidth;
  }
  void run(const Inputs& inputs, Derivatives order, int block, const double* weights,
           double* results);
  void run_alone(const Inputs& inputs, Derivatives order, int instance, const double* weights,
                 double* results);

  Kernel kernel_;
  int variables_;
  int placeholders_;  // The variables, then the constants.
  int instances_;
  int width_;
  int blocks_;
  // Of the placeholders, in Inputs::numbers. Spare lanes copy the last instance.
  std::vector<int> sources_;
  std::vector<int> starts_;  // Of each root's first derivatives.
  std::optional<BlockRunner> runner_;
  std::vector<std::bitset<kBlockWidth>> faulty_lanes_;  // For each block, at the present point.
  std::vector<double> block_hessian_;

  // For an instance that runs alone.
  int loaded_ = kNoInstance;  // Whose constants the kernel holds.
  std::vector<double> own_placeholders_;
  std::vector<std::uint8_t> own_fixed_;
  std::vector<double> own_weights_;
  std::vector<double> own_results_;
};

}  // namespace nadir::expressions
