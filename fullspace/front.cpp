#include "fullspace/front.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <utility>

namespace nadir {
namespace {

/// A front with up to this many groups of rows has code of its own, with no loop over them.
constexpr int kSmallFrontGroups = 5;
/// The rest of a front is brought up to date after this many pivots.
constexpr int kBlockPivots = 32;
/// A pivot of order 1 with no more growth than this is taken without looking for a partner.
constexpr double kGoodGrowth = 100;
/// A column of an equilibrated matrix with nothing larger is empty.
constexpr double kEmptyColumn = 1e-40;

/// As in LAPACK's dlasyf, a column is brought up to date only when it is tried as a pivot, and the
/// rest of the front once for each block of pivots. The panel holds L D for that block.
/// kGroups is Front::groups() for a small front, and 0 for any other.
template <int kGroups>
class Elimination {
 public:
  Elimination(const Front& front, const PivotRule& rule, InversePivot* inverse)
      : front_(front), rule_(rule), inverse_(inverse) {}

  // Tries each remaining column once. Those that are refused gather at the back.
  void sweep(double largest_growth) {
    for (int untried_end = front_.complete; done_ < untried_end;) {
      if (!try_next_column(largest_growth)) exchange(done_, --untried_end);
      if (pending_ >= kBlockPivots) update_rest();
    }
  }

  Pivots run() {
    double largest_growth = rule_.largest_growth;
    while (done_ < front_.complete) {
      const int before = done_;
      sweep(largest_growth);
      if (done_ > before) continue;
      if (!rule_.forced) break;
      largest_growth = std::numeric_limits<double>::infinity();
    }
    update_rest();
    return {done_, negative_, singular_};
  }

 private:
  [[nodiscard]] std::ptrdiff_t stride() const {
    return kGroups > 0 ? kGroups * kLanes : front_.stride();
  }
  // The first row to work on, where only those from `row` on matter.
  static int first_lane(int row) { return kGroups > 0 ? 0 : floor_to_lanes(row); }
  [[nodiscard]] double* column(std::ptrdiff_t j) const { return front_.entries + j * stride(); }
  [[nodiscard]] double* panel(int k) const { return column(stride() + kLanes + k); }

  [[nodiscard]] bool is_negligible(double magnitude, int j) const {
    return magnitude < rule_.negligible.back() &&
           magnitude < rule_.negligible[static_cast<int>(rule_.kinds[front_.rows[j]])];
  }

  // target = front - L (L D)^T over the pending pivots, for a tile that fits in the registers.
  template <int kBlocks, int kColumns>
  [[gnu::always_inline]] void update_tile(int row, int first, double* target) const {
    Lanes sum[kColumns][kBlocks];
    for (int j = 0; j < kColumns; ++j)
      for (int i = 0; i < kBlocks; ++i) sum[j][i] = *lanes_at(column(first + j) + row + i * kLanes);
    const double* left = column(done_ - pending_) + row;
    const double* right = panel(0) + first;
    for (int k = 0; k < pending_; ++k, left += stride(), right += stride())
      for (int j = 0; j < kColumns; ++j)
        for (int i = 0; i < kBlocks; ++i) sum[j][i] -= right[j] * *lanes_at(left + i * kLanes);
    for (int j = 0; j < kColumns; ++j)
      for (int i = 0; i < kBlocks; ++i)
        *lanes_at(target + j * stride() + row + i * kLanes) = sum[j][i];
  }

  template <int kColumns>
  [[gnu::always_inline]] void update_columns(int first, double* target) const {
    if constexpr (kGroups > 0 && kColumns == 1) return update_tile<kGroups, 1>(0, first, target);
    int row = floor_to_lanes(first);
    for (; row + 3 * kLanes <= stride(); row += 3 * kLanes)
      update_tile<3, kColumns>(row, first, target);
    if (row + 2 * kLanes == stride()) update_tile<2, kColumns>(row, first, target);
    if (row + kLanes == stride()) update_tile<1, kColumns>(row, first, target);
  }

  // With so few pivots at a time, this is faster than OpenBLAS's dgemm even on fronts of order
  // 2,400.
  void update_rest() {
    if (pending_ == 0) return;
    for (int j = done_; j < front_.size; j += kLanes) update_columns<kLanes>(j, column(j));
    pending_ = 0;
  }

  // Clears a column of the panel down to `row`, and returns the largest magnitude below that.
  [[gnu::always_inline]] double largest_below(double* entries, int row) const {
    using Bits [[gnu::vector_size(sizeof(Lanes))]] = std::int64_t;
    Lanes largest{};
    for (int i = first_lane(row); i < stride(); i += kLanes) {
      Bits bits = reinterpret_cast<Bits>(*lanes_at(entries + i));
      if (kGroups > 0 || i <= row) {
        bits &= Bits{0, 1, 2, 3} + i > row;
        *lanes_at(entries + i) = reinterpret_cast<Lanes>(bits);
      }
      const auto magnitude = reinterpret_cast<Lanes>(bits & INT64_MAX);
      largest = largest > magnitude ? largest : magnitude;
    }
    const Lanes halves = __builtin_shufflevector(largest, largest, 2, 3, 0, 1);
    largest = largest > halves ? largest : halves;
    return std::max(largest[0], largest[1]);
  }

  // Exchanges two rows and the same two columns, where first <= second.
  void exchange(int first, int second) const {
    if (first == second) return;
    for (int k = 0; k < first; ++k) std::swap(column(k)[first], column(k)[second]);
    double* left = column(first);
    double* right = column(second);
    for (int i = first_lane(first); i < stride(); i += kLanes) {
      const Lanes held = *lanes_at(left + i);
      *lanes_at(left + i) = *lanes_at(right + i);
      *lanes_at(right + i) = held;
    }
    for (int k = first + 1; k < second; ++k) left[k] = std::exchange(column(k)[second], right[k]);
    left[first] = std::exchange(left[second], std::exchange(right[second], right[first]));
    for (int k = 0; k <= pending_; ++k) std::swap(panel(k)[first], panel(k)[second]);
    std::swap(front_.rows[first], front_.rows[second]);
  }

  [[gnu::always_inline]] void take_single(double pivot) {
    const bool empty = !(std::abs(pivot) > kEmptyColumn);
    const double reciprocal = empty ? 0 : 1 / pivot;
    const double* source = panel(pending_);
    double* target = column(done_);
    for (int i = first_lane(done_); i < stride(); i += kLanes)
      *lanes_at(target + i) = reciprocal * *lanes_at(source + i);
    inverse_[done_] = {reciprocal, 0};
    singular_ |= empty;
    negative_ += pivot < -kEmptyColumn ? 1 : 0;
    ++done_;
    ++pending_;
  }

  // The pivot is [a b; b c].
  [[gnu::always_inline]] void take_pair(double a, double b, double c) {
    const double reciprocal = 1 / (a * c - b * b);
    const InversePivot top{c * reciprocal, -b * reciprocal};
    const InversePivot bottom{a * reciprocal, 0};
    for (int i = first_lane(done_ + 1); i < stride(); i += kLanes) {
      const Lanes first = *lanes_at(panel(pending_) + i);
      const Lanes second = *lanes_at(panel(pending_ + 1) + i);
      *lanes_at(column(done_) + i) = top.diagonal * first + top.coupling * second;
      *lanes_at(column(done_ + 1) + i) = top.coupling * first + bottom.diagonal * second;
    }
    inverse_[done_] = top;
    inverse_[done_ + 1] = bottom;
    negative_ += reciprocal < 0 ? 1 : a < 0 ? 2 : 0;
    done_ += 2;
    pending_ += 2;
  }

  // Pairs the next column, whose diagonal entry is `a`, with the complete column that it is most
  // coupled to, if the entries of L then stay below `largest_growth`.
  [[gnu::always_inline]] bool try_pair(double a, double largest_growth) {
    double* first = panel(pending_);
    double* second = panel(pending_ + 1);
    const int next = done_ + 1;
    if (next == front_.complete) return false;
    int partner = next;
    for (int i = next + 1; i < front_.complete; ++i)
      partner = std::abs(first[i]) > std::abs(first[partner]) ? i : partner;
    const double b = first[partner];
    if (b == 0 || is_negligible(std::abs(b), done_) || is_negligible(std::abs(b), partner))
      return false;

    exchange(next, partner);
    update_columns<1>(next, second);
    const double c = second[next];
    const double first_rest = largest_below(first, next);
    const double second_rest = largest_below(second, next);
    const double determinant = std::abs(a * c - b * b);
    const double bound = std::max(std::abs(c) * first_rest + std::abs(b) * second_rest,
                                  std::abs(b) * first_rest + std::abs(a) * second_rest);
    // The second test keeps the determinant from being lost to cancellation.
    if (bound < largest_growth * determinant && determinant > b * b / 2) {
      take_pair(a, b, c);
      return true;
    }
    first[next] = b;
    exchange(next, partner);
    return false;
  }

  [[gnu::always_inline]] bool try_next_column(double largest_growth) {
    double* entries = panel(pending_);
    update_columns<1>(done_, entries);
    const double pivot = entries[done_];
    const double largest = largest_below(entries, done_);
    if (is_negligible(std::max(largest, std::abs(pivot)), done_)) {
      take_single(-std::numeric_limits<double>::infinity());
      return true;
    }
    if (largest > kGoodGrowth * std::abs(pivot) && largest > kEmptyColumn) {
      const double growth = largest / std::abs(pivot);
      if (try_pair(pivot, std::min(growth, largest_growth))) return true;
      if (growth > largest_growth) return false;
    }
    take_single(pivot);
    return true;
  }

  Front front_;
  PivotRule rule_;
  InversePivot* inverse_;
  int done_ = 0;     // columns eliminated
  int pending_ = 0;  // the last of these, which the rest of the front has yet to see
  int negative_ = 0;
  bool singular_ = false;
};

}  // namespace

void clear_front(const Front& front) {
  with_constant<kSmallFrontGroups>(front.groups(), [&](auto groups) {
    const int stride = kLanes * (groups > 0 ? groups : front.groups());
    double* column = front.entries;
    for (int j = 0; j < stride; ++j, column += stride)
      for (int i = groups > 0 ? 0 : floor_to_lanes(j); i < stride; i += kLanes)
        *lanes_at(column + i) = Lanes{};
  });
}

double* pack_columns(const Front& front, int first, int end, int skipped, double* target) {
  return with_constant<kSmallFrontGroups>(front.groups(), [&](auto groups) {
    for (int j = first; j < end; ++j)
      target =
          copy_in_lanes<groups>(front.column(j) + j + skipped, front.size - j - skipped, target);
    return target;
  });
}

// A tile may overrun the front's columns, and the panel ends with two candidates for a pivot.
std::size_t front_room(int size) {
  return static_cast<std::size_t>(ceil_to_lanes(size)) *
         (ceil_to_lanes(size) + kLanes + std::min(size, kBlockPivots) + 2);
}

Pivots eliminate(const Front& front, const PivotRule& rule, InversePivot* inverse) {
  return with_constant<kSmallFrontGroups>(front.groups(), [&](auto groups) {
    return run_vectorised([&] { return Elimination<groups>(front, rule, inverse).run(); });
  });
}

}  // namespace nadir
