#include "bindings/python/native/source.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdint>
#include <stdexcept>

#include "core/form/user_problem.hpp"

namespace nadir::python {

void fill(Problem::Output values, nb::handle array) {
  if (copy_if_plain(array, values)) return;
  const auto found = nb::cast<Vector<double>>(array);
  if (found.size() != values.size())
    throw std::invalid_argument(
        fmt::format("an array has {} entries in place of {}", found.size(), values.size()));
  std::ranges::copy(view(found), values.begin());
}

std::optional<std::vector<Entry>> entries_at(nb::handle places, int width) {
  if (places.is_none()) return std::nullopt;
  const auto list = nb::cast<Vector<std::int64_t>>(places);
  std::vector<Entry> entries;
  for (const std::int64_t place : view(list))
    entries.push_back({static_cast<int>(place / width), static_cast<int>(place % width)});
  return entries;
}

GivenSteps read_steps(nb::handle steps) {
  const auto read = [](nb::handle array) {
    nadir::Vector values(array.is_none() ? 0 : static_cast<Index>(nb::len(array)));
    if (!array.is_none()) fill(as_span(values), array);
    return values;
  };
  return {read(steps[0]), read(steps[1]), nb::cast<bool>(steps[2])};
}

}  // namespace nadir::python
