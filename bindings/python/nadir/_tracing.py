"""Turning NumPy code into a Model, by calling it once on formulas in place of numbers."""

import warnings

import numpy as np

from nadir import _core
from nadir._arrays import Array, array
from nadir._model import Model
from nadir._statement import Block, Statement
from nadir._types import Floats

# A trace may add in another order than its function. So the two may differ by this share of the
# value, by what moving x by this share would change, and by the rounding of terms near 1.
_SHARE = 1e-10
_ROUNDING = 16 * np.finfo(float).eps
# A trace takes a microsecond and some memory for each number that NumPy computes. With much data
# and few variables, differences are quicker by far.
_MOST_OPERATIONS_PER_VARIABLE = 200_000


class TraceError(Exception):
    """Says why a trace cannot stand for its function."""


class Trace:
    """The variables and the formulas of a statement. Raises TraceError if there are none."""

    def __init__(self, statement: Statement) -> None:
        self.model = Model()
        self.x = self.model.variables(
            statement.start.size,
            lower=statement.lower,
            upper=statement.upper,
            start=statement.start,
        )
        self._blocks = statement.blocks
        recording = self.model._recording
        unlimited = recording.most_operations
        recording.most_operations = _MOST_OPERATIONS_PER_VARIABLE * (self.x.size + 1)
        self.formulas = [self._follow(block) for block in self._blocks]
        recording.most_operations = unlimited
        self.check(statement.start, "the start")

    def _follow(self, block: Block) -> Array:
        # The function has just run on numbers, so whatever fails now is due to the formulas.
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                formulas: Array = array(block.function(self.x.copy())).ravel().view(Array)
        except Exception as error:
            raise TraceError(f"{block.name} raised {type(error).__name__}: {error}") from error
        if formulas.size != block.size:
            raise TraceError(f"{block.name} returned {formulas.size} formulas")
        return formulas

    def _values(self, formulas: Array, x: Floats) -> Floats:
        return _core.evaluate(formulas.tolist(), self.model._recording.identity, x, np.empty(0))

    def objective_jacobian(self, x: Floats) -> Floats:
        """A row for each value of the objective's function."""
        rows = self.formulas[0].tolist()
        return self.model._recording.differentiate(rows, x).reshape(len(rows), x.size)

    def check(self, x: Floats, place: str) -> None:
        """Raises TraceError unless each function has the values of its formulas at x."""
        for block, formulas in zip(self._blocks, self.formulas, strict=True):
            if block.matrix is not None:
                continue
            true = block.values(x)
            try:
                traced = self._values(formulas, x)
            except (TypeError, ValueError) as error:
                raise TraceError(f"{block.name} returned no formula: {error}") from error
            agree = np.isclose(traced, true, _SHARE, _ROUNDING, equal_nan=True)
            if not agree.all():
                nearby = x * (1 + _SHARE * np.random.default_rng(0).uniform(-1, 1, x.size))
                with np.errstate(invalid="ignore"):
                    agree |= abs(traced - true) <= abs(self._values(formulas, nearby) - traced)
            if not agree.all():
                raise TraceError(f"the trace of {block.name} differs from it at {place}")
