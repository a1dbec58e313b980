#include "model/tape/model_data.hpp"

#include <algorithm>
#include <iterator>

namespace nadir::expressions {
namespace {

std::string subscript(const std::string& name, int index) {
  return name + '[' + std::to_string(index) + ']';
}

}  // namespace

void Items::name_next(std::string_view name, int count, bool subscripted) {
  if (!name.empty() && count > 0) names.push_back({size(), count, subscripted, std::string(name)});
}

std::string Items::name(int index) const {
  const auto after = std::ranges::upper_bound(names, index, {}, &Name::first);
  if (after != names.begin()) {
    const Name& name = *std::prev(after);
    if (index < name.first + name.count) {
      return name.subscripted ? subscript(name.text, index - name.first) : name.text;
    }
  }
  return subscript(default_name_, index);
}

std::vector<std::uint8_t> Items::fixed(int count) const {
  std::vector<std::uint8_t> flags(count);
  for (int index = 0; index < count; ++index) flags[index] = is_fixed(index) ? 1 : 0;
  return flags;
}

std::string Items::describe(int index, std::string_view given) const {
  return std::string(kind_) + ' ' + (given.empty() ? name(index) : std::string(given));
}

}  // namespace nadir::expressions
