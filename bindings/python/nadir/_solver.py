"""Solving a Model, once or again and again. docs/repeated.md describes the second."""

from collections.abc import Callable
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from nadir import _core
from nadir._arrays import plain
from nadir._checks import as_floats
from nadir._core import Parameter, Variable
from nadir._handles import indices_of, kind_of
from nadir._model import Model
from nadir._options import Options
from nadir._results import Conflict, Covariance, Iterate, Result, Sensitivity, make_result
from nadir._types import Operand

# The first three are in the order of the enumeration in C++.
_ESTIMATORS = ("automatic", "least_squares", "likelihood", "sandwich")


def listeners(options: Options) -> tuple[Callable[[dict[str, Any]], bool] | None, Any]:
    """The callback and the log, as the extension calls them."""
    callback = options.callback
    if callback is None:
        return None, options.log or print

    def goes_on(fields: dict[str, Any]) -> bool:
        answer = callback(Iterate(**fields))
        return answer is not False and answer is not np.False_

    return goes_on, options.log or print


def _merged(options: Options | None, changes: dict[str, Any]) -> Options:
    if options is not None and not isinstance(options, Options):
        raise TypeError(f"options are keywords or a nadir.Options, not {type(options).__name__}")
    return Options(**changes) if options is None else options.replace(**changes)


class Solver:
    """Keeps the analysis, the workspace and the last point of one model."""

    def __init__(self, model: Model, options: Options | None = None, **changes: Any) -> None:
        if not isinstance(model, Model):
            raise TypeError(f"expected a nadir.Model, not {type(model).__name__}")
        self._options = _merged(options, changes)
        self._identity = model._recording.identity
        self._session = _core.Session(model._recording, self._options._texts())

    @property
    def options(self) -> Options:
        return self._options

    def set_options(self, options: Options | None = None, **changes: Any) -> None:
        """For the solves that follow. Keywords alone change the present options."""
        merged = _merged(options or self._options, changes)
        self._session.set_options(merged._texts())
        self._options = merged

    def solve(self, start: Result | None = None) -> Result:
        """Starts warm from `start`, or else from the last answer if that was optimal."""
        if start is None:
            return self._run(self._session.solve, False)
        if not isinstance(start, Result):
            raise TypeError("solve starts from a Result; solve_from starts from an array")
        point = start.x, start.multipliers, start.bound_multipliers
        return self._run(self._session.solve_warm, *point)

    def solve_from(self, x: ArrayLike) -> Result:
        """Starts from x alone, which has an entry for each variable."""
        return self._run(self._session.solve_from, as_floats(x, "the start").ravel())

    def resume(self) -> Result:
        """As solve, but goes on from the last point even if a limit or the callback ended there."""
        return self._run(self._session.solve, True)

    def _run(self, method: Callable[..., dict[str, Any]], *arguments: Any) -> Result:
        return make_result(method(*listeners(self._options), *arguments), self._identity)

    def reset(self) -> None:
        """Forgets the last point."""
        self._session.reset()

    def shift(self, series: Operand, steps: int = 1) -> None:
        """Moves the last point along the first axis of an array of variables or constraints."""
        kind, session = kind_of(series), self._session
        indices = np.atleast_1d(indices_of(series, kind, self._identity))
        if steps < 0:
            raise ValueError(f"a shift takes 0 steps or more, not {steps}")
        move = session.shift_variables if kind is Variable else session.shift_constraints
        move(indices.ravel(), min(steps, len(indices)) * indices[:1].size)

    def conflict(self) -> Conflict:
        """After an infeasible solve: a minimal set of constraints and bounds that cannot hold."""
        return Conflict(**self._session.conflict())

    # Both come from the factors of the last solve, which must have been optimal.

    def sensitivity(self, parameter: Parameter) -> Sensitivity:
        index = indices_of(parameter, Parameter, self._identity).item()
        return Sensitivity(*self._session.sensitivity(index), self._identity)

    def covariance(
        self,
        variables: Operand,
        estimator: Literal["automatic", "least_squares", "likelihood", "sandwich"] = "automatic",
        *,
        observations: Operand | None = None,
    ) -> Covariance:
        """Of variables, or to first order of any formulas in them.

        The estimator "sandwich" takes `observations`, which are independent terms that add up to
        the objective. Left out, they are the squares or the losses of a fit.
        """
        if estimator not in _ESTIMATORS:
            raise ValueError(f"the estimator {estimator!r} is not one of {_ESTIMATORS}")
        if observations is not None and estimator != "sandwich":
            raise ValueError('only the estimator "sandwich" takes observations')
        formulas, number = plain(variables).ravel().tolist(), _ESTIMATORS.index(estimator)
        if estimator == "sandwich":
            terms = [] if observations is None else plain(observations).ravel().tolist()
            found = self._session.sandwich(formulas, terms)
        elif all(type(formula) is Variable for formula in formulas):
            found = self._session.covariance(indices_of(formulas, Variable, self._identity), number)
        else:
            found = self._session.covariance_of_formulas(formulas, number)
        exists, message, matrix, errors = found
        return Covariance(exists, message, matrix.reshape(errors.size, errors.size), errors)


def solve(model: Model, options: Options | None = None, **changes: Any) -> Result:
    """Finds a local minimum. Options are keywords, such as tolerance=1e-10 or starts=20."""
    return Solver(model, options, **changes).solve()
