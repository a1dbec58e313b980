// A deletion filter: leave members out, and drop them for good if the rest are still in conflict.
//
// The multipliers at a minimum of the rows' summed violation tell which members hold it up. Those
// with the least go first, many at a time, so that idle rows cost a few solves in all. Each member
// that stays costs a few Newton steps, to a point that meets all the others.
#include "core/conflict/search.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <vector>

#include "core/conflict/trial.hpp"
#include "core/conflict/wording.hpp"

namespace nadir {
namespace {

class ConflictSearch {
 public:
  /// The user's own variables and rows come first in `whole`.
  ConflictSearch(UserProblem& whole, int own_rows, std::span<const double> units,
                 const Options& options)
      : whole_(whole),
        own_variables_(static_cast<int>(units.size())),
        own_rows_(own_rows),
        trial_(whole, units, options) {
    for (int i = 0; i < own_rows_; ++i)
      if (!whole.constraint_bounds.is_free(i)) members_.push_back({true, i});
    for (int j = 0; j < own_variables_; ++j)
      if (!whole.variable_bounds.is_free(j)) members_.push_back({false, j});
  }

  Conflict run(const Problem& names) {
    const Holding all = trial_.test(part_without(0));
    if (all == Holding::together) members_.clear();
    if (all == Holding::in_conflict) {
      keep_strongest_members();
      drop_spare_members();
    }
    Conflict conflict = list_members();
    conflict.minimal = all == Holding::in_conflict && untried() == 0 && undecided_ == 0;
    conflict.message = describe_conflict(conflict, names, whole_.variable_bounds);
    if (!conflict.minimal && all != Holding::together) {
      conflict.message += !trial_.is_cut_short       ? " Some solves of the search failed"
                          : trial_.deadline.passed() ? " The time limit ended the search"
                                                     : " The search was stopped";
      conflict.message += ", so the set may not be minimal.";
    }
    return conflict;
  }

 private:
  struct Member {
    bool is_row = false;  // Or else the bounds of a variable.
    int index = 0;
  };

  // Leaves out the last `count` members, for good if the others are still in conflict.
  Holding try_without(std::size_t count) {
    const Holding rest = trial_.test(part_without(count));
    if (rest == Holding::in_conflict) members_.resize(members_.size() - count);
    return rest;
  }

  // Multipliers may spread over a whole network while a few members near the largest suffice.
  void keep_strongest_members() {
    if (const std::size_t idle = sort_and_count_idle(); idle > 0) try_without(idle);
    for (std::size_t strongest = 2; 2 * strongest < members_.size(); strongest *= 2) {
      sort_and_count_idle();
      try_without(members_.size() - strongest);
    }
  }

  // The number left out doubles with each success in a row, and halves after a failure.
  void drop_spare_members() {
    std::size_t stride = 1;
    for (std::size_t count = sort_and_count_idle(); untried() > 0 && trial_.can_go_on();) {
      count = std::clamp<std::size_t>(count, 1, untried());
      const Holding rest = try_without(count);
      if (rest == Holding::in_conflict) {
        count = std::max(sort_and_count_idle(), stride);
        stride = std::min(2 * stride, members_.size());
        continue;
      }
      stride = 1;
      count /= 2;
      if (count > 0) continue;
      undecided_ += rest == Holding::unknown ? 1 : 0;
      std::rotate(members_.begin(), members_.end() - 1, members_.end());
      ++kept_;
    }
  }

  [[nodiscard]] std::size_t untried() const { return members_.size() - kept_; }

  [[nodiscard]] double multiplier(const Member& member) const {
    const UserMultipliers& all = trial_.deadlock().multipliers;
    return (member.is_row ? all.constraints : all.bounds)[member.index];
  }

  // Puts the untried members with the least multipliers last.
  std::size_t sort_and_count_idle() {
    const auto size = [this](const Member& member) { return std::abs(multiplier(member)); };
    const std::span rest = std::span(members_).subspan(kept_);
    std::ranges::stable_sort(rest, std::greater{}, size);
    return std::ranges::count_if(rest,
                                 [&](const Member& one) { return size(one) < Deadlock::kIdle; });
  }

  // All members but the last `count`.
  [[nodiscard]] Part part_without(std::size_t count) const {
    Part part;
    part.keeps_bounds.resize(own_variables_, false);
    part.keeps_bounds.resize(whole_.shape.variables, true);
    for (const Member& member : std::span(members_).first(members_.size() - count)) {
      if (member.is_row)
        part.rows.push_back(member.index);
      else
        part.keeps_bounds[member.index] = true;
    }
    part.own_rows = static_cast<int>(part.rows.size());
    for (int i = own_rows_; i < whole_.shape.constraints; ++i) part.rows.push_back(i);
    return part;
  }

  [[nodiscard]] Conflict::Side side_of(const Member& member) const {
    const Bounds& bounds = member.is_row ? whole_.constraint_bounds : whole_.variable_bounds;
    if (bounds.lower[member.index] == -kInfinity) return Conflict::Side::upper;
    if (bounds.upper[member.index] == kInfinity) return Conflict::Side::lower;
    if (bounds.pinned(member.index) || std::abs(multiplier(member)) < Deadlock::kIdle)
      return Conflict::Side::both;
    return multiplier(member) > 0 ? Conflict::Side::lower : Conflict::Side::upper;
  }

  Conflict list_members() {
    Conflict conflict{.iterations = trial_.iterations, .seconds = trial_.deadline.elapsed()};
    std::ranges::sort(members_, {}, &Member::index);
    for (const Member& member : members_) {
      (member.is_row ? conflict.constraints : conflict.variables).push_back(member.index);
      (member.is_row ? conflict.constraint_sides : conflict.variable_sides)
          .push_back(side_of(member));
    }
    return conflict;
  }

  UserProblem& whole_;
  int own_variables_;
  int own_rows_;
  PartTrial trial_;
  std::vector<Member> members_;  // Those that are kept come first.
  std::size_t kept_ = 0;
  int undecided_ = 0;
};

}  // namespace

// The search runs on the smooth form of the problem.
Conflict find_conflict(Problem& problem, const Options& options, std::span<const double> x,
                       std::span<const double> units) {
  auto* const structure = dynamic_cast<Structure*>(&problem);
  problem.begin_solve();
  Problem* const rewritten = structure != nullptr ? structure->rewritten() : nullptr;
  Problem& smooth = rewritten != nullptr ? *rewritten : problem;
  Counts counts;
  UserProblem whole(smooth, smooth.shape(), counts);
  whole.begin_solve();
  std::ranges::copy(x, whole.x.begin());
  whole.x = whole.x.cwiseMax(whole.variable_bounds.lower).cwiseMin(whole.variable_bounds.upper);
  if (rewritten != nullptr) whole.structure->complete_point(as_span(whole.x));
  const int rows = (structure != nullptr ? structure->outline() : whole.shape).constraints;
  return ConflictSearch(whole, rows, units, options).run(problem);
}

}  // namespace nadir
