// Problems of any size.
#pragma once

#include <nadir/model.hpp>
#include <span>
#include <string_view>

namespace nadir::problems {

/// The shape of a family's Newton system.
enum class Sparsity { banded, grid, dense };

struct Family {
  std::string_view name;
  Sparsity sparsity;
  int default_size;
  /// Writes a member with about `size` variables into an empty model.
  void (*write)(Model& model, int size);
};

inline constexpr int kSmallestFamily = 6;

/// control, obstacle, nonconvex-qp, charges and rosenbrock.
[[nodiscard]] std::span<const Family> families();

}  // namespace nadir::problems
