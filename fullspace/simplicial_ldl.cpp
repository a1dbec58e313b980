#include "fullspace/simplicial_ldl.hpp"

extern "C" {
#include <ldl.h>
}

namespace nadir {

// LDL only reads the matrix, though its arguments do not say so.
SimplicialLdl::SimplicialLdl(const SymmetricMatrix& upper)
    : size_(static_cast<int>(upper.cols())),
      start_(size_ + 1),
      parent_(size_),
      counts_(size_),
      flags_(size_),
      pattern_(size_),
      pivots_(size_),
      work_(size_) {
  auto& matrix = const_cast<SymmetricMatrix&>(upper);
  ldl_symbolic(size_, matrix.outerIndexPtr(), matrix.innerIndexPtr(), start_.data(), parent_.data(),
               counts_.data(), flags_.data(), nullptr, nullptr);
  rows_.resize(start_.back());
  lower_.resize(start_.back());
}

Inertia SimplicialLdl::factorise(const SymmetricMatrix& upper, Index /*most_negative*/) {
  auto& matrix = const_cast<SymmetricMatrix&>(upper);
  const int done =
      ldl_numeric(size_, matrix.outerIndexPtr(), matrix.innerIndexPtr(), matrix.valuePtr(),
                  start_.data(), parent_.data(), counts_.data(), rows_.data(), lower_.data(),
                  pivots_.data(), work_.data(), pattern_.data(), flags_.data(), nullptr, nullptr);
  return {.negative = (pivots_.head(done).array() < 0).count(),
          .singular = done < size_ || !all_finite(pivots_)};
}

void SimplicialLdl::solve(Vector& vector) {
  ldl_lsolve(size_, vector.data(), start_.data(), rows_.data(), lower_.data());
  vector.array() /= pivots_.array();
  ldl_ltsolve(size_, vector.data(), start_.data(), rows_.data(), lower_.data());
}

}  // namespace nadir
