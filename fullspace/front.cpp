#include "fullspace/front.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

extern "C" void dgemm_(const char*, const char*, const int*, const int*, const int*, const double*,
                       const double*, const int*, const double*, const int*, const double*, double*,
                       const int*, std::size_t, std::size_t);

namespace nadir {
namespace {

constexpr Index kBlockPivots = 48;
/// The update of the lower triangle goes in strips of this many columns.
constexpr Index kStripWidth = 192;
/// Fewer multiplications than this do not repay a call of the BLAS.
constexpr Index kLeastBlasWork = 1500;
/// A pivot of order 1 with no more growth than this is taken without looking for a partner.
constexpr double kGoodGrowth = 100;
/// A column of an equilibrated matrix with nothing larger is empty.
constexpr double kEmptyColumn = 1e-40;

}  // namespace

struct FrontEliminator::Elimination {
  MatrixView front;
  MatrixView panel;
  std::span<int> rows;
  Index complete;
  std::vector<InversePivot>& inverse;
  Inertia& inertia;
  Index done = 0;     // columns eliminated
  Index pending = 0;  // the last of these, which the rest of the front has yet to see

  [[nodiscard]] Index size() const { return front.rows(); }

  // Puts the present value of a column into the panel, `offset` places after the pending ones.
  double* load(Index column, Index offset) {
    double* target = &panel(0, pending + offset);
    for (Index i = done; i < column; ++i) target[i] = front(column, i);
    std::copy(&front(column, column), &front(0, column) + size(), target + column);
    const Index height = size() - done;
    if (pending * height >= kLeastBlasWork / 4) {
      VectorView(target + done, height).noalias() -=
          front.block(done, done - pending, height, pending) *
          panel.row(column).head(pending).transpose();
      return target;
    }
    for (Index k = 0; k < pending; ++k) {
      const double factor = panel(column, k);
      const double* source = &front(0, done - pending + k);
      if (factor != 0)
        for (Index i = done; i < size(); ++i) target[i] -= factor * source[i];
    }
    return target;
  }

  [[nodiscard]] double largest_except(double* column, Index first, Index second) const {
    const double first_entry = std::exchange(column[first], 0);
    const double second_entry = std::exchange(column[second], 0);
    const double largest = VectorView(column + done, size() - done).cwiseAbs().maxCoeff();
    column[second] = second_entry;
    column[first] = first_entry;
    return largest;
  }

  void exchange(Index first, Index second) {
    if (first == second) return;
    for (Index k = 0; k < first; ++k) std::swap(front(first, k), front(second, k));
    for (Index k = first + 1; k < second; ++k) std::swap(front(k, first), front(second, k));
    for (Index k = second + 1; k < size(); ++k) std::swap(front(k, first), front(k, second));
    std::swap(front(first, first), front(second, second));
    for (Index k = 0; k < pending + 2; ++k) std::swap(panel(first, k), panel(second, k));
    std::swap(rows[first], rows[second]);
  }

  void take_single(Index column) {
    exchange(done, column);
    const double* scaled = &panel(0, pending);
    const bool empty = !(std::abs(scaled[done]) > kEmptyColumn);
    const double reciprocal = empty ? 0 : 1 / scaled[done];
    for (Index i = done + 1; i < size(); ++i) front(i, done) = scaled[i] * reciprocal;
    inverse.push_back({reciprocal, 0});
    inertia.singular |= empty;
    inertia.negative += reciprocal < 0 ? 1 : 0;
    ++done;
    ++pending;
  }

  void take_pair(Index column, Index partner) {
    exchange(done, column);
    exchange(done + 1, partner == done ? column : partner);
    const double* first = &panel(0, pending);
    const double* second = &panel(0, pending + 1);
    const double determinant = first[done] * second[done + 1] - first[done + 1] * first[done + 1];
    const InversePivot top{second[done + 1] / determinant, -first[done + 1] / determinant};
    const InversePivot bottom{first[done] / determinant, 0};
    front(done + 1, done) = 0;
    for (Index i = done + 2; i < size(); ++i) {
      front(i, done) = first[i] * top.diagonal + second[i] * top.coupling;
      front(i, done + 1) = first[i] * top.coupling + second[i] * bottom.diagonal;
    }
    inverse.push_back(top);
    inverse.push_back(bottom);
    if (determinant < 0) inertia.negative += 1;
    if (determinant > 0 && first[done] < 0) inertia.negative += 2;
    done += 2;
    pending += 2;
  }

  // Eliminates the column, alone or with the complete column that it is most coupled to.
  bool try_column(Index column, double largest_growth) {
    double* first = load(column, 0);
    const double largest = largest_except(first, column, column);
    const double growth = largest > kEmptyColumn ? largest / std::abs(first[column]) : 0;
    Index partner = column;
    for (Index i = done; growth > kGoodGrowth && i < complete; ++i)
      if (i != column && (partner == column || std::abs(first[i]) > std::abs(first[partner])))
        partner = i;

    if (partner != column && first[partner] != 0) {
      double* second = load(partner, 1);
      const double coupling = std::abs(first[partner]);
      const double determinant = std::abs(first[column] * second[partner] - coupling * coupling);
      const double first_rest = largest_except(first, column, partner);
      const double second_rest = largest_except(second, column, partner);
      const double pair_growth =
          std::max(std::abs(second[partner]) * first_rest + coupling * second_rest,
                   coupling * first_rest + std::abs(first[column]) * second_rest) /
          determinant;
      // The determinant must not be lost to cancellation.
      if (pair_growth < std::min(growth, largest_growth) && determinant > coupling * coupling / 2) {
        take_pair(column, partner);
        return true;
      }
    }
    if (growth > largest_growth) return false;
    take_single(column);
    return true;
  }

  // The rest of the front loses L (L D)^T for the pending pivots.
  void update() {
    const Index rest = size() - done;
    const Index first = done - pending;
    if (rest * rest * pending < 2 * kLeastBlasWork) {
      for (Index j = done; j < size(); ++j) {
        for (Index k = 0; k < pending; ++k) {
          const double factor = panel(j, k);
          for (Index i = j; i < size(); ++i) front(i, j) -= factor * front(i, first + k);
        }
      }
    } else {
      const auto leading = static_cast<int>(size());
      const auto depth = static_cast<int>(pending);
      const double minus = -1;
      const double plus = 1;
      for (Index j = done; j < size(); j += kStripWidth) {
        const auto height = static_cast<int>(size() - j);
        const int width = std::min<int>(kStripWidth, height);
        dgemm_("N", "T", &height, &width, &depth, &minus, &front(j, first), &leading, &panel(j, 0),
               &leading, &plus, &front(j, j), &leading, 1, 1);
      }
    }
    pending = 0;
  }
};

Index FrontEliminator::eliminate(const Task& task, std::vector<InversePivot>& inverse,
                                 Inertia& inertia) {
  const Index width = std::min(task.complete, kBlockPivots) + 2;
  Elimination state{task.front, panel_.resize(task.front.rows(), width),
                    task.rows,  task.complete,
                    inverse,    inertia};
  // Goes round the remaining columns until each has been refused since the last pivot.
  Index column = 0;
  for (Index refused = 0; refused < task.complete - state.done; ++column) {
    if (column >= task.complete || column < state.done) column = state.done;
    refused = state.try_column(column, task.largest_growth) ? 0 : refused + 1;
    if (state.pending >= kBlockPivots) state.update();
  }
  state.update();
  return state.done;
}

}  // namespace nadir
