#include "fullspace/stored_factors.hpp"

#include <algorithm>
#include <array>
#include <type_traits>

namespace nadir {
namespace {

/// The solves take this many columns of L at a time, and keep their unknowns in registers.
constexpr int kPanelWidth = 4;

// Calls work() with `width` as a constant, so that its loops over the columns can be unrolled.
template <class Work>
[[gnu::always_inline]] inline void with_width(int width, const Work& work) {
  with_constant<kPanelWidth - 1>(width, [&](auto narrow) {
    work(std::integral_constant < int, narrow == 0 ? kPanelWidth : narrow() > {});
  });
}

/// Consecutive columns of L. Their `height` rows start with their own pivots.
template <int kWidth>
class Panel {
 public:
  Panel(const double* entries, const int* rows, int height) : rows_(rows), height_(height) {
    for (int j = 0; j < kWidth; ++j) columns_[j] = entries + stored(j, height) - (j + 1);
  }

  /// The entries that the first `columns` columns take.
  static constexpr std::ptrdiff_t stored(int columns, std::ptrdiff_t height) {
    return columns * height - columns * (columns + 1) / 2;
  }

  void solve_forward(double* vector) const {
    std::array<double, kWidth> x{};
    for (int j = 0; j < kWidth; ++j) {
      x[j] = vector[rows_[j]];
      for (int k = 0; k < j; ++k) x[j] -= columns_[k][j] * x[k];
    }
    for (int j = 1; j < kWidth; ++j) vector[rows_[j]] = x[j];
    for (int i = kWidth; i < height_; ++i) {
      double rest = vector[rows_[i]];
      for (int j = 0; j < kWidth; ++j) rest -= columns_[j][i] * x[j];
      vector[rows_[i]] = rest;
    }
  }

  // The last rows were solved first, so the sums start with them.
  void solve_backward(double* vector) const {
    std::array<double, kWidth> x{};
    for (int j = 0; j < kWidth; ++j) x[j] = vector[rows_[j]];
    for (int i = height_ - 1; i >= kWidth; --i)
      for (int j = 0; j < kWidth; ++j) x[j] -= columns_[j][i] * vector[rows_[i]];
    for (int j = kWidth - 1; j >= 0; --j) {
      vector[rows_[j]] = x[j];
      for (int k = 0; k < j; ++k) x[k] -= columns_[k][j] * x[j];
    }
  }

 private:
  std::array<const double*, kWidth> columns_{};  // each indexed by row
  const int* rows_;
  int height_;
};

}  // namespace

void StoredFactors::clear() {
  shapes_.clear();
  rows_.resize(0);
  inverse_.resize(0);
  // A panel points to the place of its first diagonal entry, which is not stored.
  lower_.room_for(1);
  lower_.resize(1);
}

void StoredFactors::append(const Front& front, int pivots) {
  double* target =
      lower_.room_for(triangle(front.size) - triangle(front.size - pivots) + front.stride());
  lower_.set_end(pack_columns(front, 0, pivots, 1, target));
  shapes_.push_back({front.size, pivots});
  rows_.resize(rows_.size() + front.size);
  inverse_.resize(inverse_.size() + pivots);
}

int StoredFactors::largest_front() const {
  return shapes_.empty() ? 0 : std::ranges::max(shapes_, {}, &Shape::size).size;
}

void StoredFactors::list_left_out(std::vector<int>& list) const {
  const int* rows = rows_.begin();
  const InversePivot* inverse = inverse_.begin();
  for (const auto [size, pivots] : shapes_) {
    for (int j = 0; j < pivots; j += inverse[j].coupling == 0 ? 1 : 2)
      if (inverse[j].diagonal == 0 && inverse[j].coupling == 0) list.push_back(rows[j]);
    rows += size;
    inverse += pivots;
  }
}

void StoredFactors::solve_forward(double* vector) const {
  run_vectorised([&] {
    const int* rows = rows_.begin();
    const double* entries = lower_.begin() + 1;
    const InversePivot* inverse = inverse_.begin();
    for (const Shape shape : shapes_) {
      for (int j = 0; j < shape.pivots; j += kPanelWidth) {
        with_width(std::min(kPanelWidth, shape.pivots - j), [&](auto width) {
          Panel<width>(entries, rows + j, shape.size - j).solve_forward(vector);
          entries += Panel<width>::stored(width, shape.size - j);
        });
      }
      double from_above = 0;
      for (int j = 0; j < shape.pivots; ++j, ++inverse) {
        const double own = vector[rows[j]];
        const double below = vector[rows[std::min(j + 1, shape.pivots - 1)]];
        vector[rows[j]] = from_above + inverse->diagonal * own + inverse->coupling * below;
        from_above = inverse->coupling * own;
      }
      rows += shape.size;
    }
  });
}

void StoredFactors::solve_backward(double* vector) const {
  run_vectorised([&] {
    const int* rows = rows_.end();
    const double* entries = lower_.end();
    for (auto shape = shapes_.rbegin(); shape != shapes_.rend(); ++shape) {
      rows -= shape->size;
      for (int end = shape->pivots; end > 0; end -= kPanelWidth) {
        with_width(std::min(kPanelWidth, end), [&](auto width) {
          const int j = end - width;
          entries -= Panel<width>::stored(width, shape->size - j);
          Panel<width>(entries, rows + j, shape->size - j).solve_backward(vector);
        });
      }
    }
  });
}

}  // namespace nadir
