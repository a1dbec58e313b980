#include "nullspace/sparse_lu.hpp"

#include <umfpack.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <new>
#include <numeric>

namespace nadir {
namespace {

// Each column of the matrix has a largest entry of 1. These two lie on either side of kCancelled,
// so that a variable at its bound beats an artificial one, and that beats rounding error.
constexpr double kLeastWeight = 1e-6;
constexpr double kArtificialWeight = 1e-12;
/// Stricter than UMFPACK's 0.1: the multipliers of L compound in Z.
constexpr double kPivotTolerance = 0.5;

/// Passes on a status of UMFPACK. Lack of memory ends the solve as it does anywhere else.
int with_memory(int status) {
  if (status == UMFPACK_ERROR_out_of_memory) throw std::bad_alloc();
  return status;
}

}  // namespace

/// P A Q = L U as UMFPACK hands it out: L by rows, U by columns, each with its diagonal last.
struct SparseLu::Factorisation {
  Columns lower, upper;
  std::vector<int> variables, rows;
  std::vector<double> pivots;
};

void SparseLu::FreeSymbolic::operator()(void* symbolic) const {
  umfpack_di_free_symbolic(&symbolic);
}

// With more rows than variables, some row must be dependent, and any may be.
SparseLu::SparseLu(const Jacobian& pattern)
    : variables_(pattern.cols()),
      row_scales_(pattern.rows()),
      suspect_(pattern.rows(), pattern.rows() > pattern.cols()) {}

void SparseLu::assemble(const Jacobian& jacobian) {
  matrix_.clear();
  auto artificial = static_cast<int>(variables_);
  for (Index i = 0; i < jacobian.rows(); ++i) {
    double largest = 0;
    for (Jacobian::InnerIterator entry(jacobian, i); entry; ++entry)
      largest = std::max(largest, std::abs(entry.value()) * weights_[entry.col()]);
    row_scales_[i] = largest > 0 ? 1 / largest : 1;
    for (Jacobian::InnerIterator entry(jacobian, i); entry; ++entry)
      matrix_.add(entry.index(), entry.value() * weights_[entry.col()] * row_scales_[i]);
    if (suspect_[i]) matrix_.add(artificial++, kArtificialWeight);
    matrix_.close();
  }
}

bool SparseLu::run(Factorisation& result) {
  // Without the first three settings UMFPACK undoes the weights, or pivots without regard to size.
  std::array<double, UMFPACK_CONTROL> control{};
  umfpack_di_defaults(control.data());
  control[UMFPACK_SCALE] = UMFPACK_SCALE_NONE;
  control[UMFPACK_SINGLETONS] = 0;
  control[UMFPACK_STRATEGY] = UMFPACK_STRATEGY_UNSYMMETRIC;
  control[UMFPACK_PIVOT_TOLERANCE] = kPivotTolerance;

  auto height = static_cast<int>(variables_ + std::count(suspect_.begin(), suspect_.end(), true));
  auto width = static_cast<int>(suspect_.size());
  const auto& [start, index, value] = matrix_;
  if (!symbolic_) {
    void* symbolic = nullptr;
    with_memory(umfpack_di_symbolic(height, width, start.data(), index.data(), nullptr, &symbolic,
                                    control.data(), nullptr));
    symbolic_.reset(symbolic);
  }
  void* numeric = nullptr;
  with_memory(umfpack_di_numeric(start.data(), index.data(), value.data(), symbolic_.get(),
                                 &numeric, control.data(), nullptr));
  const auto release = [](void* object) { umfpack_di_free_numeric(&object); };
  const std::unique_ptr<void, decltype(release)> owner(numeric);
  int lower_size = 0;
  int upper_size = 0;
  int nonzero_pivots = 0;
  if (umfpack_di_get_lunz(&lower_size, &upper_size, &height, &width, &nonzero_pivots, numeric) < 0)
    return false;

  auto& [lower, upper, variables, rows, pivots] = result;
  lower = {std::vector<int>(height + 1), std::vector<int>(lower_size + 1),
           std::vector<double>(lower_size + 1)};
  upper = {std::vector<int>(width + 1), std::vector<int>(upper_size + 1),
           std::vector<double>(upper_size + 1)};
  variables.resize(height);
  rows.resize(width);
  pivots.resize(width);
  return with_memory(umfpack_di_get_numeric(
             lower.start.data(), lower.index.data(), lower.value.data(), upper.start.data(),
             upper.index.data(), upper.value.data(), variables.data(), rows.data(), pivots.data(),
             nullptr, nullptr, numeric)) >= 0;
}

bool SparseLu::add_suspects(const Factorisation& result) {
  bool added = false;
  for (std::size_t k = 0; k < result.rows.size(); ++k) {
    if (suspect_[result.rows[k]] || std::abs(result.pivots[k]) > kCancelled) continue;
    suspect_[result.rows[k]] = added = true;
  }
  if (added) symbolic_.reset();
  return added;
}

// Leaves out the artificial variables and their pivots, and takes the scaling out of L and U.
void SparseLu::extract(const Factorisation& result, BasisFactors& factors) const {
  const auto& [lower, upper, variables, rows, pivots] = result;
  std::vector<int> kept(rows.size(), kAbsent);
  for (int k = 0; k < std::ssize(rows); ++k) {
    if (variables[k] >= variables_ || pivots[k] == 0) continue;
    const double row_scale = row_scales_[rows[k]];
    for (int p = upper.start[k]; p < upper.start[k + 1]; ++p)
      if (const int s = upper.index[p]; kept[s] != kAbsent)
        factors.upper.add(kept[s], upper.value[p] / (weights_[variables[s]] * row_scale));
    factors.upper.close();
    kept[k] = static_cast<int>(factors.rows.size());
    factors.rows.push_back(rows[k]);
    factors.basic.push_back(variables[k]);
    factors.pivots.push_back(pivots[k] / (weights_[variables[k]] * row_scale));
  }

  const auto each_multiplier = [&](const auto& visit) {
    for (int r = 0; r < std::ssize(result.variables); ++r)
      for (int p = result.lower.start[r]; p < result.lower.start[r + 1]; ++p)
        if (const int s = result.lower.index[p];
            s != r && kept[s] != kAbsent && result.variables[r] < variables_)
          visit(kept[s], result.variables[r], result.lower.value[p]);
  };
  Columns& columns = factors.lower;
  columns.start.assign(factors.rows.size() + 1, 0);
  each_multiplier([&](int k, int, double) { ++columns.start[k]; });
  std::partial_sum(columns.start.begin(), columns.start.end(), columns.start.begin());
  columns.index.resize(columns.start.back());
  columns.value.resize(columns.start.back());
  each_multiplier([&](int k, int variable, double multiplier) {
    const int slot = --columns.start[k];
    columns.index[slot] = variable;
    columns.value[slot] = multiplier * weights_[factors.basic[k]] / weights_[variable];
  });
}

bool SparseLu::factorise(const Jacobian& jacobian, const Vector& weights, BasisFactors& factors) {
  if (jacobian.nonZeros() == 0) return true;
  weights_ = weights.cwiseMax(kLeastWeight);
  Factorisation result;
  do {
    assemble(jacobian);
    if (!run(result)) return false;
  } while (add_suspects(result));
  extract(result, factors);
  return true;
}

}  // namespace nadir
