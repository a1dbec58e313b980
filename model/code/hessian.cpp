// Edge pushing, run once to write code: it works on the slots that will hold the numbers.
//
// To second order, the weighted sum changes by
//     sum adjoint(v) dv + sum over u <= v of q(v, u) dv du.
// From the last vertex to the first, dv is replaced by its own series in its operands. When only
// variables are left, q is the Hessian with its diagonal halved. A pair (v, u) exists only where
// two quantities really interact, so a sum costs no more than its terms.
//
// In a deep formula such as a factorisation, the pairs fill in until all vertices of a layer
// interact. Where v depends on only k variables, dv in a pair with another vertex is then replaced
// by its gradient. That is a forward sweep under a reverse one, and costs about 3 k per edge.
#include "model/code/hessian.hpp"

#include <algorithm>
#include <cstdint>
#include <utility>

namespace nadir::expressions {
namespace {

class EdgePusher {
 public:
  EdgePusher(const Graph& graph, Coder& coder)
      : graph_(graph),
        coder_(coder),
        sweeper_(graph, coder),
        narrow_(graph, coder),
        adjoints_(graph.size()),
        is_curved_(graph.size()),
        first_pending_(graph.size(), kEnd),
        sums_(graph.size()) {
    pending_.reserve(graph.size());
    pairs_.reserve(graph.variables);
    for (const Curvature& curvature : graph.curvatures) is_curved_[curvature.vertex] = true;
    for (Vertex vertex = graph.variables; vertex < graph.size(); ++vertex) {
      for (const Edge& edge : graph.edges_of(vertex)) {
        if (is_curved_[edge.operand]) is_curved_[vertex] = true;
      }
    }
  }

  SparseSlots run(Slot first_weight) {
    Slot weight = first_weight;
    for (const Vertex function : graph_.functions) {
      if (function != kNoVertex) add_adjoint(function, weight, kOne);
      ++weight;
    }
    auto curvature = graph_.curvatures.rbegin();
    for (Vertex vertex = graph_.size() - 1; vertex >= graph_.variables; --vertex) {
      push_pairs(vertex);
      const Slot adjoint = adjoints_[vertex].slot;
      for (; curvature != graph_.curvatures.rend() && curvature->vertex == vertex; ++curvature) {
        add_pair(curvature->first, curvature->second, adjoint, curvature->coefficient);
      }
      for (const Edge& edge : graph_.edges_of(vertex)) {
        add_adjoint(edge.operand, adjoint, edge.partial);
      }
    }

    SparseSlots hessian;
    hessian.reserve(graph_.size());
    for (Vertex row = 0; row < graph_.variables; ++row) {
      gather_pairs(row);
      std::ranges::sort(pairs_, {}, &Edge::operand);
      for (const auto [column, slot] : pairs_) {
        hessian.pattern.push_back({row, column});
        hessian.slots.push_back(row == column ? coder_.product(kTwo, slot) : slot);
      }
    }
    return hessian;
  }

 private:
  static constexpr int kEnd = -1;
  static constexpr int kFirstWidth = 4;

  // A term a * b of q(v, other), in a linked list that belongs to v, the later of the two.
  struct Pending {
    Vertex other;
    Slot a;
    Slot b;
    int next;
  };

  void add_adjoint(Vertex vertex, Slot a, Slot b) {
    if (is_curved_[vertex]) coder_.add_product(adjoints_[vertex], a, b);
  }

  void add_pair(Vertex u, Vertex v, Slot a, Slot b) {
    int& first = first_pending_[std::max(u, v)];
    const Pending term{std::min(u, v), a, b, first};
    if (first_free_ == kEnd) {
      first = static_cast<int>(pending_.size());
      pending_.push_back(term);
    } else {
      first = std::exchange(first_free_, pending_[first_free_].next);
      pending_[first] = term;
    }
  }

  // Adds up the terms of each q(vertex, other) into `pairs_`, and frees their list.
  void gather_pairs(Vertex vertex) {
    pairs_.clear();
    for (int index = first_pending_[vertex]; index != kEnd;) {
      Pending& term = pending_[index];
      Sum& sum = sums_[term.other];
      if (std::exchange(sum.vertex, vertex) != vertex) {
        sum.total = {};
        pairs_.push_back({term.other, kZero});
      }
      coder_.add_product(sum.total, term.a, term.b);
      const int next = std::exchange(term.next, first_free_);
      first_free_ = std::exchange(index, next);
    }
    for (Edge& pair : pairs_) pair.partial = sums_[pair.operand].total.slot;
  }

  // What to replace dv by in a pair. Where the operands of a long sum share their variables, as in
  // a log-sum-exp or a quadratic form, the gradient gives far fewer products than the operands
  // would. The search for it may cost about as much as the pairs of those operands.
  std::span<const Edge> expansion(Vertex vertex) {
    constexpr std::int64_t kLongSum = 8;
    constexpr std::int64_t kAllowance = 2;
    const std::span<const Edge> edges = graph_.edges_of(vertex);
    const std::int64_t count = std::ssize(edges);
    if (count < kLongSum) return edges;
    const auto reach = sweeper_.reach(vertex, kAllowance * count * count);
    return reach && reach->variables <= kAllowance * count ? sweeper_.gradient(vertex) : edges;
  }

  void push_pairs(Vertex vertex) {
    gather_pairs(vertex);
    if (pairs_.empty()) return;
    widen_if_costly(vertex);
    if (!narrow_.of(vertex).empty()) return push_narrow_pairs(vertex);
    const std::span<const Edge> edges = expansion(vertex);
    announce(std::ssize(pairs_) * std::ssize(edges));
    for (const auto [other, coefficient] : pairs_) {
      if (other == vertex) {
        announce(std::ssize(edges) * (std::ssize(edges) + 1) / 2);
        push_square(edges, coefficient);
      } else {
        for (const Edge& edge : edges) add_pair(edge.operand, other, coefficient, edge.partial);
      }
    }
  }

  // Writes the gradients of the vertices that depend on at most k variables, at up to k products
  // per edge. That pays once a vertex has far more than k pairs, and pairs have cost about as much.
  void widen_if_costly(Vertex vertex) {
    constexpr std::int64_t kMargin = 4;
    if (width_ >= graph_.variables) return;
    const int wider = std::min(std::max(kFirstWidth, 2 * width_), graph_.variables);
    if (std::ssize(pairs_) <= kMargin * wider ||
        kMargin * products_ <= wider * std::ssize(graph_.edges)) {
      return;
    }
    width_ = wider;
    narrow_.widen(width_, vertex);
  }

  // Leaves only pairs of which one side is a variable.
  void push_narrow_pairs(Vertex vertex) {
    const std::span<const Edge> gradient = narrow_.of(vertex);
    const auto push = [&](std::span<const Edge> edges, Vertex other, Slot coefficient) {
      coder_.announce(std::ssize(edges), "Hessian");
      for (const Edge& edge : edges) add_pair(edge.operand, other, coefficient, edge.partial);
    };
    for (const auto [other, coefficient] : pairs_) {
      if (other != vertex) {
        push(other < graph_.variables ? graph_.edges_of(vertex) : gradient, other, coefficient);
        continue;
      }
      for (const auto [variable, partial] : gradient) {
        push(graph_.edges_of(vertex), variable, coder_.product(coefficient, partial));
      }
    }
  }

  void announce(std::int64_t products) {
    products_ += products;
    coder_.announce(products, "Hessian");
  }

  // q (sum p_i du_i)^2 = sum q p_i^2 du_i^2 + sum over j < i of 2 q p_i p_j du_i du_j.
  void push_square(std::span<const Edge> edges, Slot coefficient) {
    for (std::size_t i = 0; i < edges.size(); ++i) {
      const auto [operand, partial] = edges[i];
      const Slot once = coder_.product(coefficient, partial);
      add_pair(operand, operand, once, partial);
      if (i == 0) continue;
      const Slot twice = coder_.product(kTwo, once);
      for (const Edge& edge : edges.first(i)) add_pair(operand, edge.operand, twice, edge.partial);
    }
  }

  struct Sum {
    Vertex vertex = kNoVertex;  // Whose pair `total` is.
    Accumulator total;
  };

  const Graph& graph_;
  Coder& coder_;
  Sweeper sweeper_;
  NarrowGradients narrow_;
  int width_ = 0;  // Of narrow_.
  std::int64_t products_ = 0;
  std::vector<Accumulator> adjoints_;
  std::vector<bool> is_curved_;  // Only a vertex with curvature at or beneath it needs an adjoint.
  std::vector<int> first_pending_;
  std::vector<Pending> pending_;
  int first_free_ = kEnd;
  std::vector<Sum> sums_;
  std::vector<Edge> pairs_;
};

}  // namespace

SparseSlots emit_hessian(const Graph& graph, Slot first_weight, Coder& coder) {
  return EdgePusher(graph, coder).run(first_weight);
}

}  // namespace nadir::expressions
