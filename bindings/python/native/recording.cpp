// Declaring and changing the parts of a model by their indices, pickling it, and reading .nl files.
#include <fmt/format.h>
#include <nanobind/stl/string.h>

#include <stdexcept>
#include <utility>
#include <vector>

#include "bindings/python/native/arrays.hpp"
#include "bindings/python/native/terms.hpp"
#include "model/archive.hpp"
#include "model/evaluation/evaluator.hpp"
#include "model/recorder.hpp"
#include "nl/read.hpp"

namespace nadir::python {
namespace {

using expressions::data_of;
using expressions::handle_at;
using Self = nb::pointer_and_handle<Recording>;

template <class Kind>
Leaf<Kind> leaf_at(Self self, int index) {
  return {{handle_at<Kind>(self.p->model, index), nb::borrow(self.h)}, index};
}

nb::list leaves_between(Self self, int first, int end) {
  nb::list leaves;
  const nb::handle type = nb::type<Leaf<VariableKind>>();
  for (int index = first; index < end; ++index)
    leaves.append(instance_of(type, leaf_at<VariableKind>(self, index)));
  return leaves;
}

/// With `count` None, one variable whose name has no subscript.
nb::list add_variables(Self self, nb::handle count, const std::string& name) {
  Model& model = writable(*self.p);
  const int first = data_of(model).variables.size();
  if (count.is_none())
    model.variable({.name = name});
  else
    model.variables(nb::cast<int>(count), {.name = name});
  return leaves_between(self, first, data_of(model).variables.size());
}

const Relation& to_relation(nb::handle object) {
  if (nb::isinstance<Owned<Relation>>(object)) return nb::cast<Owned<Relation>&>(object).value;
  throw nb::type_error(fmt::format("a constraint compares formulas by <=, >= or ==, and this is {}",
                                   nb::isinstance<Owned<Condition>>(object)
                                       ? "another kind of test"
                                       : nb::inst_name(object).c_str())
                           .c_str());
}

/// Returns the index of the first.
int add_constraints(Recording& self, const nb::list& objects, const std::string& name,
                    bool subscripted) {
  Model& model = writable(self);
  const int first = data_of(model).constraints.size();
  std::vector<Relation> relations;
  relations.reserve(objects.size());
  for (const nb::handle object : objects) relations.push_back(to_relation(object));
  if (subscripted)
    model.subject_to(relations, name);
  else
    model.subject_to(relations.at(0), name);
  return first;
}

// These choose among the overloads of Model's setters.
template <class Kind>
using Setter = void (Model::*)(const Handle<Kind>&, double);
template <class Kind>
constexpr void (Model::*kSetBounds)(const Handle<Kind>&, double, double) = &Model::set_bounds;

/// A setter of Model, for many items at once.
template <class Kind, class... Numbers>
auto for_each_item(void (Model::*set)(const Handle<Kind>&, Numbers...)) {
  return [set](Recording& self, const Vector<std::int64_t>& indices,
               const Vector<Numbers>&... values) {
    if (((values.size() != indices.size()) || ...))
      throw std::invalid_argument("each item needs one value");
    Model& model = writable(self);
    for (std::size_t k = 0; k < indices.size(); ++k)
      (model.*set)(handle_at<Kind>(model, static_cast<int>(indices(k))), values(k)...);
  };
}

nb::object term_at(Self self, int node, double number) {
  expressions::ModelData& data = data_of(self.p->model);
  if (node < expressions::kNoNode || node >= data.tape.size())
    throw std::invalid_argument("the formula is not in this model");
  return to_python({expressions::Recorder::at(data, {node, number}), nb::borrow(self.h)});
}

/// The values of some formulas at each of several points, the places of their Jacobian's entries
/// counted row by row, and those entries at each point. A Problem would work out second derivatives
/// too, and those may be dense.
nb::tuple differentiate(Recording& self, const nb::list& rows, const Vector<double>& points) {
  expressions::ModelData& data = data_of(writable(self));
  const std::size_t width = data.variables.size();
  if (width == 0 || points.size() % width != 0)
    throw std::invalid_argument("each point needs an entry for each variable");
  std::vector<int> roots{data.tape.number(0)};  // This one stands for the objective.
  for (const nb::handle row : rows)
    roots.push_back(expressions::Recorder::place_in(data, to_term(row).value));
  const expressions::Formulas formulas{&data.tape, data.tape.size(), data.variables.size(),
                                       data.parameters.size(), std::move(roots)};
  const Reader reader(&self);
  expressions::Evaluator evaluator(formulas, {}, Derivatives::first);
  expressions::Interpreter constants(data.tape, data.variables, {}, data.parameters.values);
  evaluator.begin_solve(constants, data.variables);
  std::vector<double> places;
  for (const auto [row, column] : evaluator.jacobian_pattern().entries())
    places.push_back(1.0 * row * static_cast<double>(width) + column);
  const std::size_t count = points.size() / width;
  std::vector<double> values(count * rows.size()), entries(count * places.size());
  for (std::size_t k = 0; k < count; ++k) {
    evaluator.move_to(view(points).subspan(k * width, width));
    evaluator.constraints(std::span(values).subspan(k * rows.size(), rows.size()));
    evaluator.jacobian(std::span(entries).subspan(k * places.size(), places.size()));
  }
  return nb::make_tuple(to_numpy(values), to_numpy(places), to_numpy(entries));
}

nb::tuple save(const Recording& self) {
  const expressions::Archive archive = expressions::save(self.model);
  for (const nb::handle function : self.functions)
    if (function.is_none())
      throw nb::type_error("a model that imports functions from a library cannot be pickled");
  return nb::make_tuple(self.identity, nb::bytes(archive.bytes.data(), archive.bytes.size()),
                        nb::tuple(self.functions));
}

void load(Recording& self, const nb::tuple& state) {
  const auto bytes = nb::cast<nb::bytes>(state[1]);
  const nb::list functions(nb::cast<nb::tuple>(state[2]));
  expressions::Archive archive{{bytes.c_str(), bytes.size()}, {}};
  for (const nb::handle function : functions)
    archive.functions.push_back(nb::cast<Callable&>(function).definition);
  new (&self) Recording{expressions::load(archive), nb::cast<std::string>(state[0]), functions};
}

/// Returns the recording, its variables, the number of its constraints, and its objective.
nb::tuple read_nl(const std::string& path, bool relax_integers, std::string identity) {
  nl::File file = [&] {
    try {
      return nl::read(path, {.relax_integers = relax_integers});
    } catch (const std::runtime_error& error) {
      throw std::invalid_argument(error.what());
    }
  }();
  const nb::object owner = nb::cast(Recording{std::move(file.model), std::move(identity)});
  Recording& recording = recording_of(owner);
  while (recording.functions.size() < data_of(recording.model).tape.functions().size())
    recording.functions.append(nb::none());
  return nb::make_tuple(owner, leaves_between({&recording, owner}, 0, file.header.variables),
                        file.constraints.size(), to_python({file.objective, owner}));
}

}  // namespace

void bind_recording(nb::module_& module) {
  nb::class_<Recording>(module, "Recording")
      .def("__init__",
           [](Recording* self, std::string identity) {
             new (self) Recording{Model(), std::move(identity)};
           })
      .def("__getstate__", save)
      .def("__setstate__", load)
      .def_ro("identity", &Recording::identity)
      .def_rw("most_operations", &Recording::most_operations)
      .def_rw("admits_nan", &Recording::admits_nan)
      .def_prop_ro("rounds",
                   [](const Recording& self) {
                     using enum expressions::Operation;
                     const expressions::Tape& tape = data_of(self.model).tape;
                     return tape.contains(floor) || tape.contains(ceil) || tape.contains(round) ||
                            tape.contains(trunc);
                   })
      .def("sizes",
           [](const Recording& self) {
             const expressions::ModelData& data = data_of(self.model);
             return nb::make_tuple(data.variables.size(), data.constraints.size(),
                                   data.parameters.size());
           })
      .def("differentiate", differentiate)
      .def("term_at", term_at)
      .def("variable_at", leaf_at<VariableKind>)
      .def("parameter_at", leaf_at<ParameterKind>)
      .def("add_variables", add_variables, nb::arg().none(), nb::arg())
      .def("add_parameter",
           [](Self self, double value, const std::string& name) {
             return leaf_at<ParameterKind>(self, writable(*self.p).parameter(value, name).index);
           })
      .def("add_constraints", add_constraints)
      .def("minimize", [](Recording& self,
                          nb::handle formula) { writable(self).minimize(to_term(formula).value); })
      .def("maximize", [](Recording& self,
                          nb::handle formula) { writable(self).maximize(to_term(formula).value); })
      .def("set_objective_scaling",
           [](Recording& self, double factor) { writable(self).set_objective_scaling(factor); })
      .def("set_parameters", for_each_item(&Model::set))
      .def("set_starts", for_each_item(&Model::set_start))
      .def("set_variable_bounds", for_each_item(kSetBounds<VariableKind>))
      .def("set_constraint_bounds", for_each_item(kSetBounds<ConstraintKind>))
      .def("set_variable_scaling", for_each_item(Setter<VariableKind>(&Model::set_scaling)))
      .def("set_constraint_scaling", for_each_item(Setter<ConstraintKind>(&Model::set_scaling)));
  module.def("read_nl", read_nl);
}

}  // namespace nadir::python
