// Arithmetic on four doubles at once, compiled both for AVX2 and for any processor.
#pragma once

#include <cstddef>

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

/// Returns the end of the copy. It reads and writes up to kLanes doubles beyond `count`.
inline double* copy_in_lanes(const double* source, int count, double* target) {
  for (int i = 0; i == 0 || i < count; i += kLanes) *lanes_at(target + i) = *lanes_at(source + i);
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
