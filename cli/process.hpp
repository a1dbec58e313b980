// What belongs to the process as a whole, and so is no business of the library: the threads of
// other libraries, limits on memory, and signals.
#pragma once

namespace nadir::cli {

/// Keeps OpenBLAS and OpenMP from starting threads. Call it before the first solve.
void keep_libraries_to_one_thread();

/// Lets malloc use freed memory again, in place of returning it. Call it before reading a model.
void keep_freed_memory();

/// The most threads for which the process's limit on memory, as set by ulimit, leaves room.
[[nodiscard]] int affordable_threads();

/// From now on SIGINT and SIGTERM only set a flag. Another, a second later, ends the process.
void catch_interrupts();
[[nodiscard]] bool interrupted();

}  // namespace nadir::cli
