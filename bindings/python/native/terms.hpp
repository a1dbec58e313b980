// Formulas as Python holds them: each with the recording of its model.
#pragma once

#include <nanobind/nanobind.h>

#include <cstdint>
#include <limits>
#include <nadir/model.hpp>
#include <optional>
#include <string>
#include <utility>

#include "model/archive.hpp"

namespace nadir::python {

namespace nb = nanobind;

/// A Model, with what Python needs to pickle it and to share it between threads.
struct Recording {
  Model model;
  /// A copy has the same identity, and so accepts the handles and results of its original.
  std::string identity;
  /// The Callable objects of the functions on the tape, in the tape's order.
  nb::list functions{};
  /// A trace gives up once the tape is longer than this.
  std::int64_t most_operations = std::numeric_limits<std::int64_t>::max();
  /// NaN in a model is a mistake, but a traced function may go on to drop the entries that hold it.
  bool admits_nan = false;
  int readers = 0;  ///< Solves and evaluations that are under way.
};

[[nodiscard]] inline Recording& recording_of(nb::handle owner) {
  return *nb::inst_ptr<Recording>(owner);
}

/// Throws while the model is being read, since a change may move the memory that the reader uses.
Model& writable(Recording& recording);

/// Counts as a reader of a recording, which may be null. Made and ended with the interpreter's
/// lock.
class Reader {
 public:
  explicit Reader(Recording* recording) : recording_(recording) {
    if (recording_ != nullptr) ++recording_->readers;
  }
  Reader(const Reader&) = delete;
  Reader& operator=(const Reader&) = delete;
  ~Reader() {
    if (recording_ != nullptr) --recording_->readers;
  }

 private:
  Recording* recording_;
};

/// `owner` is a Recording, or is null where only numbers are involved.
template <class Value>
struct Owned {
  Value value;
  nb::object owner{};
};
using Term = Owned<Expression>;

/// Any other formula. It has its own class beside Leaf, since Python would turn `a <= b` into
/// `b >= a` if the class of b were derived from that of a. That changes the multiplier's sign.
struct Compound : Term {};

/// A variable or a parameter.
template <class Kind>
struct Leaf : Term {
  int index = 0;
};

/// A user's function or a spline. `recipe` is what pickle makes it from again.
struct Callable {
  expressions::SharedFunction definition;
  nb::object recipe;
};

struct Power {
  Expression operator()(const Expression& a, const Expression& b) const { return pow(a, b); }
};

/// As nb::cast, for a loop that has looked the class up once.
template <class Value>
[[nodiscard]] nb::object instance_of(nb::handle type, Value value) {
  nb::object object = nb::inst_alloc(type);
  new (nb::inst_ptr<Value>(object)) Value(std::move(value));
  nb::inst_mark_ready(object);
  return object;
}

/// From an Expression or a real number. Throws for NaN.
[[nodiscard]] std::optional<Term> as_term(nb::handle object);
/// The same, but any other object is a TypeError.
[[nodiscard]] Term to_term(nb::handle object);
/// A float if the term has no model.
[[nodiscard]] nb::object to_python(Term term);
/// Makes `owner` the recording that a formula of it and `other` is written to, if it may be
/// written.
void join(nb::object& owner, const nb::object& other);

void bind_terms(nb::module_& module);
void bind_functions(nb::module_& module);
void bind_recording(nb::module_& module);
void bind_solver(nb::module_& module);

}  // namespace nadir::python
