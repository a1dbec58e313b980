#include "core/form/tight_rows.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <ranges>
#include <stdexcept>
#include <utility>

namespace nadir {
namespace {

// Whether a sum of terms whose magnitudes add up to `size` is 0 but for rounding.
bool cancels(double sum, double size) {
  return std::abs(sum) <= kEpsilon * size && size < kInfinity;
}

}  // namespace

TightRows::TightRows(UserProblem& user, const Shape& own) : user_(user) {
  if (user.shape.derivatives == Derivatives::none || own.constraints == 0) return;
  const std::vector<Entry>& entries = user.jacobian_entries();
  // A counting sort of the entries by row. `ends` holds each row's start until the row is filled.
  std::vector<bool> is_linear(user.shape.constraints);
  for (int i = 0; i < own.constraints; ++i) is_linear[i] = user.is_linear(i);
  std::vector<int> ends(user.shape.constraints + 1);
  for (const Entry& entry : entries) ends[entry.row + 1] += is_linear[entry.row] ? 1 : 0;
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  terms_.resize(ends.back());
  for (int k = 0; k < std::ssize(entries); ++k)
    if (is_linear[entries[k].row]) terms_[ends[entries[k].row]++] = {entries[k].column, k};

  for (int i = 0, start = 0; i < own.constraints; start = ends[i++]) {
    const std::span<Term> terms = std::span(terms_).subspan(start, ends[i] - start);
    if (terms.size() < 2) continue;
    std::ranges::sort(terms, {}, &Term::variable);
    if (terms.back().variable < own.variables &&
        std::ranges::adjacent_find(terms, {}, &Term::variable) == terms.end())
      rows_.push_back({i, terms});
  }
  std::ranges::stable_sort(rows_, [](const Row& one, const Row& other) {
    return std::ranges::lexicographical_compare(one.terms, other.terms, {}, &Term::variable,
                                                &Term::variable);
  });
}

// As near to 0 as the bounds allow, so that a row's constant does not suffer from rounding.
void TightRows::evaluate() {
  x_ = user_.x;
  for (const Row& row : rows_)
    for (const Term& term : row.terms) x_[term.variable] = 0;
  x_ = x_.cwiseMax(user_.variable_bounds.lower).cwiseMin(user_.variable_bounds.upper);
  user_.find_rows_at(x_);
}

double TightRows::offset(const Row& row) const {
  double offset = user_.constraints[row.index];
  for (const Term& term : row.terms) offset -= slope(term) * x_[term.variable];
  return offset;
}

// Fixes the variables, if side * row is at its bound in the corner where it is least.
bool TightRows::force(const Row& row, double side) {
  Bounds& variables = user_.variable_bounds;
  Bounds& constraints = user_.constraint_bounds;
  const auto corner = [&](const Term& term) {
    return (side * slope(term) > 0 ? variables.lower : variables.upper)[term.variable];
  };
  const double bound = (side > 0 ? constraints.upper : constraints.lower)[row.index];
  if (std::isinf(bound)) return false;
  double room = bound - offset(row);
  double size = std::abs(room);
  for (const Term& term : row.terms) {
    const double value = slope(term) == 0 ? 0 : slope(term) * corner(term);
    room -= value;
    size += std::abs(value);
  }
  if (!cancels(room, size)) return false;
  for (const Term& term : row.terms) {
    if (slope(term) == 0 || variables.pinned(term.variable)) continue;
    variables.lower[term.variable] = variables.upper[term.variable] = corner(term);
    fixed_by_[term.variable] = row.index;
  }
  constraints.lower[row.index] = -kInfinity;
  constraints.upper[row.index] = kInfinity;
  forcing_.push_back({&row, side});
  return true;
}

void TightRows::join(const Row& first, const Row& second) {
  Bounds& bounds = user_.constraint_bounds;
  const Term& lead = *std::ranges::max_element(
      first.terms, {}, [&](const Term& term) { return std::abs(slope(term)); });
  const double ratio = slope(second.terms[&lead - first.terms.data()]) / slope(lead);
  if (!std::isnormal(ratio) || bounds.pinned(first.index) || bounds.pinned(second.index) ||
      !std::ranges::equal(first.terms, second.terms, [&](const Term& one, const Term& other) {
        return cancels(slope(other) - ratio * slope(one), std::abs(slope(other)));
      }))
    return;
  for (const double side : {1, -1}) {
    const double own = (side > 0 ? bounds.upper : bounds.lower)[first.index];
    const double other = (side * ratio > 0 ? bounds.lower : bounds.upper)[second.index];
    const double level = ratio * (own - offset(first));
    if (!cancels(other - offset(second) - level, 2 * std::abs(level))) continue;
    bounds.lower[first.index] = bounds.upper[first.index] = own;
    bounds.lower[second.index] = -kInfinity;
    bounds.upper[second.index] = kInfinity;
    pairs_.push_back({first.index, second.index, side, ratio});
    return;
  }
}

bool TightRows::absorb(bool may_fix) {
  forcing_.clear();
  pairs_.clear();
  const auto may_force = [&](const Row& row) {
    return may_fix && std::ranges::none_of(row.terms, [&](const Term& term) {
             return user_.variable_bounds.is_free(term.variable);
           });
  };
  const auto may_oppose = [&](const Row& one, const Row& other) {
    return !user_.constraint_bounds.pinned(one.index) &&
           std::ranges::equal(one.terms, other.terms, {}, &Term::variable, &Term::variable);
  };
  if (std::ranges::none_of(rows_, may_force) &&
      std::ranges::adjacent_find(rows_, may_oppose) == rows_.end())
    return false;
  evaluate();
  fixed_by_.assign(user_.shape.variables, -1);

  // A variable that one row fixes may make another row forcing, before or after it.
  const auto sweep = [&](auto&& rows) {
    return std::ranges::count_if(
        rows, [&](const Row& row) { return may_force(row) && (force(row, 1) || force(row, -1)); });
  };
  while (sweep(rows_) > 0 && sweep(std::views::reverse(rows_)) > 0) continue;
  for (std::size_t k = 1; k < rows_.size(); ++k)
    if (may_oppose(rows_[k - 1], rows_[k])) join(rows_[k - 1], rows_[k]);
  if (!forcing_.empty()) slopes_ = user_.jacobian;
  return !forcing_.empty();
}

// In a minimisation, a row at its upper bound has a multiplier of at most 0.
bool TightRows::belongs_to_second(const Pair& pair, double multiplier) const {
  return (user_.shape.maximize ? -1 : 1) * pair.side * multiplier > 0;
}

// A fixed variable's multiplier z_j becomes z_j - a_j y. For a row at its upper bound in a
// minimisation, all of those have the right sign from y = min(0, z_j / a_j) on.
void TightRows::give_multipliers(std::span<double> multipliers,
                                 std::span<double> bound_multipliers) const {
  for (const Pair& pair : pairs_)
    if (belongs_to_second(pair, multipliers[pair.first]))
      multipliers[pair.second] = std::exchange(multipliers[pair.first], 0) / pair.ratio;
  for (const auto [row, side] : std::views::reverse(forcing_)) {
    const double sign = user_.shape.maximize ? -side : side;
    double least = 0;
    for (const auto [j, entry] : row->terms)
      if (fixed_by_[j] == row->index)
        least = std::min(least, sign * bound_multipliers[j] / slopes_[entry]);
    multipliers[row->index] = sign * least;
    for (const auto [j, entry] : row->terms) bound_multipliers[j] -= slopes_[entry] * sign * least;
  }
}

void TightRows::take_multipliers(Vector& multipliers) const {
  for (const Pair& pair : pairs_) multipliers[pair.first] += pair.ratio * multipliers[pair.second];
}

void TightRows::check_rates(const Vector& rates) const {
  const auto moves = [&](const Forcing& forcing) { return rates[forcing.row->index] != 0; };
  const auto parts = [&](const Pair& pair) {
    return !cancels(rates[pair.second] - pair.ratio * rates[pair.first],
                    2 * std::abs(rates[pair.second]));
  };
  if (std::ranges::any_of(forcing_, moves) || std::ranges::any_of(pairs_, parts))
    throw std::logic_error(
        "the constraints can just be met, and not after a change of this parameter in one "
        "direction, so the solution has no derivative");
}

void TightRows::give_rates(const Vector& multipliers, Vector& rates) const {
  for (const Pair& pair : pairs_)
    if (belongs_to_second(pair, multipliers[pair.first]))
      rates[pair.second] = std::exchange(rates[pair.first], 0) / pair.ratio;
  for (const Forcing& forcing : forcing_) rates[forcing.row->index] = kUnknown;
}

}  // namespace nadir
