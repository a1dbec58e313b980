#include "core/tally.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <string>
#include <tuple>
#include <utility>

#include "core/report/listing.hpp"

namespace nadir {
namespace {

/// Two ends are one minimum if no variable differs by more than this share of its size.
constexpr double kSameMinimum = 1e-3;
/// Along a flat valley every start finds a new minimum, so the list needs an end.
constexpr std::size_t kMostMinima = 1000;

bool is_same_point(std::span<const double> a, std::span<const double> b,
                   std::span<const double> units) {
  for (std::size_t j = 0; j < units.size(); ++j) {
    const double size = std::max({units[j], std::abs(a[j]), std::abs(b[j])});
    if (std::abs(a[j] - b[j]) > kSameMinimum * size) return false;
  }
  return true;
}

/// A long search can count past the largest int. The count then stays there.
void add_count(int& total, int more) {
  total += std::min(more, std::numeric_limits<int>::max() - total);
}

}  // namespace

void Tally::add(const Result& result) {
  ++statuses_[result.status];
  if (is_solved(result.status)) ends_.push_back({result.objective, result.x, 1});
  add_count(iterations_, result.iterations);
  for (const auto count :
       {&Counts::functions, &Counts::gradients, &Counts::hessians, &Counts::analyses,
        &Counts::factorisations, &Counts::newton_steps, &Counts::modified_steps, &Counts::lin_steps,
        &Counts::curvilinear_steps, &Counts::trust_region_steps, &Counts::elastic_steps})
    add_count(counts_.*count, result.counts.*count);
  counts_.cg_iterations += result.counts.cg_iterations;
}

std::vector<Minimum> Tally::distinct_minima(std::span<const double> units) {
  std::ranges::sort(ends_, {}, [this](const Minimum& end) {
    return std::tuple<double, const std::vector<double>&>(sign_ * end.objective, end.x);
  });
  std::vector<Minimum> minima;
  for (Minimum& end : ends_) {
    const auto known = std::ranges::find_if(
        minima, [&](const Minimum& minimum) { return is_same_point(minimum.x, end.x, units); });
    if (known != minima.end())
      ++known->found;
    else if (minima.size() < kMostMinima)
      minima.push_back(std::move(end));
  }
  return minima;
}

void Tally::report(std::span<const double> units, int planned, Result& best) {
  best.iterations = iterations_;
  best.counts = counts_;
  best.minima = distinct_minima(units);
  int tried = 0;
  std::vector<std::string> parts;
  for (const auto& [status, count] : statuses_) {
    tried += count;
    parts.push_back(fmt::format("{} {}", count, to_string(status)));
  }
  best.notes.push_back(
      fmt::format("{} of {} starts were tried: {}", tried, planned, fmt::join(parts, ", ")));
  if (!best.minima.empty())
    best.notes.push_back("the distinct minima, with how often each was found: " +
                         list(best.minima, [](const Minimum& minimum) {
                           return fmt::format("{:.8g} ({})", minimum.objective, minimum.found);
                         }));
}

}  // namespace nadir
