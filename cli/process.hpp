// What belongs to the process as a whole, and so is no business of the library: threads, the
// stack and signals.
#pragma once

namespace nadir::cli {

/// Sets the threads of OpenBLAS. With one, CHOLMOD's OpenMP loops start none either.
void use_threads(int count);

/// Makes room for the recursion over an expression of kDeepestNesting levels.
void enlarge_stack();

/// From now on SIGINT and SIGTERM only set a flag. Another, a second later, ends the process.
void catch_interrupts();
[[nodiscard]] bool interrupted();

}  // namespace nadir::cli
