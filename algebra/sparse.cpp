#include "algebra/sparse.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numeric>

namespace nadir {

template <class Sparse>
std::vector<int> set_pattern(Sparse& matrix, const std::vector<Place>& places) {
  // A counting sort by outer index, then a sort of each short run by inner index.
  const Index outer_size = matrix.outerSize();
  int* start = matrix.outerIndexPtr();
  std::fill_n(start, outer_size + 1, 0);
  for (const Place& place : places)
    if (place.outer != kAbsent) ++start[place.outer];
  std::partial_sum(start, start + outer_size + 1, start);

  constexpr int kHalf = 32;  // a key is the inner index above the place's number
  std::vector<std::uint64_t> keys(start[outer_size]);
  for (std::size_t k = places.size(); k-- > 0;)
    if (places[k].outer != kAbsent)
      keys[--start[places[k].outer]] = static_cast<std::uint64_t>(places[k].inner) << kHalf | k;

  matrix.resizeNonZeros(start[outer_size]);
  int* inner = matrix.innerIndexPtr();
  std::vector<int> slots(places.size(), kAbsent);
  int count = 0;
  for (Index outer = 0; outer < outer_size; ++outer) {
    const auto first = keys.begin() + start[outer];
    const auto last = keys.begin() + start[outer + 1];
    if (!std::is_sorted(first, last)) std::sort(first, last);
    start[outer] = count;
    for (auto key = first; key != last; ++key) {
      const auto index = static_cast<int>(*key >> kHalf);
      if (count == start[outer] || inner[count - 1] != index) inner[count++] = index;
      slots[static_cast<std::uint32_t>(*key)] = count - 1;
    }
  }
  start[outer_size] = count;
  matrix.resizeNonZeros(count);
  matrix.coeffs().setZero();
  return slots;
}

template std::vector<int> set_pattern(Jacobian&, const std::vector<Place>&);
template std::vector<int> set_pattern(SymmetricMatrix&, const std::vector<Place>&);

Gatherer::Gatherer(std::span<const int> slots, Index nonzeros) : sources_(nonzeros, kAbsent) {
  for (int k = 0; k < std::ssize(slots); ++k) {
    if (slots[k] == kAbsent) continue;
    int& source = sources_[slots[k]];
    if (source == kAbsent)
      source = k;
    else
      repeats_.emplace_back(k, source);
  }
}

std::vector<Place> lower_triangle(Index size) {
  std::vector<Place> places;
  places.reserve(size * (size + 1) / 2);
  for (int i = 0; i < size; ++i)
    for (int j = 0; j <= i; ++j) places.push_back({j, i});
  return places;
}

void multiply_symmetric(const SymmetricMatrix& triangle, const Vector& vector, Vector& product) {
  product.setZero();
  for (Index j = 0; j < triangle.cols(); ++j) {
    const double along = vector[j];
    double sum = 0;
    for (SymmetricMatrix::InnerIterator entry(triangle, j); entry; ++entry) {
      sum += entry.value() * vector[entry.row()];
      if (entry.row() != j) product[entry.row()] += entry.value() * along;
    }
    product[j] += sum;
  }
}

void add_absolute_product(const SymmetricMatrix& triangle, const Vector& vector, Vector& sum) {
  for (Index j = 0; j < triangle.cols(); ++j) {
    for (SymmetricMatrix::InnerIterator entry(triangle, j); entry; ++entry) {
      sum[j] += std::abs(entry.value() * vector[entry.row()]);
      if (entry.row() != j) sum[entry.row()] += std::abs(entry.value() * vector[j]);
    }
  }
}

void multiply(const Jacobian& jacobian, const Vector& vector, Vector& product) {
  for (Index i = 0; i < jacobian.rows(); ++i) {
    double sum = 0;
    for (Jacobian::InnerIterator entry(jacobian, i); entry; ++entry)
      sum += entry.value() * vector[entry.col()];
    product[i] = sum;
  }
}

double largest_term(const Jacobian& jacobian, Index i, const Vector& x, Index columns) {
  double largest = 0;
  for (Jacobian::InnerIterator entry(jacobian, i); entry && entry.col() < columns; ++entry)
    largest = std::max(largest, std::abs(entry.value() * x[entry.col()]));
  return largest;
}

void add_transposed(const Jacobian& jacobian, double factor, const Vector& vector, Vector& sum) {
  for (Index i = 0; i < jacobian.rows(); ++i) {
    const double weight = factor * vector[i];
    for (Jacobian::InnerIterator entry(jacobian, i); entry; ++entry)
      sum[entry.col()] += weight * entry.value();
  }
}

}  // namespace nadir
