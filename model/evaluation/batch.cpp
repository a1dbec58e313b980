#include "model/evaluation/batch.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace nadir::expressions {

Batch::Batch(const Stencil& stencil, int first_constant, Derivatives order)
    : kernel_(stencil.formulas(), stencil.differentiated, order),
      variables_(stencil.variables),
      placeholders_(stencil.variables + stencil.constants),
      instances_(stencil.instances),
      width_(instances_ == 1 ? 1 : kBlockWidth),
      blocks_((instances_ + width_ - 1) / width_),
      sources_(static_cast<std::size_t>(placeholders_) * width_ * blocks_),
      starts_(stencil.roots.size() + 1),
      block_hessian_(program().hessian.slots.size() * width_),
      own_placeholders_(placeholders_),
      own_fixed_(variables_) {
  for (int lane = 0; lane < width_ * blocks_; ++lane) {
    const int instance = std::min(lane, instances_ - 1);
    for (int k = 0; k < placeholders_; ++k) {
      sources_[interleave(lane, k, placeholders_)] =
          k < variables_ ? stencil.variable_indices[instance * variables_ + k]
                         : first_constant + instance * stencil.constants + k - variables_;
    }
  }
  for (const Entry& entry : program().jacobian.pattern) ++starts_[entry.row + 1];
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  if (width_ == 1) return;
  runner_.emplace(program().code, blocks_);
  faulty_lanes_.resize(blocks_);
  own_weights_.resize(stencil.roots.size());
  own_results_.resize(std::max(
      {stencil.roots.size(), program().jacobian.slots.size(), program().hessian.slots.size()}));
}

void Batch::list_hessian_entries(std::vector<Entry>& entries) const {
  for (int block = 0; block < blocks_; ++block) {
    for (const auto [row, column] : program().hessian.pattern) {
      const int* const rows = &sources_[interleave(block * width_, row, placeholders_)];
      const int* const columns = &sources_[interleave(block * width_, column, placeholders_)];
      for (int l = 0; l < width_; ++l) {
        entries.push_back({std::max(rows[l], columns[l]), std::min(rows[l], columns[l])});
      }
    }
  }
}

void Batch::values(const Inputs& inputs, double* values) {
  const std::size_t size = program().values.functions.size() * width_;
  for (int block = 0; block < blocks_; ++block) {
    run(inputs, Derivatives::none, block, nullptr, values + block * size);
  }
}

void Batch::jacobian(const Inputs& inputs, double* partials) {
  const std::size_t size = program().jacobian.slots.size() * width_;
  for (int block = 0; block < blocks_; ++block) {
    run(inputs, Derivatives::first, block, nullptr, partials + block * size);
  }
}

void Batch::add_hessian(const Inputs& inputs, const double* weights, const int* targets,
                        double* hessian) {
  const std::size_t size = block_hessian_.size();
  if (size == 0) return;
  double* const results = block_hessian_.data();
  for (int block = 0; block < blocks_; ++block) {
    run(inputs, Derivatives::second, block, weights, results);
    for (int spare = instances_ - block * width_; spare < width_; ++spare) {
      for (std::size_t k = spare; k < size; k += width_) results[k] = 0;
    }
    for (std::size_t k = 0; k < size; ++k) hessian[targets[k]] += results[k];
    weights += program().values.functions.size() * width_;
    targets += size;
  }
}

// `weights` and `results` are those of this block.
void Batch::run(const Inputs& inputs, Derivatives order, int block, const double* weights,
                double* results) {
  if (!runner_) return run_alone(inputs, order, 0, weights, results);
  BlockRunner& runner = *runner_;
  const ValueSlots& slots = program().values;
  const int* source = &sources_[interleave(block * kBlockWidth, 0, placeholders_)];
  for (int k = 0; k < placeholders_; ++k) {
    const Slot slot =
        k < variables_ ? slots.first_variable + k : slots.first_parameter + k - variables_;
    for (double& lane : runner[slot]) lane = inputs.numbers[*source++];
  }
  if (order == Derivatives::second) {
    for (std::size_t k = 0; k < slots.functions.size(); ++k) {
      std::copy_n(weights + k * kBlockWidth, kBlockWidth,
                  runner[program().first_weight + static_cast<int>(k)].begin());
    }
  }
  std::bitset<kBlockWidth>& is_faulty = faulty_lanes_[block];
  if (order == Derivatives::none) is_faulty.reset();
  if (!runner.run(program().code, order, block, slots_of(order), results)) {
    for (std::size_t k = 0; k < slots_of(order).size() * kBlockWidth; ++k) {
      if (!std::isfinite(results[k])) is_faulty.set(k % kBlockWidth);
    }
  }
  if (is_faulty.none()) return;
  for (int l = 0; l < kBlockWidth; ++l) {
    if (is_faulty[l]) run_alone(inputs, order, block * kBlockWidth + l, weights, results);
  }
}

void Batch::run_alone(const Inputs& inputs, Derivatives order, int instance, const double* weights,
                      double* results) {
  const int* const sources = &sources_[interleave(instance, 0, placeholders_)];
  const auto source = [&](std::size_t k) { return sources[k * width_]; };
  if (loaded_ != instance) {
    for (int k = 0; k < variables_; ++k) own_fixed_[k] = inputs.is_fixed[source(k)];
    for (int k = variables_; k < placeholders_; ++k)
      own_placeholders_[k] = inputs.numbers[source(k)];
    kernel_.begin_solve(std::span(own_placeholders_).subspan(variables_), own_fixed_);
    loaded_ = instance;
  }
  if (runner_ || order == Derivatives::none) {
    for (int k = 0; k < variables_; ++k) own_placeholders_[k] = inputs.numbers[source(k)];
    kernel_.move_to(std::span(own_placeholders_).first(variables_));
  }

  // The kernel needs lists without gaps, which an instance in a lane does not have.
  const std::size_t lane = instance % kBlockWidth;
  const std::span own(runner_ ? own_results_.data() : results, slots_of(order).size());
  if (order == Derivatives::none) {
    kernel_.values(own);
  } else if (order == Derivatives::first) {
    kernel_.jacobian(own);
  } else {
    for (std::size_t k = 0; k < own_weights_.size(); ++k)
      own_weights_[k] = weights[k * kBlockWidth + lane];
    kernel_.hessian({runner_ ? own_weights_.data() : weights, program().values.functions.size()},
                    own);
  }
  if (!runner_) return;
  for (std::size_t k = 0; k < own.size(); ++k) results[k * kBlockWidth + lane] = own[k];
}

}  // namespace nadir::expressions
