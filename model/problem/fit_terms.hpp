// Reads an objective as a fit: a sum of losses of residuals, or a quadratic form in residuals.
#pragma once

#include <optional>
#include <vector>

#include "core/report/fit_summary.hpp"
#include "model/tape/interpreter.hpp"
#include "model/tape/tape.hpp"

namespace nadir::expressions {

/// A formula on the tape, times a number.
struct Summand {
  int place;
  double weight;
};

struct FitTerms {
  FitSummary summary;
  /// The loss of each residual. Empty for a quadratic form, which has no term for each.
  std::vector<Summand> losses;
  /// The residuals r, each with d(objective) / dr. The Gauss-Newton Hessian leaves out that number
  /// times the Hessian of r.
  std::vector<Summand> residuals;
};

/// At the interpreter's point. Nothing if the objective is no such fit.
std::optional<FitTerms> read_fit(const Tape& tape, int objective, Interpreter& value);

}  // namespace nadir::expressions
