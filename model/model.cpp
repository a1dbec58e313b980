// Declares and changes the parts of a Model, and refuses bad values by name.
#include <fmt/format.h>

#include <cmath>
#include <nadir/model.hpp>
#include <stdexcept>

#include "model/problem/model_problem.hpp"
#include "model/recorder.hpp"
#include "model/tape/model_data.hpp"

namespace nadir {
namespace {

using expressions::closed_range;
using expressions::handle_at;
using expressions::Items;
using expressions::ModelData;
using expressions::Operation;
using expressions::Range;
using expressions::Recorder;

// `describe` is called only on failure, since a million names are slow to spell.
template <class Describe>
void check_bounds(double lower, double upper, const Describe& describe) {
  if (lower <= upper && lower < infinity && upper > -infinity) return;
  throw std::invalid_argument(
      fmt::format("the bounds of {} leave no value: lower {}, upper {}", describe(), lower, upper));
}

template <class Describe>
void check_finite(const char* role, double value, const Describe& describe) {
  if (std::isfinite(value)) return;
  throw std::invalid_argument(fmt::format("the {} of {} is {}", role, describe(), value));
}

auto describe_old(const Items& items, int index) {
  return [&items, index] { return items.describe(index); };
}

auto describe_new(const Items& items, std::string_view name) {
  return [&items, name] { return items.describe(items.size(), name); };
}

template <class Kind>
Items& items_of(ModelData& model, Items ModelData::*member, const Handle<Kind>& handle) {
  const auto* owner = static_cast<const ModelData*>(handle.owner);
  if (owner == nullptr || handle.index < 0 || handle.index >= (owner->*member).size()) {
    throw std::invalid_argument("a handle that no Model made cannot be changed");
  }
  if (owner != &model) {
    throw std::invalid_argument((owner->*member).describe(handle.index) +
                                " belongs to another model");
  }
  return model.*member;
}

void change_bounds(Items& items, int index, double lower, double upper) {
  check_bounds(lower, upper, describe_old(items, index));
  items.lower[index] = lower;
  items.upper[index] = upper;
}

void change_value(Items& items, int index, const char* role, double value) {
  check_finite(role, value, describe_old(items, index));
  items.values[index] = value;
}

void change_multiplier(Items& items, int index, double value) {
  check_finite("start multiplier", value, describe_old(items, index));
  items.multipliers.resize(items.size());
  items.multipliers[index] = value;
}

template <class Describe>
void check_factor(double factor, const Describe& describe) {
  if (factor > 0 && factor < infinity) return;
  throw std::invalid_argument(fmt::format(
      "the scaling factor of {} is {}, and must be positive and finite", describe(), factor));
}

void change_factor(Items& items, int index, double factor) {
  check_factor(factor, describe_old(items, index));
  items.factors.resize(items.size(), 1);
  items.factors[index] = factor;
}

// Returns the index of the first.
int add_variables(ModelData& model, int count, const VariableOptions& options, bool subscripted) {
  Items& items = model.variables;
  const auto describe = describe_new(items, options.name);
  if (count < 0) {
    throw std::invalid_argument(fmt::format("the count of {} is {}", describe(), count));
  }
  check_bounds(options.lower, options.upper, describe);
  check_finite("start", options.start, describe);
  items.name_next(options.name, count, subscripted);
  for (int i = 0; i < count; ++i) {
    items.nodes.push_back(model.tape.leaf(Operation::variable, items.size()));
    items.lower.push_back(options.lower);
    items.upper.push_back(options.upper);
    items.values.push_back(options.start);
  }
  ++model.revision;
  return items.size() - count;
}

// Returns the index of the first.
int add_constraints(ModelData& model, std::span<const Relation> relations, std::string_view name,
                    bool subscripted) {
  Items& items = model.constraints;
  const int first = items.size();
  const auto count = static_cast<int>(relations.size());
  for (int k = 0; k < count; ++k) {
    const Relation& relation = relations[k];
    check_bounds(relation.lower, relation.upper, [&] {
      const bool has_subscript = subscripted && !name.empty();
      return items.describe(first + k,
                            has_subscript ? fmt::format("{}[{}]", name, k) : std::string(name));
    });
    Recorder::check_owner(model, relation.body);
    if (const Range* range = closed_range(relation)) {
      Recorder::check_owner(model, range->lower);
      Recorder::check_owner(model, range->upper);
    }
  }
  items.name_next(name, count, subscripted);
  for (const Relation& relation : relations) {
    if (const Range* range = closed_range(relation)) {
      model.moving_bounds[items.size()] = {Recorder::place_in(model, range->lower),
                                           Recorder::place_in(model, range->upper)};
    }
    items.nodes.push_back(Recorder::place_in(model, relation.body));
    items.lower.push_back(relation.lower);
    items.upper.push_back(relation.upper);
  }
  ++model.revision;
  return first;
}

void set_objective(ModelData& model, const Expression& objective, bool maximize) {
  model.objective = Recorder::place_in(model, objective);
  model.maximize = maximize;
  ++model.revision;
}

}  // namespace

Model::Model() : data_(std::make_shared<ModelData>()) {}
Model::Model(Model&& other) noexcept = default;
Model& Model::operator=(Model&& other) noexcept = default;
Model::~Model() = default;

ModelData& Model::data() const {
  if (!data_) throw std::invalid_argument("the model is used after it was moved");
  return *data_;
}

Variable Model::variable(const VariableOptions& options) {
  return handle_at<VariableKind>(data(), add_variables(data(), 1, options, false));
}

std::vector<Variable> Model::variables(int count, const VariableOptions& options) {
  int index = add_variables(data(), count, options, true);
  std::vector<Variable> handles(count);
  for (Variable& handle : handles) handle = {index++, data_.get(), data_};
  return handles;
}

Parameter Model::parameter(double value, std::string_view name) {
  ModelData& model = data();
  Items& items = model.parameters;
  check_finite("value", value, describe_new(items, name));
  items.name_next(name, 1, false);
  items.nodes.push_back(model.tape.leaf(Operation::parameter, items.size()));
  items.values.push_back(value);
  ++model.revision;
  return handle_at<ParameterKind>(model, items.size() - 1);
}

void Model::minimize(const Expression& objective) { set_objective(data(), objective, false); }
void Model::maximize(const Expression& objective) { set_objective(data(), objective, true); }

Constraint Model::subject_to(const Relation& relation, std::string_view name) {
  return handle_at<ConstraintKind>(data(), add_constraints(data(), {&relation, 1}, name, false));
}

std::vector<Constraint> Model::subject_to(std::span<const Relation> relations,
                                          std::string_view name) {
  int index = add_constraints(data(), relations, name, true);
  std::vector<Constraint> handles(relations.size());
  for (Constraint& handle : handles) handle = {index++, data_.get(), data_};
  return handles;
}

std::vector<Constraint> Model::subject_to_complementary(const Expression& a, const Expression& b,
                                                        std::string_view name) {
  return subject_to_complementary(std::span(&a, 1), std::span(&b, 1), name);
}

std::vector<Constraint> Model::subject_to_complementary(std::span<const Expression> a,
                                                        std::span<const Expression> b,
                                                        std::string_view name) {
  if (a.size() != b.size()) {
    throw std::invalid_argument(
        fmt::format("complementary lists need one length, not {} and {}", a.size(), b.size()));
  }
  std::vector<Relation> relations;
  for (std::size_t k = 0; k < a.size(); ++k) {
    relations.insert(relations.end(),
                     {{0, a[k], infinity}, {0, b[k], infinity}, {-infinity, a[k] * b[k], 0}});
  }
  return subject_to(relations, name);
}

void Model::set(const Parameter& parameter, double value) {
  change_value(items_of(data(), &ModelData::parameters, parameter), parameter.index, "value",
               value);
}

void Model::set_bounds(const Variable& variable, double lower, double upper) {
  change_bounds(items_of(data(), &ModelData::variables, variable), variable.index, lower, upper);
}

void Model::set_bounds(const Constraint& constraint, double lower, double upper) {
  change_bounds(items_of(data(), &ModelData::constraints, constraint), constraint.index, lower,
                upper);
  data().moving_bounds.erase(constraint.index);
}

void Model::set_start(const Variable& variable, double value) {
  change_value(items_of(data(), &ModelData::variables, variable), variable.index, "start", value);
}

void Model::set_start_multiplier(const Variable& variable, double value) {
  change_multiplier(items_of(data(), &ModelData::variables, variable), variable.index, value);
}

void Model::set_start_multiplier(const Constraint& constraint, double value) {
  change_multiplier(items_of(data(), &ModelData::constraints, constraint), constraint.index, value);
}

void Model::set_scaling(const Variable& variable, double factor) {
  change_factor(items_of(data(), &ModelData::variables, variable), variable.index, factor);
}

void Model::set_scaling(const Constraint& constraint, double factor) {
  change_factor(items_of(data(), &ModelData::constraints, constraint), constraint.index, factor);
}

void Model::set_objective_scaling(double factor) {
  check_factor(factor, [] { return "the objective"; });
  data().objective_factor = factor;
}

std::unique_ptr<Problem> Model::problem() const {
  return expressions::make_problem(data().shared_from_this());
}

}  // namespace nadir
