// Nested dissection: an order of elimination for the graphs of grids and meshes.
#pragma once

#include "fullspace/pattern.hpp"

namespace nadir {

/// Cuts the graph in two, again and again, and orders each cut after its two sides (George and Liu,
/// 1978). Returns the rows in their new order. Within a cut or a small part, they keep the order of
/// `position`. `edges` has each edge once.
std::vector<int> dissect(const Pattern& edges, std::span<const int> position);

}  // namespace nadir
