#include "core/conflict/wording.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <string_view>
#include <unordered_map>
#include <vector>

namespace nadir {
namespace {

/// A list of names, in which the many entries of one array count as one.
class Roster {
 public:
  /// `text` begins with the name.
  void add(std::string_view name, std::string text) {
    const auto [entry, is_new] =
        places_.emplace(std::string(name.substr(0, name.find('['))), arrays_.size());
    if (is_new) arrays_.emplace_back();
    arrays_[entry->second].push_back(std::move(text));
    ++size_;
  }

  [[nodiscard]] std::string text() const {
    std::string text;
    const auto append = [&](const std::string& item) { text += (text.empty() ? "" : ", ") + item; };
    for (std::size_t k = 0; k < std::min(arrays_.size(), kMostItems); ++k) {
      const std::vector<std::string>& array = arrays_[k];
      if (size_ <= kMostItems || array.size() <= kShortArray)
        std::ranges::for_each(array, append);
      else
        append(fmt::format("{} to {} ({} of them)", array.front(), array.back(), array.size()));
    }
    if (arrays_.size() > kMostItems) text += fmt::format(" and more, {} in all", size_);
    return text;
  }

 private:
  static constexpr std::size_t kMostItems = 20;
  static constexpr std::size_t kShortArray = 3;

  std::unordered_map<std::string, std::size_t> places_;
  std::vector<std::vector<std::string>> arrays_;
  std::size_t size_ = 0;
};

std::string describe_bound(const std::string& name, Conflict::Side side, double lower,
                           double upper) {
  if (side == Conflict::Side::lower) return fmt::format("{} >= {:g}", name, lower);
  if (side == Conflict::Side::upper) return fmt::format("{} <= {:g}", name, upper);
  if (lower == upper) return fmt::format("{} = {:g}", name, lower);
  return fmt::format("{} in [{:g}, {:g}]", name, lower, upper);
}

}  // namespace

std::string describe_conflict(const Conflict& conflict, const Problem& problem,
                              const Bounds& bounds) {
  if (conflict.constraints.empty())
    return "There is no conflict: the search found a point that meets all constraints.";
  Roster rows;
  for (const int i : conflict.constraints) {
    const std::string name = problem.constraint_name(i);
    rows.add(name, name);
  }
  Roster limits;
  for (std::size_t k = 0; const int j : conflict.variables) {
    const std::string name = problem.variable_name(j);
    limits.add(
        name, describe_bound(name, conflict.variable_sides[k++], bounds.lower[j], bounds.upper[j]));
  }
  const bool is_single = conflict.constraints.size() == 1;
  std::string text =
      fmt::format("The constraint{} {} cannot hold", is_single ? "" : "s", rows.text());
  if (!is_single) text += " together";
  if (!conflict.variables.empty())
    text += fmt::format(" with the bound{} {}", conflict.variables.size() == 1 ? "" : "s",
                        limits.text());
  return text + ". The finding is local: it holds near the point of least violation.";
}

}  // namespace nadir
