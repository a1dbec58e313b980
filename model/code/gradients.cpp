#include "model/code/gradients.hpp"

#include <algorithm>
#include <functional>
#include <limits>
#include <utility>

namespace nadir::expressions {
namespace {

// Whether a sweep for each function would pass over the graph only a few times in all.
bool sweeps_are_cheap(const Graph& graph, Sweeper& sweeper) {
  constexpr std::int64_t kMostPasses = 8;
  std::int64_t budget = kMostPasses * std::ssize(graph.edges);
  for (const Vertex function : graph.functions) {
    if (function == kNoVertex) continue;
    const auto reach = sweeper.reach(function, budget);
    if (!reach) return false;
    budget -= reach->edges;
  }
  return true;
}

// Where the reverse sweeps of two functions reach one vertex, its gradient takes the place of its
// edges. Each other vertex is then swept once, however many functions depend on it.
void shorten_shared_paths(Graph& graph, Sweeper& sweeper) {
  std::vector<Vertex> swept_from(graph.size(), kNoVertex);
  for (const Vertex function : graph.functions) {
    if (function != kNoVertex) swept_from[function] = function;
  }
  for (Vertex vertex = graph.size() - 1; vertex >= graph.variables; --vertex) {
    for (const Edge& edge : graph.edges_of(vertex)) {
      Vertex& root = swept_from[edge.operand];
      root = root == kNoVertex || root == swept_from[vertex] ? swept_from[vertex] : edge.operand;
    }
  }
  for (Vertex vertex = graph.variables; vertex < graph.size(); ++vertex) {
    if (swept_from[vertex] != vertex) continue;
    const std::span<const Edge> gradient = sweeper.gradient(vertex);
    graph.ranges[vertex] = {static_cast<int>(graph.edges.size()),
                            static_cast<int>(gradient.size())};
    graph.edges.insert(graph.edges.end(), gradient.begin(), gradient.end());
  }
}

}  // namespace

Sweeper::Sweeper(const Graph& graph, Coder& coder)
    : graph_(graph), coder_(coder), is_reached_(graph.size()), adjoints_(graph.size()) {}

std::optional<Sweeper::Reach> Sweeper::reach(Vertex root, std::int64_t most_edges) {
  for (const Vertex vertex : reached_) is_reached_[vertex] = 0;
  reached_.assign(1, root);
  Reach reach;
  for (std::size_t next = 0; next < reached_.size(); ++next) {
    const std::span<const Edge> edges = graph_.edges_of(reached_[next]);
    reach.variables += edges.empty() ? 1 : 0;
    reach.edges += std::ssize(edges);
    if (reach.edges > most_edges) return std::nullopt;
    for (const Edge& edge : edges) {
      if (std::exchange(is_reached_[edge.operand], 1) == 0) reached_.push_back(edge.operand);
    }
  }
  return reach;
}

std::span<const Edge> Sweeper::gradient(Vertex root) {
  coder_.announce(reach(root, std::numeric_limits<std::int64_t>::max())->edges, "Jacobian");
  std::ranges::sort(reached_, std::greater{});
  gradient_.clear();
  adjoints_[root] = {kOne};
  for (const Vertex vertex : reached_) {
    const Slot adjoint = std::exchange(adjoints_[vertex], {}).slot;
    if (vertex < graph_.variables) gradient_.push_back({vertex, adjoint});
    for (const Edge& edge : graph_.edges_of(vertex)) {
      coder_.add_product(adjoints_[edge.operand], adjoint, edge.partial);
    }
  }
  std::ranges::reverse(gradient_);
  return gradient_;
}

std::span<const Edge> NarrowGradients::of(Vertex vertex) const {
  if (ranges_.empty()) return {};
  return std::span(edges_).subspan(ranges_[vertex].first, ranges_[vertex].count);
}

// False if they are too many, or if an operand has no gradient.
bool NarrowGradients::list_variables(Vertex vertex, int width) {
  for (const Vertex variable : variables_) is_listed_[variable] = 0;
  variables_.clear();
  for (const Edge& edge : graph_.edges_of(vertex)) {
    for (const Edge& inner : of(edge.operand)) {
      if (std::exchange(is_listed_[inner.operand], 1) == 0) variables_.push_back(inner.operand);
    }
    if (of(edge.operand).empty() || std::ssize(variables_) > width) return false;
  }
  return true;
}

void NarrowGradients::widen(int width, Vertex last) {
  if (ranges_.empty()) {
    ranges_.resize(graph_.size());
    is_listed_.resize(graph_.variables);
    sums_.resize(graph_.variables);
    for (Vertex variable = 0; variable < graph_.variables; ++variable) {
      ranges_[variable] = {variable, 1};
      edges_.push_back({variable, kOne});
    }
  }
  for (Vertex vertex = graph_.variables; vertex <= last; ++vertex) {
    if (!of(vertex).empty() || !list_variables(vertex, width)) continue;
    for (const Edge& edge : graph_.edges_of(vertex)) {
      coder_.announce(std::ssize(of(edge.operand)), "Hessian");
      for (const Edge& inner : of(edge.operand)) {
        coder_.add_product(sums_[inner.operand], edge.partial, inner.partial);
      }
    }
    ranges_[vertex] = {static_cast<int>(edges_.size()), static_cast<int>(variables_.size())};
    for (const Vertex variable : variables_) {
      edges_.push_back({variable, std::exchange(sums_[variable], {}).slot});
    }
  }
}

SparseSlots emit_jacobian(Graph graph, Coder& coder) {
  Sweeper sweeper(graph, coder);
  if (!sweeps_are_cheap(graph, sweeper)) shorten_shared_paths(graph, sweeper);

  SparseSlots jacobian;
  jacobian.reserve(graph.size());
  for (int function = 0; function < std::ssize(graph.functions); ++function) {
    if (graph.functions[function] == kNoVertex) continue;
    for (const auto [variable, slot] : sweeper.gradient(graph.functions[function])) {
      jacobian.pattern.push_back({function, variable});
      jacobian.slots.push_back(slot);
    }
  }
  return jacobian;
}

}  // namespace nadir::expressions
