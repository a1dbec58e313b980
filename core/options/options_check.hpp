// The check of Options that were set as fields, and so did not pass through set_option.
#pragma once

#include <nadir/options.hpp>

namespace nadir {

/// Throws std::invalid_argument, which names the first option that is out of its range, or two
/// options that cannot go together.
void check_options(const Options& options);

[[nodiscard]] constexpr bool is_active_set(Method method) {
  return method == Method::projection || method == Method::slqp;
}

}  // namespace nadir
