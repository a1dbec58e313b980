#include "cli/json.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>
#include <nadir/solver.hpp>

#include "nl/sol.hpp"
#include "text/files.hpp"

namespace nadir::cli {
namespace {

/// Rises when a field is removed or changes its meaning.
constexpr int kFormatVersion = 1;

std::string json_string(std::string_view text) {
  std::string quoted = "\"";
  for (const char letter : text::printable(text)) {
    if (letter == '"' || letter == '\\') quoted += '\\';
    quoted += letter;
  }
  return quoted + '"';
}

/// JSON has no NaN and no infinity.
std::string json_number(double value) {
  return std::isfinite(value) ? fmt::format("{}", value) : "null";
}

template <class Item>
std::string json_list(std::size_t size, Item item) {
  std::string text = "[";
  for (std::size_t i = 0; i < size; ++i) {
    text += (i == 0 ? "\n    " : ",\n    ") + item(static_cast<int>(i));
  }
  return text + (size == 0 ? "]" : "\n  ]");
}

std::string json_row(std::string_view name, double value, double multiplier) {
  return fmt::format(R"({{"name": {}, "value": {}, "multiplier": {}}})", json_string(name),
                     json_number(value), json_number(multiplier));
}

std::string json_minimum(const Minimum& minimum) {
  std::string point;
  for (const double value : minimum.x) point += (point.empty() ? "" : ", ") + json_number(value);
  return fmt::format(R"({{"objective": {}, "found": {}, "x": [{}]}})",
                     json_number(minimum.objective), minimum.found, point);
}

std::string json_conflict(const Conflict& conflict, const nl::Names& names) {
  constexpr std::array kSides{"lower", "upper", "both"};
  const auto members = [&](const std::vector<int>& indices,
                           const std::vector<Conflict::Side>& sides, auto name) {
    return json_list(indices.size(), [&](int k) {
      return fmt::format(R"({{"name": {}, "side": "{}"}})", json_string((names.*name)(indices[k])),
                         kSides.at(static_cast<std::size_t>(sides[k])));
    });
  };
  return fmt::format(
      R"({{"message": {}, "minimal": {}, "constraints": {}, "variables": {}}})",
      json_string(conflict.message), conflict.minimal,
      members(conflict.constraints, conflict.constraint_sides, &nl::Names::constraint),
      members(conflict.variables, conflict.variable_sides, &nl::Names::variable));
}

}  // namespace

std::string json_text(std::string_view model, const nl::Names& names, const Result& result,
                      const std::optional<Conflict>& conflict) {
  std::string text = fmt::format("{{\n  \"format_version\": {}", kFormatVersion);
  const auto field = [&text](std::string_view name, const auto& value) {
    text += fmt::format(",\n  \"{}\": {}", name, value);
  };
  field("nadir_version", json_string(version()));
  field("model", json_string(model));
  field("status", json_string(to_string(result.status)));
  field("code", nl::result_code(result.status));
  field("message", json_string(result.message));
  field("notes",
        json_list(result.notes.size(), [&](int i) { return json_string(result.notes[i]); }));
  field("objective", json_number(result.objective));
  field("violation", json_number(result.violation));
  field("stationarity", json_number(result.stationarity));
  field("lowest_curvature", json_number(result.lowest_curvature));
  field("second_order_checked", result.second_order_checked);
  field("iterations", result.iterations);
  field("seconds", json_number(result.seconds));
  const Counts& counts = result.counts;
  field("counts", fmt::format(R"({{"functions": {}, "gradients": {}, "hessians": {}, )"
                              R"("factorisations": {}, "cg_iterations": {}}})",
                              counts.functions, counts.gradients, counts.hessians,
                              counts.factorisations, counts.cg_iterations));
  field("variables", json_list(result.x.size(), [&](int j) {
          return json_row(names.variable(j), result.x[j], result.bound_multipliers[j]);
        }));
  field("constraints", json_list(result.constraints.size(), [&](int i) {
          return json_row(names.constraint(i), result.constraints[i], result.multipliers[i]);
        }));
  field("violated", json_list(result.violated.size(), [&](int k) {
          const auto [constraint, amount] = result.violated[k];
          return fmt::format(R"({{"name": {}, "amount": {}}})",
                             json_string(names.constraint(constraint)), json_number(amount));
        }));
  field("minima",
        json_list(result.minima.size(), [&](int k) { return json_minimum(result.minima[k]); }));
  field("conflict", conflict ? json_conflict(*conflict, names) : "null");
  return text + "\n}\n";
}

}  // namespace nadir::cli
