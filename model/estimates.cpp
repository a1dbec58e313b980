#include <fmt/format.h>

#include <Eigen/Core>
#include <Eigen/SparseCore>
#include <algorithm>
#include <cmath>
#include <nadir/estimates.hpp>
#include <stdexcept>
#include <vector>

#include "model/evaluation/evaluator.hpp"
#include "model/problem/fit_terms.hpp"
#include "model/recorder.hpp"

namespace nadir::estimates {
namespace {

using expressions::ModelData;
using expressions::Recorder;
using expressions::Summand;
using Gradients = Eigen::SparseMatrix<double, Eigen::RowMajor>;

// The covariances are dense, and take 200 MB at this order.
constexpr std::size_t kLargestOrder = 5000;

void check_order(std::size_t count, const char* what) {
  if (count <= kLargestOrder) return;
  throw std::invalid_argument(fmt::format("a covariance of formulas takes at most {} {}, not {}",
                                          kLargestOrder, what, count));
}

// The gradients of formulas at an answer, in the variables that any of them depends on.
class Linearisation {
 public:
  Linearisation(const Result& answer, std::span<const Expression> formulas) : answer_(answer) {
    check_order(formulas.size(), "formulas");
    add(formulas);
  }

  void add(std::span<const Expression> formulas) {
    static_cast<void>(values(answer_, formulas));  // Refuses what is not of the solved model.
    for (const Expression& formula : formulas) {
      const expressions::Operand operand = Recorder::operand(formula);
      if (!operand.is_number()) model_ = Recorder::model(formula);
      rows_.push_back({operand.node, 1});
    }
  }

  void add_losses_of_fit() {
    if (model_ == nullptr) return;
    expressions::Interpreter value = interpreter();
    const auto fit = expressions::read_fit(model_->tape, model_->objective, value);
    if (!fit || fit->losses.empty()) {
      throw std::invalid_argument(
          "the objective is no sum of squares or losses, so a sandwich estimate needs its "
          "observations: the independent terms that add up to it");
    }
    rows_.insert(rows_.end(), fit->losses.begin(), fit->losses.end());
  }

  // A row for each formula, in the order in which they were added.
  Gradients differentiate(std::vector<Variable>& variables) const {
    std::vector<Eigen::Triplet<double>> entries;
    if (model_ != nullptr) entries = list_slopes();
    std::vector<int> columns(answer_.x.size(), -1);
    for (Eigen::Triplet<double>& entry : entries) {
      int& column = columns[entry.col()];
      if (column < 0) {
        column = static_cast<int>(variables.size());
        variables.push_back(expressions::handle_at<VariableKind>(*model_, entry.col()));
      }
      entry = {entry.row(), column, entry.value()};
    }
    check_order(variables.size(), "variables");
    Gradients gradients(std::ssize(rows_), std::ssize(variables));
    gradients.setFromTriplets(entries.begin(), entries.end());
    return gradients;
  }

 private:
  [[nodiscard]] expressions::Interpreter interpreter() const {
    return {model_->tape, model_->variables, answer_.x, answer_.parameters};
  }

  // Each formula is a constraint of a problem whose objective is the tape's first node, 0.
  [[nodiscard]] std::vector<Eigen::Triplet<double>> list_slopes() const {
    std::vector<int> roots{0};
    for (const Summand& row : rows_) roots.push_back(std::max(row.place, 0));
    const expressions::Formulas formulas{&model_->tape, 1 + std::ranges::max(roots),
                                         static_cast<int>(answer_.x.size()),
                                         static_cast<int>(answer_.parameters.size()), roots};
    expressions::Evaluator evaluator(formulas, {}, Derivatives::first);
    expressions::Interpreter constants = interpreter();
    evaluator.begin_solve(constants, model_->variables);
    evaluator.move_to(answer_.x);
    std::vector<double> slopes(evaluator.jacobian_pattern().size());
    evaluator.jacobian(slopes);
    std::vector<Eigen::Triplet<double>> entries;
    entries.reserve(slopes.size());
    for (const auto [row, column] : evaluator.jacobian_pattern().entries()) {
      entries.emplace_back(row, column, rows_[row].weight * slopes[entries.size()]);
    }
    return entries;
  }

  const Result& answer_;
  const ModelData* model_ = nullptr;
  std::vector<Summand> rows_;
};

Eigen::Map<const Eigen::MatrixXd> matrix_of(const Covariance& covariance) {
  const auto order = std::ssize(covariance.standard_errors);
  return {covariance.matrix.data(), order, order};
}

Covariance from_matrix(const Eigen::MatrixXd& matrix, std::string message) {
  if (!matrix.allFinite()) return {.message = "a formula has no finite derivative at the answer"};
  const Eigen::VectorXd errors = matrix.diagonal().cwiseMax(0).cwiseSqrt();
  return {true,
          std::move(message),
          {matrix.data(), matrix.data() + matrix.size()},
          {errors.begin(), errors.end()}};
}

void check_total(const Result& answer, std::span<const Expression> observations) {
  constexpr double kRounding = 1e-9;
  const std::vector<double> terms = values(answer, observations);
  const Eigen::Map<const Eigen::VectorXd> list(terms.data(), std::ssize(terms));
  if (std::abs(std::abs(list.sum()) - std::abs(answer.objective)) <= kRounding * list.lpNorm<1>())
    return;
  throw std::invalid_argument(
      fmt::format("the observations must add up to the objective, which is {}, but their sum is {}",
                  answer.objective, list.sum()));
}

}  // namespace

// G C G^T, where G holds the gradients of the formulas and C is the covariance of their variables.
Covariance covariance(Solver& solver, std::span<const Expression> formulas, Estimator estimator) {
  std::vector<Variable> variables;
  const Gradients gradients =
      Linearisation(solver.last_result(), formulas).differentiate(variables);
  Covariance of_variables = solver.covariance(variables, estimator);
  if (!of_variables.exists) return of_variables;
  const Eigen::MatrixXd half = gradients * matrix_of(of_variables);
  return from_matrix(half * gradients.transpose(), std::move(of_variables.message));
}

// G H^-1 S^T S H^-1 G^T, where H is the Hessian along the constraints and S holds the gradients of
// the observations (Huber, 1967; White, 1980).
Covariance sandwich(Solver& solver, std::span<const Expression> formulas,
                    std::span<const Expression> observations) {
  const Result& answer = solver.last_result();
  Linearisation both(answer, formulas);
  if (observations.empty()) {
    both.add_losses_of_fit();
  } else {
    check_total(answer, observations);
    both.add(observations);
  }
  std::vector<Variable> variables;
  const Gradients gradients = both.differentiate(variables);
  Covariance inverse = solver.covariance(variables, Estimator::likelihood);
  if (!inverse.exists) return inverse;
  const Gradients scores = gradients.bottomRows(gradients.rows() - std::ssize(formulas));
  if (scores.rows() == 1) return {.message = "one observation cannot tell how the data vary"};
  const Gradients filling = scores.transpose() * scores;
  const Eigen::MatrixXd bread = gradients.topRows(std::ssize(formulas)) * matrix_of(inverse);
  return from_matrix(bread * filling * bread.transpose(),
                     fmt::format("a sandwich estimate from {} observations", scores.rows()));
}

}  // namespace nadir::estimates
