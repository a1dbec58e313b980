// What a covariance needs to know of a fit that is more than a plain sum of squares.
#pragma once

#include <nadir/problem.hpp>
#include <optional>

namespace nadir {

/// With H from Structure::gauss_newton_hessian, the covariance of a fit with p free variables is
/// spread / (residuals - p) times the inverse of H. For a sum of squares S, the spread is 2 S.
struct FitSummary {
  int residuals = 0;
  double spread = 0;
  bool is_plain = false;  ///< A sum of squares, with no robust loss and no weight matrix.
};

/// A Structure may inherit from this too. Its gauss_newton_hessian then serves every fit that this
/// recognises.
class FitReader {
 public:
  virtual ~FitReader() = default;

  /// Nothing if the objective is no fit.
  virtual std::optional<FitSummary> summarise_fit(Problem::Input x) = 0;
};

}  // namespace nadir
