#include "bindings/python/native/callback_problem.hpp"

#include <algorithm>
#include <deque>
#include <utility>
#include <vector>

#include "bindings/python/native/source.hpp"
#include "core/form/user_problem.hpp"

namespace nadir::python {
namespace {

class CallbackProblem : public FromSource<Problem> {
 public:
  using FromSource::FromSource;

  [[nodiscard]] Shape shape() const override {
    Shape shape{.variables = length_of("start"),
                .constraints = length_of("constraint_lower"),
                .derivatives = flag("has_jacobians") ? Derivatives::first : Derivatives::none,
                .linear_constraints = flag("linear_constraints")};
    shape.jacobian = entries_at(source.attr("jacobian_places"), shape.variables);
    shape.hessian = entries_at(source.attr("hessian_places"), shape.variables);
    if (shape.hessian) shape.derivatives = Derivatives::second;
    return shape;
  }
  double objective(Input x) override { return nb::cast<double>(call("objective", x)); }
  void gradient(Input x, Output values) override { fill(values, call("gradient", x)); }
  void hessian(Input x, double objective_weight, Input weights, Output values) override {
    fill(values, source.attr("hessian")(to_numpy(x), objective_weight, to_numpy(weights)));
  }
};

/// The problem of nadir.minimize. It differences just those functions that lack a jac.
class Minimization final : public CallbackProblem, public SelfDifferenced {
 public:
  explicit Minimization(nb::object described)
      : CallbackProblem(std::move(described)),
        objective_(nb::cast<Callee*>(source.attr("fun"))),
        differencer_([this](const nadir::Vector& x,
                            nadir::Vector& values) { evaluate_gaps(as_span(x), as_span(values)); },
                     Differencer::Outputs::separate),
        is_pair_(flag("is_pair")),
        most_kept_(nb::cast<std::size_t>(source.attr("most_kept"))) {
    if (const nb::object jac = source.attr("jac"); !jac.is_none()) jac_ = nb::cast<Callee*>(jac);
    differencer_.given = read_steps(source.attr("steps"));
    for (const nb::handle gap : source.attr("gaps")) {
      gaps_.push_back({nb::cast<Callee*>(gap[0]), nb::cast<int>(gap[1]), nb::cast<int>(gap[2]),
                       nb::cast<Index>(gap[3])});
      outputs_ += gaps_.back().size;
    }
    has_row_jacobians_ = flag("has_row_jacobians");
  }

  void begin_solve() override {
    if (gaps_.empty()) return;
    nadir::Vector lower(length_of("start")), upper(length_of("start"));
    variable_bounds(as_span(lower), as_span(upper));
    differencer_.begin_solve(lower, upper);
    differenced_at_.resize(0);
  }
  double objective(Input x) override {
    double value = 0;
    objective_->evaluate(x, {&value, 1});
    return value;
  }
  void gradient(Input x, Output values) override {
    if (jac_ != nullptr) {
      jac_->evaluate(x, values);
    } else if (!is_pair_) {
      std::ranges::copy(differences_at(x).row(0), values.begin());
    } else if (!copy_if_plain(objective_->gradient_at(x), values)) {
      CallbackProblem::gradient(x, values);
    }
    keep(x, values);
  }
  // The rows of a function that lacks a jac are dense.
  void jacobian(Input x, Output values) override {
    if (has_row_jacobians_) CallbackProblem::jacobian(x, values);
    for (Index output = 0; const Gap& gap : gaps_) {
      if (gap.first_row >= 0)
        MatrixView(&values[gap.first_entry], std::ssize(x), gap.size) =
            differences_at(x).middleRows(output, gap.size).transpose();
      output += gap.size;
    }
  }

  [[nodiscard]] bool takes_differences() const override { return !gaps_.empty(); }
  [[nodiscard]] Noise noise() const override {
    Noise noise{.steps = differencer_.resolutions(), .matters = differencer_.is_noisy()};
    for (Index output = 0; const Gap& gap : gaps_) {
      if (gap.first_row >= 0 && noise.rows.size() == 0)
        noise.rows = nadir::Vector::Zero(length_of("constraint_lower"));
      for (int i = 0; i < gap.size; ++i)
        (gap.first_row < 0 ? noise.objective : noise.rows[gap.first_row + i]) =
            differencer_.noise(output++);
    }
    return noise;
  }
  bool reconsider() override {
    differenced_at_.resize(0);
    return differencer_.reconsider();
  }
  int collect_evaluations() override { return std::exchange(differencer_.evaluations, 0); }

  /// The last points with their gradients, oldest first.
  [[nodiscard]] nb::list history() const {
    nb::list pairs;
    for (const auto& [x, slopes] : kept_)
      pairs.append(nb::make_tuple(to_numpy(x), to_numpy(slopes)));
    return pairs;
  }
  nb::object gradient_at(Input x) {
    for (const auto& [point, slopes] : kept_)
      if (std::ranges::equal(point, x)) return to_numpy(slopes);
    std::vector<double> values(x.size());
    differencer_.order = Differencer::Order::central;
    gradient(x, values);
    return to_numpy(values);
  }

 private:
  /// A function without a jac. The objective has the row -1, and comes first.
  struct Gap {
    Callee* callee;
    int size, first_row;
    Index first_entry;  ///< Among the Jacobian's values.
  };

  void evaluate_gaps(Input x, Output values) {
    for (const Gap& gap : gaps_) {
      gap.callee->evaluate(x, values.first(gap.size));
      values = values.subspan(gap.size);
    }
  }
  const Eigen::MatrixXd& differences_at(Input x) {
    if (std::ranges::equal(x, differenced_at_)) return slopes_;
    nadir::Vector point(std::ssize(x)), values(outputs_);
    std::ranges::copy(x, point.begin());
    evaluate_gaps(x, as_span(values));
    slopes_.resize(outputs_, point.size());
    differencer_.take(point, values,
                      [this](Index j, const nadir::Vector& column) { slopes_.col(j) = column; });
    differenced_at_ = point;
    return slopes_;
  }
  void keep(Input x, Input slopes) {
    std::pair<std::vector<double>, std::vector<double>> pair;
    if (kept_.size() >= most_kept_) {
      pair = std::move(kept_.front());
      kept_.pop_front();
    }
    pair.first.assign(x.begin(), x.end());
    pair.second.assign(slopes.begin(), slopes.end());
    kept_.push_back(std::move(pair));
  }

  Callee* objective_;
  Callee* jac_ = nullptr;
  Differencer differencer_;
  bool is_pair_;
  bool has_row_jacobians_ = false;
  std::size_t most_kept_;
  std::vector<Gap> gaps_;
  Index outputs_ = 0;
  nadir::Vector differenced_at_;
  Eigen::MatrixXd slopes_;
  std::deque<std::pair<std::vector<double>, std::vector<double>>> kept_;
};

}  // namespace

std::unique_ptr<Problem> make_callback_problem(nb::object source) {
  return std::make_unique<CallbackProblem>(std::move(source));
}

void bind_callback_problems(nb::module_& module) {
  const nb::class_<Problem> problem(module, "Problem");
  nb::class_<Minimization, Problem>(module, "Minimization")
      .def(nb::init<nb::object>())
      .def("history", &Minimization::history)
      .def("gradient_at",
           [](Minimization& self, const Vector<double>& x) { return self.gradient_at(view(x)); });
}

}  // namespace nadir::python
