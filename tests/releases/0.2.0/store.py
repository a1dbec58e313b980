"""Wrote stored.pickle, when run with nadir 0.2.0. Never run it with a later release."""

import pickle
from pathlib import Path

import numpy as np
import scipy.special

import nadir

assert nadir.__version__ == "0.2.0"

model = nadir.Model()
x = model.variables(3, lower=0.1, upper=4, start=1, name="x")
cap = model.parameter(3, "cap")
table = nadir.spline(x[0], [0, 1, 2, 3], [2, 0, 1, 4])
model.minimize(table + nadir.Function(np.cosh)(x[1] - 3) + abs(x[2] - 0.5) / 3)
band = model.subject_to(nadir.between(cap / 3, x[0] + x[1], cap), "band")
model.set_scaling(x, [1, 2, 4])

# Each operation that this release can put on a tape, so that a change of their numbers shows.
a, b = x[2], x[1]
of_one = [np.sqrt, np.cbrt, np.exp, np.exp2, np.expm1, np.log, np.log2, np.log10, np.log1p]
of_one += [np.sin, np.cos, np.tan, np.arcsin, np.arccos, np.arctan, np.sinh, np.cosh, np.tanh]
of_one += [np.arcsinh, np.arctanh, scipy.special.erf, scipy.special.erfc, scipy.special.gamma]
of_one += [scipy.special.gammaln, scipy.special.expit, np.abs, np.floor, np.ceil, np.trunc]
of_two = [np.power, nadir.signpow, np.arctan2, np.hypot, np.fmod, np.minimum, np.maximum]
of_two += [np.multiply, np.divide, np.subtract, nadir.Function(np.logaddexp)]
formulas = nadir.array(
    [function(a + 0.1) for function in of_one]
    + [function(a, b) for function in of_two]
    + [nadir.if_else(test, a, b) for test in (a < b, b <= a, a == b)]
    + [np.arccosh(b), np.log(1 + np.exp(a)), a**2, a**5, a**1.7]
)

options = nadir.Options(tolerance=1e-9, max_iterations=90, method="nullspace")
solver = nadir.Solver(model, options)
result = solver.solve()
stored = {
    "model": model,
    "x": x,
    "cap": cap,
    "band": band,
    "options": options,
    "result": result,
    "sensitivity": solver.sensitivity(cap),
    "covariance": solver.covariance(x[:2]),
    "several": nadir.solve(model, starts=3),
    "formulas": formulas,
    "values": result.value(formulas),
}
Path(__file__).with_name("stored.pickle").write_bytes(pickle.dumps(stored, protocol=4))
