#include "core/conflict/wording.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <string>
#include <unordered_map>
#include <vector>

namespace nadir {
namespace {

/// A list of names. Many entries of one array, with the same kind of bound, are written as a range.
class Roster {
 public:
  /// As in "x[3]", " <= " and "5". A constraint has only its name.
  void add(const std::string& name, const std::string& relation = {},
           const std::string& limit = {}) {
    const auto [entry, is_new] =
        places_.emplace(name.substr(0, name.find('[')) + relation, arrays_.size());
    if (is_new) arrays_.emplace_back();
    arrays_[entry->second].push_back({name, relation + limit});
    ++size_;
  }

  [[nodiscard]] std::string text() const {
    std::string text;
    const auto append = [&](const std::string& item) { text += (text.empty() ? "" : ", ") + item; };
    for (std::size_t k = 0; k < std::min(arrays_.size(), kMostItems); ++k) {
      const std::vector<Member>& array = arrays_[k];
      if (size_ <= kMostItems || array.size() <= kShortArray) {
        for (const Member& member : array) append(member.name + member.bound);
      } else {
        const Member& first = array.front();
        const bool are_alike =
            std::ranges::count(array, first.bound, &Member::bound) == std::ssize(array);
        append(fmt::format("{}{} to {}{} ({} of them)", first.name, are_alike ? "" : first.bound,
                           array.back().name, array.back().bound, array.size()));
      }
    }
    if (arrays_.size() > kMostItems) text += fmt::format(" and more, {} in all", size_);
    return text;
  }

 private:
  static constexpr std::size_t kMostItems = 20;
  static constexpr std::size_t kShortArray = 3;

  struct Member {
    std::string name;
    std::string bound;
  };

  std::unordered_map<std::string, std::size_t> places_;
  std::vector<std::vector<Member>> arrays_;
  std::size_t size_ = 0;
};

void add_bound(Roster& roster, const std::string& name, Conflict::Side side, double lower,
               double upper) {
  if (side == Conflict::Side::lower)
    roster.add(name, " >= ", fmt::format("{:g}", lower));
  else if (side == Conflict::Side::upper)
    roster.add(name, " <= ", fmt::format("{:g}", upper));
  else if (lower == upper)
    roster.add(name, " = ", fmt::format("{:g}", lower));
  else
    roster.add(name, " in ", fmt::format("[{:g}, {:g}]", lower, upper));
}

}  // namespace

std::string describe_conflict(const Conflict& conflict, const Problem& problem,
                              const Bounds& bounds) {
  if (conflict.constraints.empty())
    return "There is no conflict: the search found a point that meets all constraints.";
  Roster rows;
  for (const int i : conflict.constraints) rows.add(problem.constraint_name(i));
  Roster limits;
  for (std::size_t k = 0; const int j : conflict.variables) {
    add_bound(limits, problem.variable_name(j), conflict.variable_sides[k++], bounds.lower[j],
              bounds.upper[j]);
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
