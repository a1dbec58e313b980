// The method of Levenberg and Marquardt, for small dense fits.
#pragma once

#include <memory>

#include "core/path/shortcut.hpp"

namespace nadir {

/// Null if the problem or the options are not of that kind. `given` has the options as the user
/// gave them, and `options` as resolve_options() settled them. All four must outlive the result.
std::unique_ptr<Shortcut> make_fit_shortcut(UserProblem& user, const Options& given,
                                            const Options& options, Counts& counts);

}  // namespace nadir
