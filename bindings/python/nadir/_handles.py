"""Variables, parameters and constraints as indices into their model, and how they pickle."""

import copyreg
from dataclasses import dataclass
from typing import Any

import numpy as np

from nadir._arrays import plain
from nadir._core import Compound, Parameter, Recording, Variable
from nadir._types import Floats, Indices, Operand


@dataclass(frozen=True, slots=True)
class Constraint:
    """One row of a model."""

    index: int
    _identity: str

    def __repr__(self) -> str:
        return f"<constraint {self.index}>"


def constraints_at(indices: range, identity: str) -> list[Constraint]:
    """Fills the slots directly, since the __init__ of a frozen class is several times as slow."""
    handles = [object.__new__(Constraint) for _ in indices]
    for name, values in (("index", indices), ("_identity", [identity] * len(indices))):
        list(map(vars(Constraint)[name].__set__, handles, values))
    return handles


def kind_of(handles: Operand) -> type:
    """Constraint for constraints, and Variable for anything else."""
    items = plain(handles)
    return Constraint if items.size and isinstance(items.flat[0], Constraint) else Variable


def indices_of(handles: Operand, kind: Any, identity: str) -> Indices:
    """In the shape of `handles`, which must be of this kind and of the model with this identity."""
    items = plain(handles)
    indices = []
    for item in items.ravel().tolist():
        if (found := type(item)) is not kind:
            raise TypeError(f"expected a {kind.__name__}, not {found.__name__}")
        owner = item._identity if kind is Constraint else item._recording.identity
        if owner != identity:
            raise ValueError(f"{item!r} belongs to another model")
        indices.append(item.index)
    return np.array(indices, dtype=np.int64).reshape(items.shape)


def look_up(values: Floats, handles: Operand, identity: str) -> Any:
    """The entries of `values` for variables or constraints: a float for one, or else an array."""
    indices = indices_of(handles, kind_of(handles), identity)
    if indices.size and indices.max() >= values.size:
        raise ValueError(f"{plain(handles).flat[indices.argmax()]!r} was added after the solve")
    return values[indices] if indices.ndim else float(values[indices])


def _restore(recording: Recording, method: str, *place: float) -> Any:
    return getattr(recording, method)(*place)


# A formula takes its model along. Pickle writes that once for all the formulas of one call.
copyreg.pickle(Compound, lambda a: (_restore, (a._recording, "term_at", *a._place)))
copyreg.pickle(Variable, lambda a: (_restore, (a._recording, "variable_at", a.index)))
copyreg.pickle(Parameter, lambda a: (_restore, (a._recording, "parameter_at", a.index)))
