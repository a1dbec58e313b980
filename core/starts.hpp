// A search from several starting points, which keeps the best verdict and lists the minima.
#pragma once

#include <memory>

#include "core/local_solver.hpp"

namespace nadir {

/// A LocalSolver, with the copy of the problem that it works on if another thread made it.
struct Workplace {
  std::shared_ptr<Problem> copy;
  std::unique_ptr<LocalSolver> solver;
};

/// Solves from `first` with the solver of `workplace`, and then from options.starts - 1 other
/// points. Afterwards `workplace` holds the solver whose result is returned, with its factors.
Result solve_from_starts(Problem& problem, const Options& options, const Start& first,
                         const Deadline& deadline, Workplace& workplace);

}  // namespace nadir
