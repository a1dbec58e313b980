#include <fmt/format.h>

#include <array>
#include <nadir/result.hpp>
#include <stdexcept>

namespace nadir {
namespace {

template <class Kind>
double look_up(const std::vector<double>& values, const void* owner, const Handle<Kind>& handle,
               const char* kind) {
  if (handle.owner != owner)
    throw std::invalid_argument(
        fmt::format("{} {} belongs to another model than this result", kind, handle.index));
  if (handle.index < 0 || handle.index >= std::ssize(values))
    throw std::invalid_argument(
        fmt::format("{} {} was not in the model when it was solved", kind, handle.index));
  return values[handle.index];
}

}  // namespace

std::string_view to_string(Status status) {
  constexpr std::array kWords{"optimal",         "loosely optimal", "infeasible", "unbounded",
                              "iteration limit", "time limit",      "stopped",    "undefined",
                              "stalled",         "too large"};
  return kWords.at(static_cast<std::size_t>(status));
}

double Result::value(const VariableHandle& variable) const {
  return look_up(x, owner, variable, "variable");
}

double Result::value(const ConstraintHandle& constraint) const {
  return look_up(constraints, owner, constraint, "constraint");
}

double Result::multiplier(const VariableHandle& variable) const {
  return look_up(bound_multipliers, owner, variable, "variable");
}

double Result::multiplier(const ConstraintHandle& constraint) const {
  return look_up(multipliers, owner, constraint, "constraint");
}

double Sensitivity::value(const VariableHandle& variable) const {
  return look_up(x, owner, variable, "variable");
}

double Sensitivity::multiplier(const ConstraintHandle& constraint) const {
  return look_up(multipliers, owner, constraint, "constraint");
}

}  // namespace nadir
