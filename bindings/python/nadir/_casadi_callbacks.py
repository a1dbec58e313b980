"""A problem of CasADi's as callbacks, with CasADi's own derivatives."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from nadir._types import Floats, Indices


class Evaluator:
    """Calls a CasADi function on arrays for the nonzeros of its last output, NaN where it fails."""

    def __init__(self, function: Any) -> None:
        self._function = function  # The buffer does not keep it alive.
        self._buffer, self._evaluate = function.buffer()
        self._inputs = [np.zeros(function.nnz_in(k)) for k in range(function.n_in())]
        self._output = np.zeros(function.nnz_out(function.n_out() - 1))
        self.sparsity = function.sparsity_out(function.n_out() - 1)
        for k, array in enumerate(self._inputs):
            self._buffer.set_arg(k, array.data)
        self._buffer.set_res(function.n_out() - 1, self._output.data)

    def __call__(self, *arguments: Floats | float) -> Floats:
        for array, argument in zip(self._inputs, arguments, strict=True):
            array[:] = argument
        try:
            self._evaluate()
            if self._buffer.ret() == 0:
                return self._output.copy()
        except RuntimeError as error:
            if "KeyboardInterrupt" in str(error):
                raise KeyboardInterrupt from error
        return np.full_like(self._output, np.nan)

    def places(self) -> Indices:
        """Of the output's nonzeros, counted row by row."""
        rows, columns = (np.array(part, np.int64) for part in self.sparsity.get_triplet())
        return np.asarray(rows * self.sparsity.size2() + columns)


class Callbacks:
    """What a _core.Session asks of a problem, from a function (x, p) -> (f, g).

    `order` is that of the highest derivatives to ask CasADi for. `given` may hold the user's own
    functions for them, under the names of nlpsol's options.
    """

    linear_constraints = False

    def __init__(self, function: Any, order: int, given: Mapping[str, Any]) -> None:
        def evaluator(name: str, output: str, *weights: str) -> Evaluator:
            if name in given:
                return Evaluator(given[name])
            inputs = ["x", "p", *weights]
            return Evaluator(function.factory(f"nlp_{name}", inputs, [output], {"sum": ["f", "g"]}))

        self.source = self
        self.start = np.zeros(function.nnz_in(0))
        self._objective = evaluator("f", "f")
        self._constraints = evaluator("g", "g")
        self.has_jacobians = order >= 1
        self.jacobian_places = np.arange(function.nnz_out(1) * self.start.size * (order == 0))
        self.hessian_places: Indices | None = None
        if order >= 1:
            self._gradient = evaluator("grad_f", "grad:f:x")
            self._gradient_places = np.array(self._gradient.sparsity.find(), np.int64)
            self._jacobian = evaluator("jac_g", "jac:g:x")
            self.jacobian_places = self._jacobian.places()
        if order >= 2:
            self._hessian = evaluator("hess_lag", "triu:hess:sum:x:x", "lam:f", "lam:g")
            self.hessian_places = self._hessian.places()

    def prepare(self, p: Floats, lbx: Floats, ubx: Floats, lbg: Floats, ubg: Floats) -> None:
        self._p = p
        self.lower, self.upper = lbx, ubx
        self.constraint_lower, self.constraint_upper = lbg, ubg

    def objective(self, x: Floats) -> float:
        return float(self._objective(x, self._p)[0])

    def constraints(self, x: Floats) -> Floats:
        return self._constraints(x, self._p)

    def gradient(self, x: Floats) -> Floats:
        gradient = np.zeros(x.size)
        gradient[self._gradient_places] = self._gradient(x, self._p)
        return gradient

    def jacobian(self, x: Floats) -> Floats:
        return self._jacobian(x, self._p)

    def hessian(self, x: Floats, objective_weight: float, weights: Floats) -> Floats:
        return self._hessian(x, self._p, objective_weight, weights)
