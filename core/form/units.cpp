#include "core/form/units.hpp"

#include <algorithm>
#include <cmath>

namespace nadir {
namespace {

/// A gradient that is too large is scaled down to about this size, per unit of its variable.
constexpr double kScaledGradient = 16;
/// Sizes spread from variable to variable through at most this many rows.
constexpr int kSizePasses = 3;
/// No factor is beyond this either way, so that the product of a few cannot overflow.
constexpr double kLargestFactor = 1e60;

/// For each variable, the least and the largest of the sizes that the evidence suggests.
class Suggestions {
 public:
  Suggestions(const Vector& x, Index count)
      : x_(x), least_(Vector::Constant(count, kInfinity)), largest_(Vector::Zero(count)) {}

  /// No variable is smaller than its present value.
  void add(Index j, double size) {
    if (!(size > 0 && size < kInfinity)) return;
    size = std::max(size, std::abs(x_[j]));
    least_[j] = std::min(least_[j], size);
    largest_[j] = std::max(largest_[j], size);
  }
  /// The suggested size that is nearest to 1, so that only unanimous evidence moves a unit. 0 if
  /// there is none.
  [[nodiscard]] double size(Index j) const {
    return largest_[j] > 0 ? std::clamp(1.0, least_[j], largest_[j]) : 0;
  }

 private:
  const Vector& x_;
  Vector least_, largest_;
};

double factor_outside(double size, double band) {
  if (size == 0 || (size <= band && size >= 1 / band)) return 1;
  return power_of_two_below(std::clamp(size, 1 / kLargestFactor, kLargestFactor));
}

// A function is scaled down if it is steep, and up if all of `size` is small.
double function_factor(double steepness, double size, Bands bands) {
  if (steepness > bands.functions) return 2 * factor_outside(steepness / kScaledGradient, 1);
  return factor_outside(std::min(1.0, size), bands.functions);
}

// |g| + |H| lengths: the most that the gradient can be within these lengths, to first order.
void bound_slopes(const Vector& gradient, const SymmetricMatrix* hessian, const Vector& lengths,
                  Vector& slopes) {
  slopes = gradient.head(lengths.size()).cwiseAbs();
  if (hessian != nullptr) add_absolute_product(*hessian, lengths, slopes);
}

// A row with terms of size R suggests the size R / |J_ij| for each of its variables.
void suggest_by_rows(const Evidence& evidence, const Vector& sizes, Suggestions& suggestions) {
  for (Index i = 0; i < evidence.jacobian.rows(); ++i) {
    const double row =
        std::max(evidence.distances[i], largest_term(evidence.jacobian, i, sizes, sizes.size()));
    for (Jacobian::InnerIterator entry(evidence.jacobian, i); entry && entry.col() < sizes.size();
         ++entry)
      suggestions.add(entry.col(), row / std::abs(entry.value()));
  }
}

// The objective suggests the distance over which a variable changes it by a typical amount. Before
// any such amount is known, it suggests the length of the variable's own Newton step.
void suggest_by_objective(const Evidence& evidence, const Vector& sizes, double least_objective,
                          Suggestions& suggestions) {
  Vector slopes;
  const double typical =
      std::max(least_objective,
               objective_changes(evidence.gradient, evidence.hessian, sizes, slopes).typical);
  bound_slopes(evidence.gradient, evidence.hessian, sizes, slopes);
  for (Index j = 0; j < sizes.size(); ++j) {
    const double slope = slopes[j];
    const double curvature =
        evidence.hessian != nullptr ? std::abs(evidence.hessian->coeff(j, j)) : 0;
    suggestions.add(j, typical > 0 ? std::min(typical / slope, std::sqrt(typical / curvature))
                                   : slope / curvature);
  }
}

}  // namespace

Units& Units::operator*=(const Units& factors) {
  objective *= factors.objective;
  variables.array() *= factors.variables.array();
  rows.array() *= factors.rows.array();
  return *this;
}

Units& Units::operator/=(const Units& factors) {
  objective /= factors.objective;
  variables.array() /= factors.variables.array();
  rows.array() /= factors.rows.array();
  return *this;
}

double power_of_two_below(double value) { return std::ldexp(1.0, std::ilogb(value)); }

ObjectiveChanges objective_changes(const Vector& gradient, const SymmetricMatrix* hessian,
                                   const Vector& lengths, Vector& changes) {
  bound_slopes(gradient, hessian, lengths, changes);
  changes.array() *= lengths.array();
  double* const begin = changes.data();
  double* const end = std::remove_if(begin, begin + changes.size(), [](double change) {
    return !(change > 0 && change < kInfinity);
  });
  if (begin == end) return {};
  double* const median = begin + (end - begin - 1) / 2;
  std::nth_element(begin, median, end);
  return {.steepest = max_norm(gradient.head(lengths.size()).cwiseProduct(lengths)),
          .largest = *std::max_element(median, end),
          .typical = *median};
}

void choose_variable_units(const Evidence& evidence, double least_objective, Bands bands,
                           Units& factors) {
  const Index count = factors.variables.size();
  Vector& sizes = factors.variables;
  sizes = evidence.x.head(count).cwiseAbs();
  Suggestions suggestions(evidence.x, count);
  bool spreads = true;
  for (int pass = 0; pass < kSizePasses && spreads; ++pass) {
    suggest_by_rows(evidence, sizes, suggestions);
    suggest_by_objective(evidence, sizes, least_objective, suggestions);
    spreads = false;
    for (Index j = 0; j < count; ++j) {
      if (sizes[j] > 0) continue;
      sizes[j] = suggestions.size(j);
      spreads = spreads || sizes[j] > 0;
    }
  }
  for (Index j = 0; j < count; ++j) {
    // A large value is its variable's size. A small one may only mean "nearly zero", and counts
    // only as far as the derivatives bear it out.
    const double value = std::abs(evidence.x[j]);
    double size = suggestions.size(j) > 0 ? suggestions.size(j) : 1;
    if (value > 0) size = std::max(value, std::min(size, 1.0));
    const double range = evidence.bounds.upper[j] - evidence.bounds.lower[j];
    factors.variables[j] = factor_outside(std::min(size, range), bands.variables);
  }
}

void choose_row_units(const Evidence& evidence, Bands bands, Units& factors) {
  const Index count = factors.variables.size();
  // Near a bound a derivative may be huge, as that of ln x, but it does not stay so for a whole
  // unit.
  const auto x = evidence.x.head(count);
  const auto gaps =
      (x - evidence.bounds.lower.head(count)).cwiseMin(evidence.bounds.upper.head(count) - x);
  const Vector lengths = factors.variables.cwiseMin(kFirstBands.functions * gaps);
  for (Index i = 0; i < factors.rows.size(); ++i) {
    // A row that is far from its bound is not small, even where its gradient vanishes.
    const double size = std::max(largest_term(evidence.jacobian, i, factors.variables, count),
                                 evidence.distances[i]);
    factors.rows[i] =
        function_factor(largest_term(evidence.jacobian, i, lengths, count), size, bands);
  }
}

void choose_objective_unit(const ObjectiveChanges& changes, Bands bands, Units& factors) {
  factors.objective = function_factor(changes.steepest, changes.largest, bands);
}

}  // namespace nadir
