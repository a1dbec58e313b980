#include "fullspace/primal_dual_matrix.hpp"

#include <algorithm>
#include <cmath>

namespace nadir {
namespace {

/// No variable gets less than this share of a shift, so that a large enough one always succeeds.
constexpr double kLeastShiftShare = 1e-12;

// Overwrites entries, and notes whether any of them was different.
struct EntryWriter {
  void operator()(double& entry, double value) {
    has_changed = has_changed || entry != value;
    entry = value;
  }
  bool has_changed = false;
};

}  // namespace

PrimalDualMatrix::PrimalDualMatrix(const SymmetricMatrix& hessian, const Jacobian& jacobian)
    : curved_(static_cast<int>(hessian.cols())) {
  edges_.start.reserve(curved_ + jacobian.rows() + 1);
  edges_.rows.reserve(hessian.nonZeros() + jacobian.nonZeros());
  for (int j = 0; j < curved_; ++j) {
    for (SymmetricMatrix::InnerIterator entry(hessian, j); entry; ++entry)
      if (entry.index() != j) edges_.rows.push_back(entry.index());
    edges_.close_column();
  }
  hessian_edges_ = edges_.start.back();
  for (int i = 0; i < jacobian.rows(); ++i) {
    const auto first = static_cast<int>(slacks_.size());
    for (Jacobian::InnerIterator entry(jacobian, i); entry; ++entry) {
      if (entry.index() < curved_) edges_.rows.push_back(entry.index());
      if (entry.index() >= curved_) slacks_.push_back({entry.index()});
    }
    edges_.close_column();
    const auto end = static_cast<int>(slacks_.size());
    if (end > first) slack_rows_.push_back({i, first, end});
  }
  ordering_ = order_for_sparsity(edges_);
}

AssemblyTree PrimalDualMatrix::lay_out() {
  const int size = edges_.size();
  AssemblyTree tree = plan_fronts(edges_, ordering_.position);
  scaled_.lower = permute(edges_, ordering_.position, Triangle::lower, &slots_);
  edges_ = {};
  scaled_.values.resize(slots_.size());
  scaled_.diagonal.resize(size);
  scaled_.kinds.resize(size, RowKind::variable);
  const auto rows = std::span(ordering_.position).subspan(curved_);
  for (const int row : rows) scaled_.kinds[row] = RowKind::equation;
  for (const SlackRow& row : slack_rows_) scaled_.kinds[rows[row.row]] = RowKind::inequality;
  scales_.resize(size);
  return tree;
}

// Each variable gets the shift in proportion to the largest entry in its row of H, so that one with
// large units does not freeze the others. Near a stop all get the same, which bounds the curvature.
bool PrimalDualMatrix::assemble_variables(double curvature_shift) {
  EntryWriter write;
  const SymmetricMatrix* hessian = system_.hessian == nullptr ? nullptr : &system_.hessian->matrix;
  VectorView row_sizes(scales_.data(), curved_);  // Each is replaced by its scale below.
  row_sizes.setZero();
  for (Index j = 0; hessian != nullptr && j < curved_; ++j) {
    double largest = row_sizes[j];
    for (SymmetricMatrix::InnerIterator entry(*hessian, j); entry; ++entry) {
      largest = std::max(largest, std::abs(entry.value()));
      row_sizes[entry.row()] = std::max(row_sizes[entry.row()], std::abs(entry.value()));
    }
    row_sizes[j] = largest;
  }
  const double largest =
      curvature_shift == 0 || system_.nearly_stationary ? 0 : max_norm(row_sizes);
  for (int j = 0; j < curved_; ++j) {
    const bool spread = largest > 0 && row_sizes[j] > 0;
    const double share = spread ? std::max(kLeastShiftShare, row_sizes[j] / largest) : 1;
    double diagonal = share * curvature_shift + (*system_.diagonal)[j];
    if (hessian != nullptr)
      if (const SymmetricMatrix::InnerIterator top(*hessian, j); top && top.row() == j)
        diagonal += top.value();
    scales_[j] = 1 / std::sqrt(std::max({std::abs(diagonal), row_sizes[j], 1.0}));
    write(scaled_.diagonal[ordering_.position[j]], diagonal * scales_[j] * scales_[j]);
  }
  if (hessian == nullptr) {
    for (int k = 0; k < hessian_edges_; ++k) write(scaled_.values[slots_[k]], 0);
    return write.has_changed;
  }
  const int* slot = slots_.data();
  for (int j = 0; j < curved_; ++j)
    for (SymmetricMatrix::InnerIterator entry(*hessian, j); entry; ++entry)
      if (entry.row() != j)
        write(scaled_.values[*slot++], entry.value() * scales_[j] * scales_[entry.row()]);
  return write.has_changed;
}

// Returns C_ii. `entries` are the J_is, and `largest_entry` is the largest other one, once scaled.
// A slack with no curvature frees its row.
double PrimalDualMatrix::condense(SlackRow& row, const double* entries, double largest_entry) {
  double sum = 0;
  double largest = largest_entry * largest_entry;
  row.idle = kAbsent;
  for (int s = row.first; s < row.end; ++s) {
    Slack& slack = slacks_[s];
    slack.entry = *entries++;
    slack.flexibility = 1 / std::max((*system_.diagonal)[slack.column], kTiny);
    const double compliance = slack.entry * slack.entry * slack.flexibility;
    sum += compliance;
    if (compliance > largest) row.idle = s;
    largest = std::max(largest, compliance);
  }
  return sum;
}

bool PrimalDualMatrix::assemble_constraints() {
  EntryWriter write;
  const Jacobian& jacobian = *system_.jacobian;
  const int* columns = jacobian.innerIndexPtr();
  const double* entries = jacobian.valuePtr();
  const int* slot = slots_.data() + hessian_edges_;
  auto slack_row = slack_rows_.begin();
  for (int i = 0; i < jacobian.rows(); ++i) {
    const bool has_slacks = slack_row != slack_rows_.end() && slack_row->row == i;
    const int first = jacobian.outerIndexPtr()[i];
    const int end =
        jacobian.outerIndexPtr()[i + 1] - (has_slacks ? slack_row->end - slack_row->first : 0);
    double largest = 0;
    for (int k = first; k < end; ++k)
      largest = std::max(largest, std::abs(entries[k]) * scales_[columns[k]]);
    const double compliance = has_slacks ? condense(*slack_row++, entries + end, largest) : 0;
    if (has_slacks) largest = std::max(largest, std::sqrt(compliance));
    const double scale = scales_[curved_ + i] = largest > 0 ? 1 / largest : 1;
    write(scaled_.diagonal[ordering_.position[curved_ + i]], -compliance * scale * scale);
    for (int k = first; k < end; ++k)
      write(scaled_.values[*slot++], entries[k] * scales_[columns[k]] * scale);
  }
  return write.has_changed;
}

bool PrimalDualMatrix::assemble(const NewtonSystem& system, double curvature_shift) {
  system_ = system;
  const bool has_changed = assemble_variables(curvature_shift);
  return assemble_constraints() || has_changed;
}

// A slack's equation is W_ss ds - J_is dy_i = a_s. With a tiny W_ss it all but fixes dy_i at the
// value returned here, and ds would be lost to cancellation. So K is solved for the rest of dy_i.
double PrimalDualMatrix::idle_multiplier(const SlackRow& row, const Vector& a) const {
  return row.idle == kAbsent ? 0 : -a[slacks_[row.idle].column] / slacks_[row.idle].entry;
}

void PrimalDualMatrix::pack(const Vector& a, const Vector& b, Vector& right_side) const {
  const std::vector<int>& position = ordering_.position;
  for (Index j = 0; j < curved_; ++j) right_side[position[j]] = a[j] * scales_[j];
  for (Index i = 0; i < b.size(); ++i)
    right_side[position[curved_ + i]] = b[i] * scales_[curved_ + i];
  for (const SlackRow& row : slack_rows_) {
    const double known = idle_multiplier(row, a);
    double moved = 0;
    for (int s = row.first; s < row.end; ++s) {
      const auto& [column, entry, flexibility] = slacks_[s];
      if (s != row.idle) moved += entry * (a[column] + entry * known) * flexibility;
    }
    right_side[position[curved_ + row.row]] -= moved * scales_[curved_ + row.row];
    if (known == 0) continue;
    for (Jacobian::InnerIterator entry(*system_.jacobian, row.row); entry.col() < curved_; ++entry)
      right_side[position[entry.col()]] += known * entry.value() * scales_[entry.col()];
  }
}

void PrimalDualMatrix::unpack(const Vector& solution, const Vector& a, Vector& dx,
                              Vector& dy) const {
  const std::vector<int>& position = ordering_.position;
  for (Index j = 0; j < curved_; ++j) dx[j] = solution[position[j]] * scales_[j];
  for (Index i = 0; i < dy.size(); ++i)
    dy[i] = -solution[position[curved_ + i]] * scales_[curved_ + i];
  for (const SlackRow& row : slack_rows_) {
    const double known = idle_multiplier(row, a);
    const double rest = -solution[position[curved_ + row.row]] * scales_[curved_ + row.row];
    for (int s = row.first; s < row.end; ++s) {
      const auto& [column, entry, flexibility] = slacks_[s];
      const double force = s == row.idle ? 0 : a[column] + entry * known;
      dx[column] = (force + entry * rest) * flexibility;
    }
    if (dy.size() > 0) dy[row.row] += known;
  }
}

void PrimalDualMatrix::residual(const Vector& right_side, const Vector& solution,
                                Vector& residual) const {
  const auto& [start, rows] = scaled_.lower;
  // From the last column back, each entry of the residual is set before anything is added to it.
  for (int j = scaled_.lower.size() - 1; j >= 0; --j) {
    const double along = solution[j];
    double rest = right_side[j] - scaled_.diagonal[j] * along;
    for (int k = start[j]; k < start[j + 1]; ++k) {
      rest -= scaled_.values[k] * solution[rows[k]];
      residual[rows[k]] -= scaled_.values[k] * along;
    }
    residual[j] = rest;
  }
}

}  // namespace nadir
