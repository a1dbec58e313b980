#include "bench/allocations.hpp"

#include <cstddef>
#include <cstdlib>

namespace {
thread_local long malloc_calls = 0;
}  // namespace

// NOLINTNEXTLINE(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,readability-identifier-naming)
extern "C" void* __libc_malloc(std::size_t);

extern "C" void* malloc(std::size_t size) noexcept {
  ++malloc_calls;
  return __libc_malloc(size);
}

long nadir::bench::allocations() { return malloc_calls; }
