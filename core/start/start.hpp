// How a solve opens, and with which multipliers.
#pragma once

#include "core/form/standard_form.hpp"
#include "core/newton/hessian_source.hpp"

namespace nadir {

enum class Opening : std::uint8_t {
  barrier,
  equations,  ///< Newton's method: the constraints leave no freedom, or there is no objective.
  finish,     ///< The finish on the active set, from a warm start.
  elastic,
};

struct StartRequest {
  const UserMultipliers* warm = nullptr;
  double least_mu = 0;        ///< Of a warm start.
  bool keep_units = false;    ///< Those of the last solve.
  bool stays_near = false;    ///< The start is known to be good, and is hardly pushed.
  Bands bands = kFirstBands;  ///< Within which a unit stays 1.
  bool barrier_only = false;  ///< Even for a system of equations.
};

struct Beginning {
  bool defined = false;  ///< Whether a point was found at which the model is defined.
  Opening opening = Opening::barrier;
  int steps = 0;  ///< The iterations that it took to move inside the linear rows.
  double mu = 0;
};

/// Gives the form its units, and the state its first point and z. That point is near form.user.x,
/// and as near as it can be if the model is undefined there. A positive `least_size` is a known
/// floor for the objective's size.
Beginning find_start(StandardForm& form, State& state, HessianSource& hessian,
                     const Options& options, const StartRequest& request, double least_size);

}  // namespace nadir
