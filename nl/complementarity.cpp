#include "nl/complementarity.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "nl/read.hpp"

namespace nadir::nl {
namespace {

std::vector<double> values_at_start(const File& file, std::span<const Complementarity> pairs,
                                    std::span<const Relation> rows) {
  std::vector<Expression> formulas;
  for (const Complementarity& pair : pairs) formulas.push_back(rows[pair.constraint].body);
  const expressions::ModelData& data = file.data();
  return values({.x = data.variables.values, .owner = &data}, formulas);
}

Variable slack_of(const File& file, int product) {
  return expressions::handle_at<VariableKind>(file.data(), file.header.variables + product);
}

int own_constraint(const File& file, int row) {
  const int product = row - file.header.constraints;
  return product < 0 ? row : file.products[product].constraint;
}

}  // namespace

void add_slacks(File& file, std::span<const Complementarity> pairs, std::span<Relation> rows) {
  if (pairs.empty()) return;
  const std::vector<double> starts = values_at_start(file, pairs, rows);
  for (std::size_t k = 0; k < pairs.size(); ++k) {
    const Complementarity& pair = pairs[k];
    const double lower = file.data().variables.lower[pair.variable];
    const double upper = file.data().variables.upper[pair.variable];
    // A fixed variable is at both of its bounds, and so leaves the formula free.
    if (pair.uses_lower && pair.uses_upper && lower == upper) continue;

    Relation& row = rows[pair.constraint];
    row.lower = row.upper = 0;
    const auto add_slack = [&](double bound, double sign) {
      const double start = std::isfinite(starts[k]) ? std::max(sign * starts[k], 0.0) : 0;
      const std::string name = "the slack of " + file.names.constraint(pair.constraint);
      row.body -= sign * file.model.variable({.lower = 0, .start = start, .name = name});
      file.products.push_back({pair.constraint, pair.variable, bound, sign});
    };
    if (pair.uses_lower && std::isfinite(lower)) add_slack(lower, 1);
    if (pair.uses_upper && std::isfinite(upper)) add_slack(upper, -1);
  }
}

void add_products(File& file) {
  for (int k = 0; k < std::ssize(file.products); ++k) {
    const auto [constraint, variable, bound, sign] = file.products[k];
    const Variable& x = file.variables[variable];
    const Expression gap = sign > 0 ? x - bound : bound - x;
    file.model.subject_to(gap * slack_of(file, k) <= 0, file.names.constraint(constraint));
  }
}

Result own_result(const File& file, Result result) {
  const int variables = file.header.variables;
  const int constraints = file.header.constraints;
  for (int k = 0; k < std::ssize(file.products); ++k) {
    const Product& product = file.products[k];
    const double signed_slack = product.sign * result.x[variables + k];
    result.constraints[product.constraint] += signed_slack;
    result.bound_multipliers[product.variable] +=
        result.multipliers[constraints + k] * signed_slack;
  }
  result.x.resize(variables);
  result.bound_multipliers.resize(variables);
  result.constraints.resize(constraints);
  result.multipliers.resize(constraints);
  for (Minimum& minimum : result.minima) minimum.x.resize(variables);

  // The list has the worst first, and that is the one to keep of a constraint's several rows.
  std::vector<bool> is_listed(constraints);
  for (const Violation& violation : std::exchange(result.violated, {})) {
    const int constraint = own_constraint(file, violation.constraint);
    if (!is_listed[constraint]) result.violated.push_back({constraint, violation.amount});
    is_listed[constraint] = true;
  }
  return result;
}

Conflict own_conflict(const File& file, Conflict conflict) {
  std::map<int, Conflict::Side> sides;
  for (std::size_t k = 0; k < conflict.constraints.size(); ++k) {
    const int row = conflict.constraints[k];
    const bool is_own = row < file.header.constraints;
    sides[own_constraint(file, row)] = is_own ? conflict.constraint_sides[k] : Conflict::Side::both;
  }
  while (!conflict.variables.empty() && conflict.variables.back() >= file.header.variables) {
    const Product& product = file.products[conflict.variables.back() - file.header.variables];
    sides[product.constraint] = Conflict::Side::both;
    conflict.variables.pop_back();
    conflict.variable_sides.pop_back();
  }
  conflict.constraints.clear();
  conflict.constraint_sides.clear();
  for (const auto& [constraint, side] : sides) {
    conflict.constraints.push_back(constraint);
    conflict.constraint_sides.push_back(side);
  }
  return conflict;
}

}  // namespace nadir::nl
