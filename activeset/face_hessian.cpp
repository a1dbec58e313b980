#include "activeset/face_hessian.hpp"

namespace nadir::activeset {

bool FaceHessian::choose(const Face& face) {
  std::vector<int> free;
  for (int j = 0; j < face.size(); ++j)
    if (face[j] != 0) free.push_back(j);
  variables_ = face.size();
  free_.swap(free);
  return free != free_;
}

void FaceHessian::copy_entries() {
  matrix.resize(size(), size());
  if (!has_entries_) return;
  std::vector<int> places(variables_, kAbsent);
  for (int k = 0; k < size(); ++k) places[free_[k]] = k;
  for (int k = 0; k < size(); ++k) {
    matrix.startVec(k);
    for (SymmetricMatrix::InnerIterator entry(whole_.matrix, free_[k]); entry; ++entry)
      if (const int row = places[entry.row()]; row != kAbsent)
        matrix.insertBack(row, k) = entry.value();
  }
  matrix.finalize();
}

void FaceHessian::multiply(const Vector& vector, Vector& product) {
  if (has_entries_) return HessianOperator::multiply(vector, product);
  vector_ = Vector::Zero(variables_);
  product_.resize(vector_.size());
  add_scattered(vector, vector_);
  whole_.multiply(vector_, product_);
  gather(product_, product);
}

void FaceHessian::gather(const Vector& vector, Vector& part) const {
  part.resize(size());
  for (Index k = 0; k < size(); ++k) part[k] = vector[free_[k]];
}

void FaceHessian::add_scattered(const Vector& part, Vector& sum) const {
  for (Index k = 0; k < size(); ++k) sum[free_[k]] += part[k];
}

}  // namespace nadir::activeset
