#include "fullspace/multifrontal_ldl.hpp"

#include <algorithm>
#include <future>
#include <numeric>
#include <queue>
#include <utility>

namespace nadir {
namespace {

/// The time of a front, in operations: its own, and this many for each of its entries.
constexpr double kOperationsPerEntry = 20;
/// Fewer operations than this do not repay the start of a thread.
constexpr double kLeastThreadWork = 2e6;
/// A subtree is split until it exceeds an even share of the threads' work by no more than this.
constexpr double kMostImbalance = 1.2;

void add(const Inertia& part, Inertia& sum) {
  sum.negative += part.negative;
  sum.singular |= part.singular;
  sum.congested |= part.congested;
  sum.indefinite |= part.indefinite;
}

}  // namespace

MultifrontalLdl::MultifrontalLdl(AssemblyTree tree, const Pattern& lower)
    : tree_(std::move(tree)), borders_(find_borders(tree_, lower)) {}

// Geist and Ng (1989): the heaviest subtree gives way to its children until the load can be even.
// Each subtree, from the heaviest down, then goes to the thread with the least work.
void MultifrontalLdl::share_out(int threads) {
  threads_ = threads;
  subtrees_.clear();
  branches_.clear();
  std::vector<double> work(tree_.size());
  std::vector<int> first(tree_.size());
  std::iota(first.begin(), first.end(), 0);
  for (int node = 0; node < tree_.size(); ++node) {
    const auto size = static_cast<double>(tree_.columns(node) + borders_[node].size());
    work[node] += size * size * (tree_.columns(node) + kOperationsPerEntry);
    const int parent = tree_.parent[node];
    if (parent == kNoParent) continue;
    work[parent] += work[node];
    first[parent] = std::min(first[parent], first[node]);
  }

  std::priority_queue<std::pair<double, int>> heaviest;
  double total = 0;
  const auto offer_subtrees = [&](int begin, int end) {
    for (int root = end - 1; root >= begin; root = first[root] - 1) {
      heaviest.emplace(work[root], root);
      total += work[root];
    }
  };
  offer_subtrees(0, tree_.size());
  threads = static_cast<int>(std::min<double>(threads, total / kLeastThreadWork));
  while (!heaviest.empty() && heaviest.top().first * threads > kMostImbalance * total) {
    const int root = heaviest.top().second;
    heaviest.pop();
    total -= work[root];
    offer_subtrees(first[root], root);
  }
  if (threads < 2 || total < threads * kLeastThreadWork) return;

  branches_.resize(threads);
  for (std::vector<double> load(threads); !heaviest.empty(); heaviest.pop()) {
    const int root = heaviest.top().second;
    const auto lightest = std::ranges::min_element(load);
    *lightest += work[root];
    subtrees_.push_back({first[root], root, static_cast<int>(lightest - load.begin())});
  }
  std::ranges::sort(subtrees_, {}, &Subtree::root);
}

Inertia MultifrontalLdl::factorise_subtrees(const Branch::Task& task) {
  if (branches_.empty()) return {};
  const auto run = [&](int branch) {
    branches_[branch].clear();
    for (const Subtree& subtree : subtrees_)
      if (subtree.branch == branch)
        branches_[branch].factorise(task, subtree.first, subtree.root + 1);
  };
  std::vector<std::future<void>> others;
  for (int branch = 1; branch < std::ssize(branches_); ++branch)
    others.push_back(std::async(run, branch));
  run(0);
  for (std::future<void>& other : others) other.get();
  Inertia inertia;
  for (const Branch& branch : branches_) add(branch.inertia(), inertia);
  return inertia;
}

Inertia MultifrontalLdl::factorise(const SaddleMatrix& matrix, Pivoting pivoting, int threads) {
  if (threads != threads_) share_out(threads);
  weight_ = pivoting.weight;
  kinds_ = matrix.kinds;
  const Branch::Task task{matrix, tree_, borders_, pivoting};
  Inertia inertia = factorise_subtrees(task);
  if (inertia.indefinite) return inertia;

  trunk_.clear();
  std::vector<int> adopted(branches_.size());
  int next = 0;
  for (const Subtree& subtree : subtrees_) {
    trunk_.factorise(task, next, subtree.first);
    trunk_.adopt(branches_[subtree.branch], adopted[subtree.branch]++);
    next = subtree.root + 1;
  }
  trunk_.factorise(task, next, tree_.size());
  add(trunk_.inertia(), inertia);
  return inertia;
}

int MultifrontalLdl::largest_front() const {
  int largest = trunk_.factors().largest_front();
  for (const Branch& branch : branches_)
    largest = std::max(largest, branch.factors().largest_front());
  return largest;
}

void MultifrontalLdl::list_left_out(std::vector<int>& list) const {
  for (const Branch& branch : branches_) branch.factors().list_left_out(list);
  trunk_.factors().list_left_out(list);
}

// With the weight t, the factors solve for (x, t y) from the right side (t a, b), where y and b are
// the parts that belong to the equations.
void MultifrontalLdl::solve(double* vector) {
  const auto scale = [&](double equations, double others) {
    for (std::size_t k = 0; weight_ != 1 && k < kinds_.size(); ++k)
      vector[k] *= kinds_[k] == RowKind::equation ? equations : others;
  };
  scale(1, weight_);
  for (const Branch& branch : branches_) branch.factors().solve_forward(vector);
  trunk_.factors().solve_forward(vector);
  solve_backward(vector);
  scale(1 / weight_, 1);
}

void MultifrontalLdl::solve_backward(double* vector) {
  trunk_.factors().solve_backward(vector);
  for (const Branch& branch : branches_) branch.factors().solve_backward(vector);
}

}  // namespace nadir
