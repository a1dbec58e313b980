"""Turning NumPy code into a Model, by calling it once on formulas in place of numbers."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import numpy as np
import scipy.sparse

from nadir import _core
from nadir._arrays import Array, array, between
from nadir._model import Model
from nadir._reach import EffectError, watch_reach
from nadir._results import Result
from nadir._scipy_options import Settings
from nadir._statement import Block, Statement
from nadir._types import Floats

# A trace may add in another order than its function. So the two may differ by this share of the
# value, by what moving x by this share would change, and by the rounding of the terms.
_SHARE = 1e-10
_ROUNDING = 16 * np.finfo(float).eps
# A trace is checked at the start, and at these relative distances from it.
_CHECKS = (1e-3, -0.1)
# A trace takes a microsecond and some memory for each number that NumPy computes. With much data
# and few variables, differences are quicker by far.
_MOST_OPERATIONS_PER_VARIABLE = 200_000


class TraceError(Exception):
    """Says why a trace cannot stand for its function."""


def new_formulas(start: Floats, lower: Any = None, upper: Any = None) -> tuple[Model, Array]:
    """A model for a trace, and its variables."""
    model = Model()
    model._recording.admits_nan = True
    return model, array(model._add_variables(start.shape, lower, upper, start, ""))


class Rehearsal:
    """Calls on numbers, which show that functions leave nothing behind, and what they return.

    Raises TraceError unless it is safe to call them on formulas.
    """

    def __init__(self, statement: Statement, blocks: list[Block]) -> None:
        self._statement, self._blocks = statement, blocks
        # The first call may set things up. From then on nothing must change.
        self.samples = [(statement.start, [block.values(statement.start) for block in blocks])]
        try:
            self._watch = watch_reach(block.origin for block in blocks)
        except EffectError as error:
            raise TraceError(str(error)) from None
        self._sample(_CHECKS[0])

    def _sample(self, share: float) -> None:
        x = self._statement.nearby(self._statement.start, share)
        try:
            with np.errstate(all="ignore"):
                self.samples.append((x, [block.values(x) for block in self._blocks]))
        except Exception as error:  # The solve itself may never come here.
            raise TraceError(f"it raised {type(error).__name__} near the start") from error
        self._require_unchanged()

    def _require_unchanged(self) -> None:
        if name := self._watch.changed():
            raise TraceError(f"it writes to {name}")

    def follow(self, name: str, call: Callable[[], Any]) -> Array:
        """The flat formulas that a call returns."""
        # The function has just run on numbers, so whatever fails now is due to the formulas.
        try:
            with np.errstate(all="ignore"):
                formulas: Array = array(call()).ravel().view(Array)
            self._require_unchanged()
        except BaseException as error:
            self._watch.restore()
            if isinstance(error, TraceError) or not isinstance(error, Exception):
                raise
            raise TraceError(f"{name} raised {type(error).__name__}: {error}") from error
        return formulas

    def all_samples(self) -> Iterable[tuple[Floats, list[Floats]]]:
        for share in _CHECKS[1:]:
            self._sample(share)
        return self.samples


def require_no_rounding(recording: _core.Recording) -> None:
    """The exact slope of a rounded value is 0. Differences see the slope of its stairs."""
    if recording.rounds:
        raise TraceError("it rounds a value")


def require_agreement(
    name: str, true: Floats, traced_at: Callable[[Floats], Floats], x: Floats, place: str
) -> None:
    try:
        traced = traced_at(x)
    except (TypeError, ValueError) as error:
        raise TraceError(f"{name} returned no formula: {error}") from error
    with np.errstate(all="ignore"):
        errors = abs(traced - true)
        agree = (
            (errors <= _SHARE * abs(true)) | (traced == true) | np.isnan(traced) & np.isnan(true)
        )
        if not agree.all():
            # What the value becomes a little way off tells the size of its terms.
            shares = np.random.default_rng(0).uniform(-1, 1, x.size)
            near = abs(traced_at(x * (1 + _SHARE * shares)) - traced)
            far = abs(traced_at(x + shares * np.maximum(abs(x), 1)) - traced)
            agree |= (errors <= near) | (errors <= _ROUNDING * np.fmin(far, 1))
    if not agree.all():
        raise TraceError(f"the trace of {name} differs from it {place}")


class Trace:
    """The variables and the formulas of a statement. Raises TraceError if there are none."""

    def __init__(self, statement: Statement) -> None:
        self._statement = statement
        self._blocks = [block for block in statement.blocks if block.matrix is None]
        rehearsal = Rehearsal(statement, self._blocks)
        self.model, self._x = new_formulas(statement.start, statement.lower, statement.upper)
        self._recording = self.model._recording
        unlimited = self._recording.most_operations
        self._recording.most_operations = _MOST_OPERATIONS_PER_VARIABLE * (self._x.size + 1)
        self._formulas = {block: self._follow(block, rehearsal) for block in self._blocks}
        self._recording.most_operations = unlimited
        require_no_rounding(self._recording)
        for x, values in rehearsal.all_samples():
            self._check(x, values, "at the start" if x is statement.start else "near the start")
        # The objective, or the residuals.
        self.formulas = self._formulas[statement.objective]

    def _follow(self, block: Block, rehearsal: Rehearsal) -> Array:
        def call() -> Any:
            found = block.function(self._x.copy())
            return found[0] if block.is_pair else found

        formulas = rehearsal.follow(block.name, call)
        if formulas.size != block.size:
            raise TraceError(f"{block.name} returned {formulas.size} formulas")
        return formulas

    def _check(self, x: Floats, values: list[Floats], place: str) -> None:
        for block, true in zip(self._blocks, values, strict=True):
            require_agreement(block.name, true, partial(self._values, block), x, place)

    def _values(self, block: Block, x: Floats) -> Floats:
        rows = self._formulas[block].tolist()
        return _core.evaluate(rows, self._recording.identity, x, np.empty(0))

    def solve(self, settings: Settings) -> Result:
        """Adds the constraints, solves the model, and checks the trace at the answer."""
        for block in self._statement.constraints:
            rows = self._formulas[block] if block.matrix is None else block.matrix @ self._x
            self.model.subject_to(between(block.lower, rows, block.upper), block.name)
        result = settings.solve(self._recording, identity=self._recording.identity)
        self.check_answer(result.x)
        return result

    def check_answer(self, x: Floats) -> None:
        with np.errstate(all="ignore"):
            self._check(x, [block.values(x) for block in self._blocks], "at the answer")

    def jacobian(self, x: Floats) -> Any:
        """Sparse, with a row for each value of the objective's function."""
        _, places, entries = self._recording.differentiate(self.formulas.tolist(), x)
        indices = np.divmod(places.astype(np.int64), x.size)
        return scipy.sparse.csr_array((entries, indices), (self.formulas.size, x.size))

    def gradients(self, points: Floats) -> Floats:
        """Of the objective, with a row for each row of points."""
        _, places, entries = self._recording.differentiate(self.formulas.tolist(), points.ravel())
        slopes = np.zeros(points.shape)
        slopes[:, places.astype(np.int64)] = entries.reshape(len(points), places.size)
        return slopes
