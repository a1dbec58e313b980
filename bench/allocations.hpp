// Counts the calls of malloc, through which both Eigen and operator new allocate.
#pragma once

namespace nadir::bench {

/// Those of this thread so far.
[[nodiscard]] long allocations();

}  // namespace nadir::bench
