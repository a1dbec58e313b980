"""Models, written in Python or read from an .nl file."""

import copy
import math
import operator
import os
import uuid
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from nadir import _core
from nadir._arrays import Array, array, flattened, from_list, plain
from nadir._checks import as_floats, bounds_for, finite, spread
from nadir._core import Expression, Parameter, Relation, Variable
from nadir._handles import Constraint, constraints_at, indices_of, kind_of
from nadir._pandas import admit_pandas
from nadir._types import Operand

# The solver counts with 32 bits.
_MOST_VARIABLES = 2**31 - 1


def _single(objective: Operand) -> Operand:
    formulas = plain(objective)
    if formulas.size != 1:
        raise ValueError(f"the objective must be one formula, and has the shape {formulas.shape}")
    return formulas.item()


class Model:
    """Variables, parameters, an objective and constraints.

    Every method that takes a variable, a parameter or a constraint takes an array of them too, and
    broadcasts its numbers to that shape.
    """

    def __init__(self) -> None:
        self._recording = _core.Recording(uuid.uuid4().hex)

    def __copy__(self) -> "Model":
        return copy.deepcopy(self)

    def __repr__(self) -> str:
        variables, constraints, parameters = self._recording.sizes()
        return f"<Model: {variables} variables, {constraints} constraints, {parameters} parameters>"

    def variable(
        self,
        *,
        lower: float | None = None,
        upper: float | None = None,
        start: float = 0,
        name: str = "",
    ) -> Variable:
        admit_pandas()
        return self._add_variables((), lower, upper, start, name)[0]

    def variables(
        self,
        shape: int | Sequence[int],
        *,
        lower: ArrayLike | None = None,
        upper: ArrayLike | None = None,
        start: ArrayLike = 0,
        name: str = "",
    ) -> Array:
        """An array of variables. The name "u" becomes "u[0]", "u[1]", ..., counted row by row."""
        admit_pandas()
        lengths = tuple(map(operator.index, np.atleast_1d(shape)))
        if min(lengths, default=0) < 0 or math.prod(lengths) > _MOST_VARIABLES:
            raise ValueError(f"an array of variables cannot have the shape {shape}")
        return from_list(self._add_variables(lengths, lower, upper, start, name), lengths)

    def _add_variables(
        self, shape: tuple[int, ...], lower: Any, upper: Any, start: Any, name: str
    ) -> list[Variable]:
        # All is checked first, so that a refusal leaves the model as it was.
        label = name or "the variables"
        bounds = bounds_for(lower, upper, shape, label)
        starts = finite(spread(start, shape, f"the start of {label}"), f"the start of {label}")
        first = self._recording.sizes()[0]
        variables = self._recording.add_variables(starts.size if shape else None, name)
        indices = np.arange(first, first + starts.size)
        self._recording.set_variable_bounds(indices, *bounds)
        self._recording.set_starts(indices, starts)
        return variables

    def parameter(self, value: float, name: str = "") -> Parameter:
        """A number that may change between solves."""
        return self._recording.add_parameter(value, name)

    def parameters(self, values: ArrayLike, name: str = "") -> Array:
        """An array of parameters, in the shape of their values."""
        numbers = finite(as_floats(values, name or "values"), name or "values")
        parameters = [
            self.parameter(value, name and f"{name}[{k}]") for k, value in enumerate(numbers.flat)
        ]
        return from_list(parameters, numbers.shape)

    def minimize(self, objective: Operand) -> None:
        """Replaces the objective, which is 0 at first."""
        self._recording.minimize(_single(objective))

    def maximize(self, objective: Operand) -> None:
        self._recording.maximize(_single(objective))

    def subject_to(self, relations: Operand, name: str = "") -> Any:
        """Returns a Constraint for one comparison, and an Array of them for an array or a list."""
        identity = self._recording.identity
        if isinstance(relations, Relation):
            return Constraint(self._recording.add_constraints([relations], name, False), identity)
        rows = flattened(list(relations) if isinstance(relations, Iterator) else relations)
        first = self._recording.add_constraints(rows.ravel().tolist(), name, True)
        return from_list(constraints_at(range(first, first + rows.size), identity), rows.shape)

    def subject_to_complementary(self, a: Operand, b: Operand, name: str = "") -> Array:
        """Both are at least 0, and one of them is 0. Arrays are broadcast and paired by entry.

        Returns the constraints a >= 0, b >= 0 and a * b <= 0, along a last axis of length 3.
        """
        first, second = map(array, np.broadcast_arrays(plain(a), plain(b)))
        rows = [first >= 0, second >= 0, first * second <= 0]
        constraints: Array = self.subject_to(np.stack([plain(row) for row in rows], axis=-1), name)
        return constraints

    # The next solve sees the changes below, also through a Solver that was made earlier.

    def set(self, parameters: Operand, values: ArrayLike) -> None:
        indices = indices_of(parameters, Parameter, self._recording.identity)
        numbers = finite(spread(values, indices.shape, "the value"), "the value")
        self._recording.set_parameters(indices.ravel(), numbers)

    def set_start(self, variables: Operand, values: ArrayLike) -> None:
        indices = indices_of(variables, Variable, self._recording.identity)
        numbers = finite(spread(values, indices.shape, "the start"), "the start")
        self._recording.set_starts(indices.ravel(), numbers)

    def set_bounds(
        self, items: Operand, lower: ArrayLike | None = None, upper: ArrayLike | None = None
    ) -> None:
        """Replaces both bounds of variables or of constraints. None is a missing bound."""
        kind, recording = kind_of(items), self._recording
        indices = indices_of(items, kind, recording.identity)
        change = (
            recording.set_variable_bounds if kind is Variable else recording.set_constraint_bounds
        )
        change(indices.ravel(), *bounds_for(lower, upper, indices.shape, "the items"))

    def set_scaling(self, items: Operand, factors: ArrayLike) -> None:
        """Positive factors of variables or of constraints, for the option scaling="user"."""
        kind, recording = kind_of(items), self._recording
        indices = indices_of(items, kind, recording.identity)
        change = (
            recording.set_variable_scaling if kind is Variable else recording.set_constraint_scaling
        )
        change(indices.ravel(), spread(factors, indices.shape, "the factor"))

    def set_objective_scaling(self, factor: float) -> None:
        self._recording.set_objective_scaling(factor)


@dataclass(frozen=True, eq=False)
class NlFile:
    """The model of an .nl file, with its parts in the file's order."""

    model: Model
    variables: Array
    constraints: Array
    objective: Expression


def read_nl(path: str | os.PathLike[str], *, relax_integers: bool = False) -> NlFile:
    """Reads what Pyomo, JuMP or AMPL wrote. Raises ValueError for a damaged or unsuitable file."""
    name = os.fspath(path)
    if not os.path.exists(f"{name}.nl"):
        open(name, "rb").close()  # For the OSError that Python's own readers raise.
    model = Model()
    identity = model._recording.identity
    model._recording, variables, rows, objective = _core.read_nl(name, relax_integers, identity)
    constraints = array([Constraint(row, identity) for row in range(rows)])
    return NlFile(model, array(variables), constraints, objective)
