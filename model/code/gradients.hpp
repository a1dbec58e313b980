// Emits the code for sparse first derivatives, by reverse sweeps over a graph.
#pragma once

#include <cstdint>
#include <nadir/problem.hpp>
#include <optional>
#include <span>
#include <vector>

#include "model/code/coder.hpp"
#include "model/code/graph.hpp"

namespace nadir::expressions {

/// The nonzeros of a matrix, and where the program leaves each.
struct SparseSlots {
  void reserve(std::size_t entries) {
    pattern.reserve(entries);
    slots.reserve(entries);
  }

  std::vector<Entry> pattern;
  std::vector<Slot> slots;
};

/// The gradient of one vertex at a time, at a cost that follows the part of the graph beneath it.
class Sweeper {
 public:
  struct Reach {
    std::int64_t edges = 0;
    int variables = 0;
  };

  Sweeper(const Graph& graph, Coder& coder);

  /// Measures what lies beneath `root`, or gives up after `most_edges`. Emits nothing.
  std::optional<Reach> reach(Vertex root, std::int64_t most_edges);
  /// Edges straight to the variables, in their order. Valid until the next call.
  std::span<const Edge> gradient(Vertex root);

 private:
  const Graph& graph_;
  Coder& coder_;
  std::vector<Vertex> reached_;
  std::vector<std::uint8_t> is_reached_;
  std::vector<Accumulator> adjoints_;
  std::vector<Edge> gradient_;
};

/// The gradients of the vertices that depend on few variables, each from those of its operands.
class NarrowGradients {
 public:
  NarrowGradients(const Graph& graph, Coder& coder) : graph_(graph), coder_(coder) {}

  /// Adds those of the vertices up to `last` that depend on at most `width` variables.
  void widen(int width, Vertex last);
  /// Edges straight to the variables. Empty unless widen() has taken in this vertex.
  [[nodiscard]] std::span<const Edge> of(Vertex vertex) const;

 private:
  bool list_variables(Vertex vertex, int width);

  const Graph& graph_;
  Coder& coder_;
  std::vector<Graph::Range> ranges_;
  std::vector<Edge> edges_;
  std::vector<Vertex> variables_;  // Of the vertex in hand.
  std::vector<std::uint8_t> is_listed_;
  std::vector<Accumulator> sums_;
};

/// A row for each function. Takes the graph, since it may shorten its paths.
SparseSlots emit_jacobian(Graph graph, Coder& coder);

}  // namespace nadir::expressions
