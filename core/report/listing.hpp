// Lists in messages.
#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <string>
#include <vector>

namespace nadir {

/// "a, b, c, d, e and 4 more".
template <class Item, class Describe>
std::string list(const std::vector<Item>& items, const Describe& describe) {
  constexpr std::size_t kMostNames = 5;
  std::string text;
  for (std::size_t k = 0; k < std::min(items.size(), kMostNames); ++k)
    text += (k == 0 ? "" : ", ") + describe(items[k]);
  if (items.size() > kMostNames) text += fmt::format(" and {} more", items.size() - kMostNames);
  return text;
}

}  // namespace nadir
