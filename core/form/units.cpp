#include "core/form/units.hpp"

#include <algorithm>
#include <cmath>

namespace nadir {
namespace {

/// A large gradient is scaled down to this size (Waechter and Biegler, 2006, section 3.8).
constexpr double kLargestGradient = 100;
/// Sizes spread from variable to variable through at most this many rows.
constexpr int kSizePasses = 3;
/// No factor is beyond this either way, so that the product of a few cannot overflow.
constexpr double kLargestFactor = 1e60;

/// The least and the largest of the sizes that the evidence suggests for one variable.
struct Span {
  double least = kInfinity;
  double largest = 0;

  void add(double size) {
    if (!(size > 0 && size < kInfinity)) return;
    least = std::min(least, size);
    largest = std::max(largest, size);
  }
  /// Scaling a model that needs none does harm, so the size nearest to 1 counts. 0 if none is
  /// known.
  [[nodiscard]] double size() const { return largest > 0 ? std::clamp(1.0, least, largest) : 0; }
};

double factor_outside(double size, double band) {
  if (size == 0 || (size <= band && size >= 1 / band)) return 1;
  return power_of_two_below(std::clamp(size, 1 / kLargestFactor, kLargestFactor));
}

double lower_median(std::vector<double>& values) {
  if (values.empty()) return 0;
  const auto middle = values.begin() + (std::ssize(values) - 1) / 2;
  std::ranges::nth_element(values, middle);
  return *middle;
}

Vector diagonal_of(const Evidence& evidence) {
  if (evidence.hessian == nullptr) return Vector::Zero(evidence.variables);
  return evidence.hessian->diagonal().cwiseAbs();
}

// A row with terms of size R suggests the size R / |J_ij| for each of its variables.
void add_row_evidence(const Evidence& evidence, const Vector& sizes, std::vector<Span>& spans) {
  for (Index i = 0; i < evidence.jacobian.rows(); ++i) {
    const double row = std::max(evidence.distances[i],
                                largest_term(evidence.jacobian, i, sizes, evidence.variables));
    for (Jacobian::InnerIterator entry(evidence.jacobian, i); entry; ++entry)
      if (entry.col() < evidence.variables && row > 0)
        spans[entry.col()].add(
            std::max(std::abs(evidence.x[entry.col()]), row / std::abs(entry.value())));
  }
}

// The objective suggests the distance over which a variable changes it by a typical amount, or else
// the length of the variable's own Newton step.
void add_objective_evidence(const Evidence& evidence, const Vector& curvatures, const Vector& sizes,
                            double typical, std::vector<Span>& spans) {
  Vector slopes = evidence.gradient.head(evidence.variables).cwiseAbs();
  if (evidence.hessian != nullptr) add_absolute_product(*evidence.hessian, sizes, slopes);
  for (Index j = 0; j < evidence.variables; ++j) {
    const double slope = slopes[j];
    const double distance = typical > 0
                                ? std::min(typical / slope, std::sqrt(typical / curvatures[j]))
                                : slope / curvatures[j];
    if (distance > 0) spans[j].add(std::max(std::abs(evidence.x[j]), distance));
  }
}

}  // namespace

Units& Units::operator*=(const Units& factors) {
  objective *= factors.objective;
  variables.array() *= factors.variables.array();
  rows.array() *= factors.rows.array();
  return *this;
}

double power_of_two_below(double value) { return std::ldexp(1.0, std::ilogb(value)); }

Vector variable_factors(const Evidence& evidence, double least_objective, double band) {
  const Index count = evidence.variables;
  const Vector curvatures = diagonal_of(evidence);
  Vector sizes = evidence.x.head(count).cwiseAbs();
  std::vector<Span> spans(count);
  for (int pass = 0; pass < kSizePasses; ++pass) {
    const double typical = std::max(
        least_objective, objective_changes(evidence.gradient, evidence.hessian, sizes).typical);
    add_row_evidence(evidence, sizes, spans);
    add_objective_evidence(evidence, curvatures, sizes, typical, spans);
    const Index unknown = (sizes.array() == 0).count();
    for (Index j = 0; j < count; ++j)
      if (sizes[j] == 0) sizes[j] = spans[j].size();
    if (unknown == (sizes.array() == 0).count()) break;
  }
  for (Index j = 0; j < count; ++j) {
    // A large value is its variable's size. A small one may only mean "nearly zero", and counts
    // only as far as the derivatives bear it out.
    const double value = std::abs(evidence.x[j]);
    double size = spans[j].largest > 0 ? spans[j].size() : 1;
    if (value > 0) size = std::max(value, std::min(size, 1.0));
    const double range = evidence.bounds.upper[j] - evidence.bounds.lower[j];
    sizes[j] = factor_outside(std::min(size, range), band);
  }
  return sizes;
}

Vector row_factors(const Evidence& evidence, const Vector& variables, double band) {
  // Near a bound a derivative may be huge, as that of ln x, but not for a whole unit.
  const auto x = evidence.x.head(variables.size());
  const Vector lengths = variables.cwiseMin(
      kLargestGradient * (x - evidence.bounds.lower.head(x.size()))
                             .cwiseMin(evidence.bounds.upper.head(x.size()) - x));
  Vector factors(evidence.jacobian.rows());
  for (Index i = 0; i < factors.size(); ++i) {
    const double steepest = largest_term(evidence.jacobian, i, lengths, evidence.variables);
    if (steepest > std::max(kLargestGradient, band)) {
      factors[i] = 2 * factor_outside(steepest / kLargestGradient, 1);
      continue;
    }
    // A row that is far from its bound is not small, even where its gradient vanishes.
    const double slope = largest_term(evidence.jacobian, i, variables, evidence.variables);
    factors[i] = factor_outside(std::min(1.0, std::max(slope, evidence.distances[i])), band);
  }
  return factors;
}

ObjectiveChanges objective_changes(const Vector& gradient, const SymmetricMatrix* hessian,
                                   const Vector& lengths) {
  Vector slopes = gradient.head(lengths.size()).cwiseAbs();
  ObjectiveChanges result{.steepest = max_norm(slopes.cwiseProduct(lengths))};
  if (hessian != nullptr) add_absolute_product(*hessian, lengths, slopes);
  std::vector<double> changes;
  changes.reserve(lengths.size());
  for (Index j = 0; j < lengths.size(); ++j) {
    const double change = slopes[j] * lengths[j];
    if (!(change > 0 && change < kInfinity)) continue;
    changes.push_back(change);
    result.largest = std::max(result.largest, change);
  }
  result.typical = lower_median(changes);
  return result;
}

double objective_factor(const ObjectiveChanges& changes, double band) {
  if (changes.steepest > kLargestGradient * std::max(1.0, band / kLargestGradient))
    return 2 * factor_outside(changes.steepest / kLargestGradient, 1);
  return factor_outside(std::min(1.0, changes.largest), band);
}

}  // namespace nadir
