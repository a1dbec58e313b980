"""Arrays of formulas, and how NumPy's and SciPy's operations reach them."""

from collections.abc import Callable
from typing import Any

import numpy as np
import scipy.sparse
from numpy.typing import NDArray

from nadir import _core
from nadir._core import Condition, Expression, Relation
from nadir._types import Operand
from nadir._ufuncs import ON_ARRAYS, ON_SCALARS, UNARY

_FORMULAS = (Expression, Relation, Condition)


def _built_in(operand: Operand) -> Operand:
    """A scalar of NumPy's would hand each operation with a formula back to the ufunc."""
    return operand.item() if isinstance(operand, np.generic) else operand


def plain(operand: Operand) -> NDArray[np.object_]:
    """An array of objects that NumPy treats in its own way."""
    return np.asarray(_built_in(operand), dtype=object)


def _dressed(value: Any) -> Any:
    """The arrays of objects in a result of NumPy's as Arrays, and no others."""
    if isinstance(value, np.ndarray) and value.dtype == object:
        return value.view(Array) if value.ndim else value.item()
    if isinstance(value, Array):
        return np.asarray(value)
    if type(value) in (list, tuple):
        return type(value)(map(_dressed, value))
    return value


def elementwise(function: Callable[..., Operand], *operands: Operand) -> Operand:
    """Applies a function of single formulas, with broadcasting."""
    return _dressed(np.frompyfunc(function, len(operands), 1)(*map(plain, operands)))


def array(formulas: Operand) -> "Array":
    """An Array from formulas and numbers, or from nested lists of them."""
    return np.array(formulas, dtype=object).view(Array)


def if_else(condition: Operand, then: Operand, otherwise: Operand) -> Operand:
    """Chooses a branch at each evaluation. The branch that is not taken may be undefined."""
    return elementwise(_core.if_else, condition, then, otherwise)


def between(lower: Operand, formula: Operand, upper: Operand) -> Operand:
    """The constraint lower <= formula <= upper. The ends are numbers or formulas in parameters."""
    return elementwise(_core.between, lower, formula, upper)


def _matrix_times(matrix: Any, formulas: NDArray[np.object_]) -> Operand:
    """The product of numbers, dense or sparse, and formulas. It costs nothing for a 0."""
    if formulas.ndim not in (1, 2) or matrix.shape[-1] != formulas.shape[0]:
        raise ValueError(f"the shapes {matrix.shape} and {formulas.shape} do not fit in a product")
    rows = scipy.sparse.csr_array(matrix.reshape(1, -1) if matrix.ndim == 1 else matrix)
    parts = rows.indptr, rows.indices, rows.data.astype(float, casting="same_kind")
    columns = [_core.multiply(*parts, list(column)) for column in np.atleast_2d(formulas.T)]
    return _dressed(plain(columns).T.reshape(matrix.shape[:-1] + formulas.shape[1:]))


def _is_numeric_matrix(operand: Any) -> bool:
    is_dense = isinstance(operand, np.ndarray) and operand.dtype != object and operand.ndim == 2
    return is_dense or scipy.sparse.issparse(operand)


def _matmul(left: Any, right: Any) -> Operand:
    if _is_numeric_matrix(left) and np.ndim(right) <= 2:
        return _matrix_times(left, plain(right))
    if _is_numeric_matrix(right) and np.ndim(left) <= 2:
        return _matrix_times(right.T, plain(left).T).T
    return _dressed(np.matmul(plain(left), plain(right)))


def _array_ufunc(_: Any, ufunc: np.ufunc, method: str, *inputs: Any, **keywords: Any) -> Operand:
    name = ufunc.__name__
    if name == "matmul" and not keywords:
        return _matmul(*inputs)
    if name not in ON_SCALARS:
        raise TypeError(f"nadir has no formula for the function {name}")
    are_scalars = all(isinstance(operand, (Expression, float, int)) for operand in inputs)
    if are_scalars and method == "__call__" and not keywords:
        return ON_SCALARS[name](*map(_built_in, inputs))
    keywords.pop("dtype", None)
    if "out" in keywords:
        if keywords["out"][0].dtype != object:
            raise TypeError("an array of numbers cannot hold formulas; write a = a + b for a += b")
        keywords["out"] = plain(keywords["out"][0])
    operands = list(map(plain, inputs))
    if method in ("at", "reduceat"):
        operands[1] = inputs[1]  # These are indices.
    return _dressed(getattr(ON_ARRAYS[name], method)(*operands, **keywords))


def _norm(x: Operand, ord: Any = None, axis: Any = None, keepdims: bool = False) -> Operand:
    x = array(x)
    of_matrix = x.ndim > 1 and not isinstance(axis, int)
    if ord in (None, "fro") or (ord == 2 and not of_matrix):
        return np.sqrt((x**2).sum(axis, keepdims=keepdims))
    if of_matrix or not ord >= 1:
        raise TypeError(f"nadir has no formula for this norm of order {ord}")
    if ord == np.inf:
        return np.max(abs(x), axis, keepdims=keepdims)
    return (abs(x) ** ord).sum(axis, keepdims=keepdims) ** (1 / ord)


def _interp(x: Operand, xp: Any, fp: Any) -> Operand:
    knots, values = np.asarray(xp, dtype=float), np.asarray(fp, dtype=float)
    within = np.clip(array(x), knots[0], knots[-1])
    return elementwise(lambda a: _core.piecewise_linear(a, knots, values), within)


def _select(condlist: Any, choicelist: Any, default: Operand = 0) -> Operand:
    for condition, choice in reversed(list(zip(condlist, choicelist, strict=True))):
        default = if_else(condition, choice, default)
    return default


def _dot(a: Operand, b: Operand) -> Operand:
    if {np.ndim(a), np.ndim(b)} <= {1, 2}:
        return _matmul(a, b)
    return _dressed(np.dot(plain(a), plain(b)))


# NumPy's own forms of these would ask a comparison for its truth, or multiply by each 0.
_REPLACED: dict[Any, Callable[..., Operand]] = {
    np.dot: _dot,
    np.interp: _interp,
    np.linalg.norm: _norm,
    np.select: _select,
    np.where: if_else,
}


def _array_function(_: Any, func: Any, types: Any, args: Any, kwargs: Any) -> Operand:
    if func in _REPLACED:
        return _REPLACED[func](*args, **kwargs)
    return _dressed(np.empty(0).__array_function__(func, [np.ndarray], args, kwargs))


class Array(np.ndarray[Any, np.dtype[np.object_]]):
    """A NumPy array of formulas, comparisons or constraints. Its comparisons stay formulas."""

    # Above that of a sparse matrix, to which NumPy would otherwise leave `formulas @ matrix`.
    __array_priority__ = 20.0
    __array_ufunc__ = _array_ufunc
    __array_function__ = _array_function

    def __bool__(self) -> bool:
        return all(map(bool, self.flat)) if self.dtype == object else super().__bool__()


def _accept_formulas(sparse_class: type, operator: str) -> None:
    """SciPy's product fails on an array of objects, and never asks that array. So it is wrapped."""
    original = getattr(sparse_class, operator)

    def product(matrix: Any, other: Any) -> Any:
        if isinstance(other, Array) and other.dtype == object:
            return _matrix_times(matrix, plain(other))
        return original(matrix, other)

    setattr(sparse_class, operator, product)


def _connect() -> None:
    """Lets NumPy's functions take single formulas, and SciPy's sparse matrices take Arrays."""
    hooks = {"__array_ufunc__": _array_ufunc, "__array_function__": _array_function}
    for kind in _FORMULAS:
        for name, hook in hooks.items():
            setattr(kind, name, hook)
    # On a plain array of objects, np.sin calls the method sin of each element.
    for name, function in UNARY.items():
        setattr(Expression, name, lambda self, function=function: function(self))
    for layout in ("bsr", "coo", "csc", "csr", "dia", "dok", "lil"):
        _accept_formulas(getattr(scipy.sparse, f"{layout}_array"), "__matmul__")
        _accept_formulas(getattr(scipy.sparse, f"{layout}_matrix"), "__matmul__")
        _accept_formulas(getattr(scipy.sparse, f"{layout}_matrix"), "__mul__")


_connect()
