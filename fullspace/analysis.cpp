#include "fullspace/analysis.hpp"

#include <cholmod.h>

#include <new>

namespace nadir {
namespace {

class Cholmod {
 public:
  Cholmod(const SymmetricMatrix& upper, int ordering, int supernodal) {
    cholmod_start(&common_);
    common_.print = 0;
    common_.nmethods = 1;
    common_.method[0].ordering = ordering;
    common_.postorder = ordering == CHOLMOD_NATURAL ? 0 : 1;
    common_.supernodal = supernodal;

    cholmod_sparse view{};
    view.nrow = view.ncol = upper.cols();
    view.nzmax = upper.nonZeros();
    view.p = const_cast<int*>(upper.outerIndexPtr());
    view.i = const_cast<int*>(upper.innerIndexPtr());
    view.stype = view.sorted = view.packed = 1;
    view.itype = CHOLMOD_INT;
    view.xtype = CHOLMOD_PATTERN;
    factor_ = cholmod_analyze(&view, &common_);
  }
  Cholmod(const Cholmod&) = delete;
  Cholmod& operator=(const Cholmod&) = delete;
  ~Cholmod() {
    cholmod_free_factor(&factor_, &common_);
    cholmod_finish(&common_);
  }

  [[nodiscard]] const cholmod_factor& factor() const {
    if (factor_ == nullptr) throw std::bad_alloc();
    return *factor_;
  }
  [[nodiscard]] const cholmod_common& common() const { return common_; }

 private:
  cholmod_common common_{};
  cholmod_factor* factor_ = nullptr;
};

std::vector<int> copy_integers(const void* from, std::size_t count) {
  const auto* integers = static_cast<const int*>(from);
  return {integers, integers + count};
}

}  // namespace

Ordering order_for_sparsity(const SymmetricMatrix& upper) {
  const Cholmod cholmod(upper, CHOLMOD_AMD, CHOLMOD_SIMPLICIAL);
  const auto* order = static_cast<const int*>(cholmod.factor().Perm);
  Ordering ordering{std::vector<int>(upper.cols()), cholmod.common().lnz, cholmod.common().fl};
  for (int k = 0; k < upper.cols(); ++k) ordering.position[order[k]] = k;
  return ordering;
}

Supernodes find_supernodes(const SymmetricMatrix& upper) {
  const Cholmod cholmod(upper, CHOLMOD_NATURAL, CHOLMOD_SUPERNODAL);
  const cholmod_factor& factor = cholmod.factor();
  return {copy_integers(factor.super, factor.nsuper + 1),
          copy_integers(factor.pi, factor.nsuper + 1), copy_integers(factor.s, factor.ssize)};
}

}  // namespace nadir
