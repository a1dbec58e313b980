#include "fullspace/ordering.hpp"

#include <amd.h>

#include <array>
#include <new>
#include <numeric>
#include <utility>

#include "fullspace/assembly_tree.hpp"
#include "fullspace/dissection.hpp"

namespace nadir {
namespace {

/// Dissection takes about as long as this many operations of a factorisation, for each edge. With
/// fewer operations than that, it could not save its own time.
constexpr double kDissectionOperations = 1000;

Ordering minimum_degree(const Pattern& edges) {
  std::vector<int> order(edges.size());
  std::iota(order.begin(), order.end(), 0);
  std::array<double, AMD_INFO> info{};
  if (!edges.rows.empty() && amd_order(edges.size(), edges.start.data(), edges.rows.data(),
                                       order.data(), nullptr, info.data()) < AMD_OK)
    throw std::bad_alloc();
  return {invert(order), info[AMD_LNZ] + edges.size(),
          info[AMD_NDIV] + 2 * info[AMD_NMULTSUBS_LDL] + edges.size()};
}

Ordering with_cost(const Pattern& edges, std::vector<int> position) {
  const EliminationTree tree = find_elimination_tree(permute(edges, position, Triangle::upper));
  Ordering ordering{std::move(position)};
  for (const double below : tree.below) {
    ordering.entries += below + 1;
    ordering.operations += (below + 1) * (below + 1);
  }
  return ordering;
}

}  // namespace

Ordering order_for_sparsity(const Pattern& edges) {
  Ordering local = minimum_degree(edges);
  if (local.operations <=
      kDissectionOperations * static_cast<double>(edges.rows.size() + edges.size()))
    return local;
  Ordering nested = with_cost(edges, invert(dissect(edges, local.position)));
  return std::move(nested.operations < local.operations ? nested : local);
}

}  // namespace nadir
