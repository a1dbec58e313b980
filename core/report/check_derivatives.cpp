#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <limits>
#include <map>
#include <nadir/check_derivatives.hpp>
#include <numbers>
#include <set>
#include <stdexcept>
#include <utility>

#include "algebra/vector.hpp"

namespace nadir {
namespace {

/// Function 0 is the objective, and function i + 1 is constraint i.
class DerivativeChecker {
 public:
  DerivativeChecker(Problem& problem, const DerivativeCheck& check)
      : problem_(problem),
        shape_(problem.shape()),
        tolerance_(check.tolerance),
        size_(shape_.variables) {
    if (size_ < 0 || shape_.constraints < 0) refuse("the shape has a negative size");
    if (!(tolerance_ > 0)) refuse("the tolerance must be above 0");
    if (shape_.derivatives == Derivatives::none) refuse("the problem declares no derivatives");
    for (int j = 0; j < size_; ++j) places_.push_back({0, j});
    for (const Entry entry : pattern(shape_.jacobian, "Jacobian", shape_.constraints, false)) {
      places_.push_back({entry.row + 1, entry.column});
    }
    problem.begin_solve();
    choose_point(check.x);
  }

  std::vector<DerivativeError> run() {
    check_gradients();
    if (shape_.derivatives == Derivatives::second) check_hessians();
    return std::move(errors_);
  }

 private:
  using Values = std::vector<double>;
  /// A derivative as the problem gives it, and by differences, with the error of those.
  struct Comparison {
    double given = 0;
    double estimate = 0;
    double noise = 0;
  };

  [[noreturn]] static void refuse(const std::string& reason) {
    throw std::invalid_argument("check_derivatives: " + reason);
  }

  [[nodiscard]] std::string function_name(int function) const {
    return function == 0 ? "the objective" : problem_.constraint_name(function - 1);
  }

  [[nodiscard]] std::vector<Entry> pattern(const std::optional<std::vector<Entry>>& declared,
                                           const char* matrix, int rows, bool triangle) const {
    std::vector<Entry> entries = declared.value_or(std::vector<Entry>());
    for (int i = 0; !declared && i < rows; ++i) {
      for (int j = 0; j < (triangle ? i + 1 : size_); ++j) entries.push_back({i, j});
    }
    for (const auto [row, column] : entries) {
      if (row < 0 || row >= rows || column < 0 || column >= size_) {
        refuse(fmt::format("the {}'s entry ({}, {}) is out of range", matrix, row, column));
      }
    }
    return entries;
  }

  void choose_point(std::span<const double> given) {
    lower_.assign(size_, -infinity);
    upper_.assign(size_, infinity);
    problem_.variable_bounds(lower_, upper_);
    x_.assign(given.begin(), given.end());
    if (given.empty()) {
      x_.resize(size_);
      problem_.start(x_);
    }
    if (std::ssize(x_) != size_) refuse(fmt::format("x has {} values, not {}", x_.size(), size_));
    for (int j = 0; j < size_; ++j) {
      if (given.empty() && lower_[j] <= upper_[j]) {
        // Multiples of the golden ratio give each variable another share, from 0.5% to 1.5%.
        x_[j] = std::clamp(x_[j], lower_[j], upper_[j]);
        const double share = 0.01 * (0.5 + std::fmod((j + 1) * std::numbers::phi, 1));
        x_[j] += step(j, share, share);
      }
      if (!(lower_[j] <= x_[j] && x_[j] <= upper_[j])) {
        refuse(fmt::format("{} is {}, outside its bounds [{}, {}]", problem_.variable_name(j),
                           x_[j], lower_[j], upper_[j]));
      }
    }
  }

  /// Towards the farther bound, by a share of the variable's size but at most one of the room.
  [[nodiscard]] double step(int j, double of_size, double of_room) const {
    const double above = upper_[j] - x_[j];
    const double below = x_[j] - lower_[j];
    const double length =
        std::min(of_size * std::max(1.0, std::abs(x_[j])), of_room * std::max(above, below));
    return (x_[j] + (above >= below ? length : -length)) - x_[j];
  }

  Values functions() {
    Values values(shape_.constraints + 1);
    values[0] = problem_.objective(x_);
    if (shape_.constraints > 0) problem_.constraints(x_, std::span(values).subspan(1));
    return values;
  }

  /// In the order of places_.
  Values gradients() {
    Values values(places_.size());
    problem_.gradient(x_, std::span(values).first(size_));
    if (shape_.constraints > 0) problem_.jacobian(x_, std::span(values).subspan(size_));
    return values;
  }

  /// Forward differences of third order. Their distance from those of second order bounds the
  /// truncation error. Empty for a fixed variable.
  std::vector<Comparison> differences(int j, const Values& base,
                                      Values (DerivativeChecker::*evaluate)()) {
    constexpr double kRoundings = 100;  // The weights below sum to 7, and a function rounds often.
    const double h = step(j, std::cbrt(kEpsilon), 0.25);
    if (h == 0) return {};
    const double origin = x_[j];
    std::array<Values, 3> ahead;
    for (int k = 0; k < 3; ++k) {
      x_[j] = origin + (k + 1) * h;
      ahead[k] = std::invoke(evaluate, this);
    }
    x_[j] = origin;
    std::vector<Comparison> rates(base.size());
    for (std::size_t i = 0; i < base.size(); ++i) {
      const double one = ahead[0][i] - base[i];
      const double two = ahead[1][i] - base[i];
      const double three = ahead[2][i] - base[i];
      rates[i].estimate = (18 * one - 9 * two + 2 * three) / (6 * h);
      rates[i].noise = std::abs(rates[i].estimate - (4 * one - two) / (2 * h)) +
                       kRoundings * kEpsilon * std::abs(base[i] / h);
    }
    return rates;
  }

  void judge(int function, int variable, std::optional<int> second, bool declared,
             const Comparison& entry) {
    const double allowed = tolerance_ * std::max(1.0, std::abs(entry.estimate)) + entry.noise;
    if (std::abs(entry.given - entry.estimate) <= allowed) return;
    const std::string by = problem_.variable_name(variable) +
                           (second ? " and " + problem_.variable_name(*second) : "");
    errors_.push_back(
        {function == 0 ? std::nullopt : std::optional(function - 1), variable, second, !declared,
         entry.given, entry.estimate,
         fmt::format("the {}derivative of {} by {} is {}, but differences give {:.8g}",
                     second ? "second " : "", function_name(function), by,
                     declared ? fmt::format("{:.8g}", entry.given) : "missing from the pattern",
                     entry.estimate)});
    if (!second) wrong_gradients_.insert(function);
  }

  void check_gradients() {
    const Values base = functions();
    for (int function = 0; function <= shape_.constraints; ++function) {
      if (!std::isfinite(base[function])) {
        refuse(function_name(function) + " is not finite at the point of the check");
      }
    }
    const Values given = gradients();
    std::vector<std::map<int, double>> columns(size_);
    for (std::size_t k = 0; k < places_.size(); ++k) {
      columns[places_[k].column][places_[k].row] += given[k];
    }
    for (int j = 0; j < size_; ++j) {
      std::vector<Comparison> rates = differences(j, base, &DerivativeChecker::functions);
      if (rates.empty()) continue;
      for (const auto& [function, value] : columns[j]) rates[function].given = value;
      for (int function = 0; function <= shape_.constraints; ++function) {
        judge(function, j, std::nullopt, columns[j].contains(function), rates[function]);
      }
    }
  }

  /// A column of the lower triangle of every function's Hessian, by function and row.
  using HessianColumn = std::map<std::pair<int, int>, Comparison>;

  std::vector<HessianColumn> given_hessians(const std::vector<Entry>& entries) {
    constexpr double kWeight = 2;  // Not 1, so that a weight left out shows.
    std::vector<HessianColumn> columns(size_);
    Values weights(shape_.constraints + 1);
    for (int function = 0; function <= shape_.constraints; ++function) {
      Values values(entries.size());
      weights[function] = kWeight;
      problem_.hessian(x_, weights[0], std::span(weights).subspan(1), values);
      weights[function] = 0;
      for (std::size_t k = 0; k < entries.size(); ++k) {
        const auto [column, row] = std::minmax(entries[k].row, entries[k].column);
        if (values[k] != 0) columns[column][{function, row}].given += values[k] / kWeight;
      }
    }
    return columns;
  }

  void check_hessians() {
    const std::vector<Entry> entries = pattern(shape_.hessian, "Hessian", size_, true);
    std::set<std::pair<int, int>> declared;
    for (const Entry& entry : entries) declared.emplace(std::minmax(entry.row, entry.column));
    std::vector<HessianColumn> columns = given_hessians(entries);
    const Values base = gradients();
    for (int j = 0; j < size_; ++j) {
      const std::vector<Comparison> rates = differences(j, base, &DerivativeChecker::gradients);
      if (rates.empty()) continue;
      HessianColumn column = std::move(columns[j]);
      for (std::size_t k = 0; k < places_.size(); ++k) {
        if (places_[k].column < j || rates[k].estimate == 0) continue;
        Comparison& entry = column[{places_[k].row, places_[k].column}];
        entry.estimate += rates[k].estimate;
        entry.noise += rates[k].noise;
      }
      for (const auto& [place, entry] : column) {
        const auto [function, row] = place;
        if (wrong_gradients_.contains(function) || lower_[row] == upper_[row]) continue;
        judge(function, row, j, declared.contains({j, row}), entry);
      }
    }
  }

  Problem& problem_;
  Shape shape_;
  double tolerance_;
  int size_;
  std::vector<Entry> places_;  ///< Function and variable of the gradient's, then the Jacobian's.
  Values lower_, upper_, x_;
  std::set<int> wrong_gradients_;
  std::vector<DerivativeError> errors_;
};

}  // namespace

std::vector<DerivativeError> check_derivatives(Problem& problem, const DerivativeCheck& check) {
  return DerivativeChecker(problem, check).run();
}

}  // namespace nadir
