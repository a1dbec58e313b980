"""What a solve reports, on the way and at the end. docs/statuses.md defines the measures."""

import enum
import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from nadir import _core
from nadir._arrays import plain
from nadir._core import Variable
from nadir._handles import Constraint, kind_of, look_up
from nadir._types import Floats, Operand


class Status(enum.Enum):
    optimal = "optimal"
    loosely_optimal = "loosely optimal"
    infeasible = "infeasible"
    unbounded = "unbounded"
    iteration_limit = "iteration limit"
    time_limit = "time limit"
    stopped = "stopped"
    undefined = "undefined"
    stalled = "stalled"
    too_large = "too large"

    def __str__(self) -> str:
        return self.value


class Iterate(NamedTuple):
    """One point on the way."""

    iteration: int
    x: Floats
    objective: float
    violation: float
    stationarity: float
    mu: float
    lowest_curvature: float
    step_norm: float
    elastic: bool
    start: int
    # With defaults, since a pickle of release 0.2.0 ends before them.
    primal_step: float = math.nan
    dual_step: float = math.nan
    multipliers: Floats = np.empty(0)
    bound_multipliers: Floats = np.empty(0)


class Counts(NamedTuple):
    functions: int
    gradients: int
    hessians: int
    analyses: int
    factorisations: int


class Minimum(NamedTuple):
    """One of the distinct minima of several starts, and how many of them `found` it."""

    objective: float
    x: Floats
    found: int


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """The outcome of a solve. It holds no model, and serves the model's copies too.

    A multiplier is the rate at which the objective changes with a bound. `violated` lists the
    constraints that are not met, worst first, each with the amount by which it lies above its upper
    bound or, if negative, below its lower.
    """

    status: Status
    message: str
    notes: list[str]
    objective: float
    x: Floats
    constraints: Floats
    multipliers: Floats
    bound_multipliers: Floats
    violation: float
    stationarity: float
    lowest_curvature: float
    second_order_checked: bool
    violated: list[tuple[Constraint, float]]
    iterations: int
    seconds: float
    counts: Counts
    minima: list[Minimum]
    parameters: Floats
    _identity: str

    def value(self, formulas: Operand) -> Any:
        """Of a formula or a constraint as a float, or of an array of them as an array."""
        items = plain(formulas)
        if kind_of(items) is Constraint:
            return look_up(self.constraints, items, self._identity)
        values = _core.evaluate(items.ravel().tolist(), self._identity, self.x, self.parameters)
        return values.reshape(items.shape) if items.ndim else float(values[0])

    def multiplier(self, items: Operand) -> Any:
        """Of constraints, or of the bounds of variables."""
        values = self.bound_multipliers if kind_of(items) is Variable else self.multipliers
        return look_up(values, items, self._identity)

    def __repr__(self) -> str:
        lines = [
            f"status      {self.status}: {self.message}",
            f"objective   {self.objective:.12g}",
            f"violation   {self.violation:.2e}",
            f"iterations  {self.iterations} in {self.seconds:.3g} s",
            *(f"note        {note}" for note in self.notes),
        ]
        return "\n".join(lines)


def make_result(fields: dict[str, Any], identity: str) -> Result:
    """From what the extension returns."""
    fields["status"] = Status(fields["status"])
    fields["counts"] = Counts(*fields["counts"])
    fields["minima"] = [Minimum(*minimum) for minimum in fields["minima"]]
    fields["violated"] = [(Constraint(row, identity), by) for row, by in fields["violated"]]
    return Result(**fields, _identity=identity)


@dataclass(frozen=True, eq=False)
class Sensitivity:
    """The derivatives of a solution with respect to one parameter."""

    x: Floats
    multipliers: Floats
    _identity: str

    def value(self, variables: Operand) -> Any:
        if kind_of(variables) is not Variable:
            raise TypeError("Sensitivity.value takes variables")
        return look_up(self.x, variables, self._identity)

    def multiplier(self, constraints: Operand) -> Any:
        if kind_of(constraints) is not Constraint:
            raise TypeError("Sensitivity.multiplier takes constraints")
        return look_up(self.multipliers, constraints, self._identity)


class Covariance(NamedTuple):
    """The uncertainty of a fit. `message` states any guess, or why it does not exist."""

    exists: bool
    message: str
    matrix: Floats
    standard_errors: Floats


@dataclass(frozen=True)
class Conflict:
    """Constraints and bounds that cannot hold together near the point where a solve ended.

    Both lists hold sorted indices, as a handle has in `index`. The set is `minimal` if, for each
    member, the search met all the others, at a point or in the limit.
    """

    constraints: list[int]
    variables: list[int]
    message: str
    minimal: bool
    iterations: int
    seconds: float

    def __str__(self) -> str:
        return self.message
