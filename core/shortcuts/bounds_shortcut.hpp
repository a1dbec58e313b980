// The active-set methods, for problems with bounds alone.
#pragma once

#include <memory>

#include "core/path/shortcut.hpp"

namespace nadir {

/// Null if the problem or the options are not of that kind. `given` has the options as the user
/// gave them, and `options` as resolve_options() settled them. All four must outlive the result.
std::unique_ptr<Shortcut> make_bounds_shortcut(UserProblem& user, const Options& given,
                                               const Options& options, Counts& counts);

}  // namespace nadir
