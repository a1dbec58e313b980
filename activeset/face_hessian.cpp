#include "activeset/face_hessian.hpp"

namespace nadir::activeset {

bool FaceHessian::choose(const Face& face) {
  bool differs = places_.empty();
  places_.resize(face.size());
  size_ = 0;
  for (Index j = 0; j < face.size(); ++j) {
    const int place = face[j] == 0 ? kAbsent : size_++;
    differs = std::exchange(places_[j], place) != place || differs;
  }
  return differs;
}

void FaceHessian::copy_entries() {
  matrix.resize(size_, size_);
  if (!has_entries_) return;
  for (Index j = 0; j < std::ssize(places_); ++j) {
    if (places_[j] == kAbsent) continue;
    matrix.startVec(places_[j]);
    for (SymmetricMatrix::InnerIterator entry(whole_.matrix, j); entry; ++entry)
      if (const int row = places_[entry.row()]; row != kAbsent)
        matrix.insertBack(row, places_[j]) = entry.value();
  }
  matrix.finalize();
}

void FaceHessian::multiply(const Vector& vector, Vector& product) {
  if (has_entries_) return HessianOperator::multiply(vector, product);
  vector_ = Vector::Zero(std::ssize(places_));
  product_.resize(vector_.size());
  add_scattered(vector, vector_);
  whole_.multiply(vector_, product_);
  gather(product_, product);
}

void FaceHessian::gather(const Vector& vector, Vector& part) const {
  part.resize(size_);
  for (Index j = 0; j < vector.size(); ++j)
    if (places_[j] != kAbsent) part[places_[j]] = vector[j];
}

void FaceHessian::add_scattered(const Vector& part, Vector& sum) const {
  for (Index j = 0; j < sum.size(); ++j)
    if (places_[j] != kAbsent) sum[j] += part[places_[j]];
}

}  // namespace nadir::activeset
