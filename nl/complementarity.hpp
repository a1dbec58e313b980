// The complementarity constraints of an .nl file, as ordinary variables and rows.
//
// Such a constraint pairs a formula c with a variable l <= x <= u. It asks for c >= 0 where x = l,
// c <= 0 where x = u, and c = 0 between them. With two slacks p, q >= 0 that is
//
//   c - p + q = 0,   (x - l) p <= 0,   (u - x) q <= 0.
//
// The equation takes the constraint's place. The slacks and the products come after the file's own
// variables and rows, and are left out for a bound that is missing.
#pragma once

#include <nadir/conflict.hpp>
#include <nadir/model.hpp>
#include <span>
#include <vector>

namespace nadir::nl {

struct File;

/// As the file states it.
struct Complementarity {
  int constraint = 0;
  int variable = 0;
  // A bound of the variable that is not marked is an ordinary one.
  bool uses_lower = false;
  bool uses_upper = false;
};

/// One of the products sign * (x - bound) * slack <= 0.
struct Product {
  int constraint = 0;
  int variable = 0;
  double bound = 0;
  double sign = 1;  ///< 1 for a lower bound, and -1 for an upper.
};

/// Adds the slacks to the file's model, and turns the paired `rows` into the equations.
void add_slacks(File& file, std::span<const Complementarity> pairs, std::span<Relation> rows);

/// Call this once the model has the file's own rows.
void add_products(File& file);

/// A result of the file's model, with the file's own variables and constraints alone. The
/// multiplier of a product goes to its variable, so that grad f = J^T y + z holds without it.
[[nodiscard]] Result own_result(const File& file, Result result);

/// The same for a conflict. A slack or a product stands for both sides of its constraint.
[[nodiscard]] Conflict own_conflict(const File& file, Conflict conflict);

}  // namespace nadir::nl
