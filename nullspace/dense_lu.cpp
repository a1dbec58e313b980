#include "nullspace/dense_lu.hpp"

#include <cmath>

namespace nadir {

bool DenseLu::survives(Index variable) const {
  return std::abs(row_[variable]) > kCancelled * magnitudes_[variable];
}

void DenseLu::eliminate(BasisFactors& factors) {
  const Columns& lower = factors.lower;
  for (int k = 0; k < std::ssize(factors.basic); ++k) {
    const int variable = factors.basic[k];
    if (survives(variable)) {
      const double entry = row_[variable];
      factors.upper.add(k, entry);
      for (int p = lower.start[k]; p < lower.start[k + 1]; ++p) {
        row_[lower.index[p]] -= entry * lower.value[p];
        magnitudes_[lower.index[p]] += std::abs(entry * lower.value[p]);
      }
    }
    row_[variable] = 0;
  }
}

bool DenseLu::factorise(const Jacobian& jacobian, const Vector& weights, BasisFactors& factors) {
  for (int i = 0; i < jacobian.rows(); ++i) {
    row_.setZero();
    for (Jacobian::InnerIterator entry(jacobian, i); entry; ++entry)
      row_[entry.col()] = entry.value();
    magnitudes_ = row_.cwiseAbs();
    eliminate(factors);

    int chosen = kAbsent;
    double best = 0;
    for (int j = 0; j < row_.size(); ++j) {
      if (!survives(j)) row_[j] = 0;
      if (std::abs(row_[j]) * weights[j] <= best) continue;
      best = std::abs(row_[j]) * weights[j];
      chosen = j;
    }
    if (chosen == kAbsent) {
      factors.upper.index.resize(factors.upper.start.back());
      factors.upper.value.resize(factors.upper.start.back());
      continue;
    }
    for (int j = 0; j < row_.size(); ++j)
      if (row_[j] != 0 && j != chosen) factors.lower.add(j, row_[j] / row_[chosen]);
    factors.lower.close();
    factors.upper.close();
    factors.rows.push_back(i);
    factors.basic.push_back(chosen);
    factors.pivots.push_back(row_[chosen]);
  }
  return true;
}

}  // namespace nadir
