#include "core/path/fit_shortcut.hpp"

namespace nadir {

std::unique_ptr<Shortcut> make_fit_shortcut(UserProblem& /*user*/, const Options& /*given*/,
                                            const Options& /*options*/, Counts& /*counts*/) {
  return nullptr;
}

}  // namespace nadir
