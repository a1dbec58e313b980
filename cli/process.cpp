#include "cli/process.hpp"

#include <malloc.h>
#include <sched.h>
#include <sys/resource.h>

#include <algorithm>
#include <atomic>
#include <climits>
#include <csignal>
#include <ctime>

// Weak, and so null, where the BLAS is another or CHOLMOD has no OpenMP.
extern "C" [[gnu::weak]] void openblas_set_num_threads(int);
extern "C" [[gnu::weak]] void omp_set_max_active_levels(int);

namespace nadir::cli {
namespace {

// OpenBLAS starts a spinning thread for each processor as it is loaded, before main. The functions
// of .preinit_array run earlier still, so that it can be shown a single processor until then.
cpu_set_t all_processors;
bool processors_hidden = false;

void hide_processors() {
  const int current = sched_getcpu();
  if (current < 0 || sched_getaffinity(0, sizeof all_processors, &all_processors) != 0) return;
  cpu_set_t one{};
  CPU_SET(current, &one);
  processors_hidden = sched_setaffinity(0, sizeof one, &one) == 0;
}
[[gnu::used, gnu::section(".preinit_array")]] void (*const kBeforeLibraries)() = hide_processors;

std::atomic<std::time_t> first_interrupt = 0;

// Some supervisors send one signal twice, to the process and to its group: hence the pause.
void on_interrupt(int signal) {
  const std::time_t now = std::time(nullptr);
  if (first_interrupt == 0) first_interrupt = now;
  if (now - first_interrupt <= 1) return;
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

}  // namespace

// Threads of OpenBLAS would compete with the solver's own, and make results depend on their number.
void keep_libraries_to_one_thread() {
  if (processors_hidden) sched_setaffinity(0, sizeof all_processors, &all_processors);
  if (openblas_set_num_threads != nullptr) openblas_set_num_threads(1);
  if (omp_set_max_active_levels != nullptr) omp_set_max_active_levels(0);
}

// By default glibc gives freed blocks back to the system, and the next ones fault their pages in
// anew. That costs a solve some 3% of its time.
void keep_freed_memory() {
#ifdef __GLIBC__
  constexpr int kLargestHeapBlock = 1 << 20;  // larger ones would leave gaps that raise the peak
  mallopt(M_MMAP_THRESHOLD, kLargestHeapBlock);
  mallopt(M_TRIM_THRESHOLD, INT_MAX);
#endif
}

// A thread reserves addresses for its stack, an arena of malloc and a buffer of OpenBLAS, which
// retries without end if it cannot get one. Those take about 200 MiB, and the model needs room too.
int affordable_threads() {
  constexpr rlim_t kBytesForEach = rlim_t{512} << 20U;
  rlim_t bytes = RLIM_INFINITY;
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    if (rlimit limit{}; getrlimit(resource, &limit) == 0) bytes = std::min(bytes, limit.rlim_cur);
  }
  return static_cast<int>(std::clamp<rlim_t>(bytes / kBytesForEach, 1, INT_MAX));
}

void catch_interrupts() {
  std::signal(SIGINT, on_interrupt);
  std::signal(SIGTERM, on_interrupt);
}

bool interrupted() { return first_interrupt != 0; }

}  // namespace nadir::cli
