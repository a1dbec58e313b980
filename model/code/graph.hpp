// Turns a tape into code for its values, and into the graph of its local derivatives.
#pragma once

#include <span>
#include <vector>

#include "model/code/coder.hpp"
#include "model/tape/tape.hpp"

namespace nadir::expressions {

/// A quantity that depends on x. The variables come first, and operands come before their uses.
using Vertex = int;
inline constexpr Vertex kNoVertex = -1;

/// The derivative of a vertex with respect to one operand.
struct Edge {
  Vertex operand;
  Slot partial;
};

/// The term `coefficient * d(first) * d(second)` in the Taylor series of `vertex`.
struct Curvature {
  Vertex vertex;
  Vertex first;
  Vertex second;
  Slot coefficient;
};

struct Graph {
  struct Range {
    int first = 0;
    int count = 0;
  };

  [[nodiscard]] int size() const { return static_cast<int>(ranges.size()); }
  [[nodiscard]] std::span<const Edge> edges_of(Vertex vertex) const {
    return std::span(edges).subspan(ranges[vertex].first, ranges[vertex].count);
  }

  int variables = 0;
  std::vector<Range> ranges;  ///< The edges of each vertex.
  std::vector<Edge> edges;
  std::vector<Curvature> curvatures;  ///< In the order of their vertices.
  /// For each root. kNoVertex where one does not depend on x.
  std::vector<Vertex> functions;
};

/// Where a program takes its input and leaves its values.
struct ValueSlots {
  Slot first_variable = 0;
  Slot first_parameter = 0;
  std::vector<Slot> functions;  ///< For each root.
};

/// Leaves out what no function uses, and merges each tree of +, - and scaling into one sum.
Graph emit_values(const Formulas& formulas, Coder& coder, ValueSlots& slots);

}  // namespace nadir::expressions
