// Solving without the interpreter's lock, and the results as dictionaries of their fields.
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <chrono>
#include <nadir/estimates.hpp>
#include <nadir/solver.hpp>
#include <optional>
#include <stdexcept>
#include <thread>
#include <type_traits>
#include <utility>
#include <vector>

#include "bindings/python/native/arrays.hpp"
#include "bindings/python/native/callback_problem.hpp"
#include "bindings/python/native/terms.hpp"
#include "core/options/options_check.hpp"
#include "model/archive.hpp"

namespace nadir::python {
namespace {

using namespace nb::literals;
using Clock = std::chrono::steady_clock;
using OptionTexts = std::vector<std::pair<std::string, std::string>>;

/// Looking for Ctrl-C takes the interpreter's lock, for which a busy thread can keep us waiting.
constexpr std::chrono::milliseconds kBetweenSignalChecks{50};

Options parse_options(const OptionTexts& texts) {
  Options options;
  for (const auto& [name, value] : texts) set_option(options, name, value);
  check_options(options);
  return options;
}

/// A message may hold names from a file, which need not be UTF-8.
nb::object to_text(std::string_view text) {
  return nb::steal(PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "replace"));
}

/// Sets several keys at once, as in fields("a"_a = 1, "b"_a = 2).
template <class... Named>
nb::object fields(Named&&... named) {
  return nb::handle(reinterpret_cast<PyObject*>(&PyDict_Type))(std::forward<Named>(named)...);
}

nb::object fields_of(const Iterate& at) {
  return fields("iteration"_a = at.iteration, "x"_a = to_numpy(at.x), "objective"_a = at.objective,
                "violation"_a = at.violation, "stationarity"_a = at.stationarity, "mu"_a = at.mu,
                "lowest_curvature"_a = at.lowest_curvature, "step_norm"_a = at.step_norm,
                "elastic"_a = at.elastic, "start"_a = at.start, "primal_step"_a = at.primal_step,
                "dual_step"_a = at.dual_step, "multipliers"_a = to_numpy(at.multipliers),
                "bound_multipliers"_a = to_numpy(at.bound_multipliers));
}

nb::object fields_of(const Result& result) {
  nb::list notes, violated, minima;
  for (const std::string& note : result.notes) notes.append(to_text(note));
  for (const auto& [row, amount] : result.violated) violated.append(nb::make_tuple(row, amount));
  for (const Minimum& minimum : result.minima)
    minima.append(nb::make_tuple(minimum.objective, to_numpy(minimum.x), minimum.found));
  const Counts& counts = result.counts;
  return fields(
      "status"_a = std::string(to_string(result.status)), "message"_a = to_text(result.message),
      "notes"_a = notes, "objective"_a = result.objective, "x"_a = to_numpy(result.x),
      "constraints"_a = to_numpy(result.constraints),
      "multipliers"_a = to_numpy(result.multipliers),
      "bound_multipliers"_a = to_numpy(result.bound_multipliers), "violation"_a = result.violation,
      "stationarity"_a = result.stationarity, "lowest_curvature"_a = result.lowest_curvature,
      "second_order_checked"_a = result.second_order_checked, "violated"_a = violated,
      "iterations"_a = result.iterations, "seconds"_a = result.seconds,
      "counts"_a = nb::make_tuple(counts.functions, counts.gradients, counts.hessians,
                                  counts.analyses, counts.factorisations),
      "minima"_a = minima, "parameters"_a = to_numpy(result.parameters));
}

nb::object fields_of(const Conflict& conflict) {
  return fields("constraints"_a = conflict.constraints, "variables"_a = conflict.variables,
                "message"_a = to_text(conflict.message), "minimal"_a = conflict.minimal,
                "iterations"_a = conflict.iterations, "seconds"_a = conflict.seconds);
}

nb::tuple tuple_of(const Covariance& found) {
  return nb::make_tuple(found.exists, to_text(found.message), to_numpy(found.matrix),
                        to_numpy(found.standard_errors));
}

std::vector<Expression> expressions_in(const nb::list& objects) {
  std::vector<Expression> list;
  for (const nb::handle object : objects) list.push_back(to_term(object).value);
  return list;
}

/// A Solver of a Recording, of a Problem, or of Python callbacks.
class Session {
 public:
  Session(const nb::object& source, const OptionTexts& options)
      : source_(source),
        recording_(nb::isinstance<Recording>(source) ? &recording_of(source) : nullptr),
        problem_(recording_ != nullptr             ? recording_->model.problem()
                 : nb::isinstance<Problem>(source) ? nullptr
                                                   : make_callback_problem(source)) {
    Problem& problem = problem_ ? *problem_ : nb::cast<Problem&>(source);
    use([&] { solver_.emplace(problem, attach(parse_options(options))); });
  }

  /// Runs `action`, without the interpreter's lock if the problem is a model.
  template <class Action>
  void use(const Action& action) {
    if (std::exchange(in_use_, true))
      throw std::logic_error("this Solver is busy; each thread needs its own");
    const auto release = [](bool* flag) { *flag = false; };
    const std::unique_ptr<bool, decltype(release)> hold(&in_use_, release);
    const Reader reader(recording_);
    std::optional<nb::gil_scoped_release> unlocked;
    if (recording_ != nullptr) unlocked.emplace();
    action();
  }

  /// `callback` and `log` are held for this solve only, since they may refer to this Session.
  template <class How>
  nb::object solve(nb::handle callback, nb::handle log, const How& how) {
    std::invoke_result_t<How, Solver&> result;
    use([&] {
      callback_ = callback;
      log_ = log;
      caller_ = std::this_thread::get_id();
      result = how(*solver_);
    });
    return fields_of(result);
  }

  void set_options(const OptionTexts& options) {
    use([&] { solver_->set_options(attach(parse_options(options))); });
  }
  void reset() {
    use([&] { solver_->reset(); });
  }
  template <class Kind>
  void shift(const Vector<std::int64_t>& series, int steps) {
    use([&] { solver_->shift(handles<Kind>(series), steps); });
  }

  nb::tuple sensitivity(int parameter) {
    Sensitivity rates;
    use([&] {
      rates = solver_->sensitivity(expressions::handle_at<ParameterKind>(model(), parameter));
    });
    return nb::make_tuple(to_numpy(rates.x), to_numpy(rates.multipliers));
  }

  nb::tuple covariance(const Vector<std::int64_t>& variables, int estimator) {
    Covariance found;
    use([&] {
      found =
          solver_->covariance(handles<VariableKind>(variables), static_cast<Estimator>(estimator));
    });
    return tuple_of(found);
  }

  nb::tuple covariance_of_formulas(const nb::list& formulas, int estimator) {
    const std::vector<Expression> list = expressions_in(formulas);
    Covariance found;
    use([&] { found = estimates::covariance(*solver_, list, static_cast<Estimator>(estimator)); });
    return tuple_of(found);
  }

  nb::tuple sandwich(const nb::list& formulas, const nb::list& observations) {
    const std::vector<Expression> list = expressions_in(formulas);
    const std::vector<Expression> terms = expressions_in(observations);
    Covariance found;
    use([&] { found = estimates::sandwich(*solver_, list, terms); });
    return tuple_of(found);
  }

 private:
  [[nodiscard]] const Model& model() const {
    if (recording_ == nullptr) throw std::logic_error("this Solver has no model");
    return recording_->model;
  }

  template <class Kind>
  [[nodiscard]] std::vector<Handle<Kind>> handles(const Vector<std::int64_t>& indices) const {
    std::vector<Handle<Kind>> list;
    for (const std::int64_t index : view(indices))
      list.push_back(expressions::handle_at<Kind>(model(), static_cast<int>(index)));
    return list;
  }

  Options attach(Options options) {
    options.callback = [this](const Iterate& iterate) { return see(iterate); };
    options.log = [this](std::string_view line) {
      const nb::gil_scoped_acquire lock;
      log_(to_text(line));
    };
    return options;
  }

  // Python handles signals in its main thread only, so the threads of other starts do not look.
  bool see(const Iterate& iterate) {
    if (std::this_thread::get_id() == caller_ && Clock::now() > next_signal_check_) {
      const nb::gil_scoped_acquire lock;
      if (PyErr_CheckSignals() != 0) throw nb::python_error();
      next_signal_check_ = Clock::now() + kBetweenSignalChecks;
    }
    if (callback_.is_none()) return true;
    const nb::gil_scoped_acquire lock;
    return nb::cast<bool>(callback_(fields_of(iterate)));
  }

  nb::object source_;
  Recording* recording_;
  std::unique_ptr<Problem> problem_;
  std::optional<Solver> solver_;
  bool in_use_ = false;  // Guarded by the interpreter's lock.
  nb::handle callback_;
  nb::handle log_;
  std::thread::id caller_;
  Clock::time_point next_signal_check_ = Clock::now() + kBetweenSignalChecks;
};

std::vector<double> to_list(const Vector<double>& values) {
  return {values.data(), values.data() + values.size()};
}

}  // namespace

void bind_solver(nb::module_& module) {
  module.def("describe_options", [](const OptionTexts& texts) {
    nb::list rows;
    for (const auto& [name, value, range, help] : describe_options(parse_options(texts)))
      rows.append(nb::make_tuple(name, value, range, help));
    return rows;
  });

  const auto callback = "callback"_a.none();
  nb::class_<Session>(module, "Session")
      .def(nb::init<const nb::object&, const OptionTexts&>())
      .def(
          "solve",
          [](Session& self, nb::handle see, nb::handle log, bool resume) {
            return self.solve(see, log, [resume](Solver& solver) {
              return resume ? solver.resume() : solver.solve();
            });
          },
          callback, "log"_a, "resume"_a)
      .def(
          "solve_from",
          [](Session& self, nb::handle see, nb::handle log, const Vector<double>& x) {
            return self.solve(see, log, [&](Solver& solver) { return solver.solve_from(view(x)); });
          },
          callback, "log"_a, "x"_a)
      .def(
          "solve_warm",
          [](Session& self, nb::handle see, nb::handle log, const Vector<double>& x,
             const Vector<double>& of_constraints, const Vector<double>& of_bounds) {
            const Result start{.x = to_list(x),
                               .multipliers = to_list(of_constraints),
                               .bound_multipliers = to_list(of_bounds)};
            return self.solve(see, log, [&](Solver& solver) { return solver.solve(start); });
          },
          callback, "log"_a, "x"_a, "multipliers"_a, "bound_multipliers"_a)
      .def("conflict",
           [](Session& self) {
             return self.solve(nb::none(), nb::none(),
                               [](Solver& solver) { return solver.conflict(); });
           })
      .def("set_options", &Session::set_options)
      .def("reset", &Session::reset)
      .def("shift_variables", &Session::shift<VariableKind>)
      .def("shift_constraints", &Session::shift<ConstraintKind>)
      .def("sensitivity", &Session::sensitivity)
      .def("covariance", &Session::covariance)
      .def("covariance_of_formulas", &Session::covariance_of_formulas)
      .def("sandwich", &Session::sandwich);
}

}  // namespace nadir::python
