#include "curvature/difference_hessian.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace nadir {

std::vector<int> colour_columns(const SymmetricMatrix& lower) {
  const SymmetricMatrix full = lower.selfadjointView<Eigen::Lower>();
  const auto size = static_cast<int>(full.cols());
  std::vector<int> colours(size, kAbsent);
  std::vector<int> barred_for(size, kAbsent);  // by colour
  for (int j = 0; j < size; ++j) {
    // A full column shares a row with every other column that has an entry.
    if (full.col(j).nonZeros() == size) {
      std::iota(colours.begin(), colours.end(), 0);
      break;
    }
    for (SymmetricMatrix::InnerIterator row(full, j); row; ++row)
      for (SymmetricMatrix::InnerIterator other(full, row.index()); other && other.index() < j;
           ++other)
        barred_for[colours[other.index()]] = j;
    colours[j] = 0;
    while (barred_for[colours[j]] == j) ++colours[j];
  }
  return colours;
}

DifferenceHessian::DifferenceHessian(Setting setting, Index curved)
    : setting_(std::move(setting)), products_only_(true) {
  matrix.resize(curved, curved);
}

DifferenceHessian::DifferenceHessian(Setting setting, SymmetricMatrix pattern)
    : setting_(std::move(setting)), products_only_(false), colours_(colour_columns(pattern)) {
  matrix.swap(pattern);
}

// Half the way to the bound in this direction.
double DifferenceHessian::room(Index variable, double sign) const {
  return std::abs((sign > 0 ? setting_.upper : setting_.lower)[variable] - x_[variable]) / 2;
}

// With a gradient's relative error e, the best step is e^(1/2) one way and e^(1/3) both ways.
// Returns the steps forwards and backwards. Next to a bound, one of them is 0.
std::pair<double, double> DifferenceHessian::steps(Index variable) const {
  const double size = std::max(1.0, std::abs(x_[variable]));
  const double usual = setting_.relative_step * size;
  const double above = room(variable, 1);
  const double below = room(variable, -1);
  if (is_central && std::min(above, below) > usual) {
    const double both = std::min({std::pow(setting_.relative_step, 2.0 / 3) * size, above, below});
    return {both, both};
  }
  if (above >= std::min(usual, below)) return {std::min(usual, above), 0};
  return {0, std::min(usual, below)};
}

bool DifferenceHessian::fill_colour(int colour) {
  shifted_ = opposite_ = x_;
  for (Index j = 0; j < matrix.cols(); ++j) {
    if (colours_[j] != colour) continue;
    const auto [forwards, backwards] = steps(j);
    shifted_[j] += forwards;
    (is_central ? opposite_ : shifted_)[j] -= backwards;
  }
  opposite_gradient_ = gradient_;
  if (!setting_.gradient(shifted_, shifted_gradient_) ||
      (opposite_ != x_ && !setting_.gradient(opposite_, opposite_gradient_)))
    return false;
  shifted_gradient_ -= opposite_gradient_;
  for (Index j = 0; j < matrix.cols(); ++j) {
    if (colours_[j] != colour) continue;
    const double step = shifted_[j] - opposite_[j];
    for (SymmetricMatrix::InnerIterator entry(matrix, j); entry; ++entry)
      entry.valueRef() = step == 0 ? 0 : shifted_gradient_[entry.row()] / step;
  }
  return true;
}

bool DifferenceHessian::move_to(const Vector& x, const Vector& gradient) {
  x_ = x;
  shifted_gradient_ = gradient_ = gradient;
  if (products_only_ || matrix.nonZeros() == 0) return true;
  for (int colour = *std::ranges::max_element(colours_); colour >= 0; --colour) {
    if (fill_colour(colour)) continue;
    // The longer steps of central differences may leave a domain that no bound states.
    if (!std::exchange(is_central, false) || !fill_colour(colour)) return false;
  }
  return true;
}

// H v = H v+ - H (-v-), where v- holds the entries that have more room backwards. Thus a variable
// at its bound does not shorten the difference for all.
void DifferenceHessian::multiply(const Vector& vector, Vector& product) {
  if (!products_only_) return HessianOperator::multiply(vector, product);
  const Index curved = matrix.cols();
  product.setZero();
  const auto x = x_.head(curved).array();
  const auto along = vector.head(curved).array();
  const auto above = (setting_.upper.head(curved).array() - x) / 2;
  const auto below = (x - setting_.lower.head(curved).array()) / 2;
  const auto longest = (setting_.relative_step * x.abs().max(1)).min(above.max(below));
  const double length = 1 / max_norm(along / longest.max(std::numeric_limits<double>::min()));
  if (!(length > 0 && length < kInfinity)) return;
  const auto step = length * along;
  const auto backwards = (step.min(above).max(-below) != step).cast<double>();
  for (const double sign : {1.0, -1.0}) {
    shifted_ = x_;
    shifted_.head(curved).array() += step * (std::max(sign, 0.0) - backwards);
    if (shifted_ != x_ && setting_.gradient(shifted_, shifted_gradient_))
      product.head(curved) += sign / length * (shifted_gradient_ - gradient_).head(curved);
  }
}

}  // namespace nadir
