#include <fmt/format.h>

#include <cmath>
#include <nadir/losses.hpp>
#include <stdexcept>

#include "model/recorder.hpp"

namespace nadir::losses {
namespace {

using expressions::Loss;
using expressions::Operation;
using expressions::Recorder;

// Written as the square of its root, so that a sum of losses is a sum of squares.
Expression scaled_loss(Loss loss, const Expression& residual, const Expression& scale) {
  const expressions::Operand given = Recorder::operand(scale);
  if (given.is_number() && !(given.number > 0 && std::isfinite(given.number))) {
    throw std::invalid_argument(
        fmt::format("the scale of a loss must be positive and finite, not {}", given.number));
  }
  const Expression root =
      Recorder::apply(Operation::loss_root, residual / scale, static_cast<int>(loss));
  return scale * scale * pow(root, 2);
}

}  // namespace

Expression huber(const Expression& residual, const Expression& scale) {
  return scaled_loss(Loss::huber, residual, scale);
}

Expression soft_l1(const Expression& residual, const Expression& scale) {
  return scaled_loss(Loss::soft_l1, residual, scale);
}

Expression cauchy(const Expression& residual, const Expression& scale) {
  return scaled_loss(Loss::cauchy, residual, scale);
}

}  // namespace nadir::losses
