// Arithmetic on four doubles at once, compiled both for AVX2 and for any processor.
#pragma once

#include <cstddef>
#include <type_traits>

namespace nadir {

inline constexpr int kLanes = 4;

/// Four doubles, which may lie at the address of any double. Never pass one by value: the
/// convention for that depends on the instruction set.
using Lanes [[gnu::vector_size(kLanes * sizeof(double)), gnu::aligned(alignof(double))]] = double;

/// A pointer, since Clang takes a reference for aligned whatever its type says.
inline Lanes* lanes_at(double* first) { return reinterpret_cast<Lanes*>(first); }
inline const Lanes* lanes_at(const double* first) { return reinterpret_cast<const Lanes*>(first); }

/// The multiples of kLanes on either side of an index that is not negative.
constexpr int floor_to_lanes(int index) { return index & -kLanes; }
constexpr int ceil_to_lanes(int index) { return floor_to_lanes(index + kLanes - 1); }

/// Calls work() with a `count` from 1 to kMost as a constant, so that loops over it can be
/// unrolled. For any other count the constant is 0.
template <int kMost, int kCount = 1, class Work>
[[gnu::always_inline]] inline auto with_constant(int count, const Work& work) {
  if constexpr (kCount > kMost)
    return work(std::integral_constant<int, 0>{});
  else
    return count == kCount ? work(std::integral_constant<int, kCount>{})
                           : with_constant<kMost, kCount + 1>(count, work);
}

/// Returns the end of the copy. It reads and writes kGroups lanes of doubles, which must cover
/// `count`. If kGroups is 0, it goes up to kLanes doubles beyond `count`.
template <int kGroups>
double* copy_in_lanes(const double* source, int count, double* target) {
  for (int i = 0; i < (kGroups > 0 ? kGroups * kLanes : count); i += kLanes)
    *lanes_at(target + i) = *lanes_at(source + i);
  return target + count;
}

/// target += factor * source, over a multiple of kLanes entries.
inline void add_in_lanes(double factor, const double* source, std::ptrdiff_t count,
                         double* target) {
  for (std::ptrdiff_t i = 0; i < count; i += kLanes)
    *lanes_at(target + i) += factor * *lanes_at(source + i);
}

#if defined(__x86_64__) && !defined(__AVX2__)
template <class Work>
[[gnu::target("avx2,fma"), gnu::flatten]] auto run_with_avx2(const Work& work) {
  return work();
}

/// Returns work(). Where the processor has AVX2, it runs a copy that is compiled for it, together
/// with the functions of the same file that it calls.
template <class Work>
auto run_vectorised(const Work& work) {
  return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") ? run_with_avx2(work)
                                                                         : work();
}
#else
template <class Work>
auto run_vectorised(const Work& work) {
  return work();
}
#endif

}  // namespace nadir
