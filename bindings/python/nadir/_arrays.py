"""Arrays of formulas, and how NumPy's and SciPy's operations reach them."""

import operator
import sys
from collections.abc import Callable
from typing import Any

import numpy as np
import scipy.sparse
from numpy.typing import NDArray

from nadir import _core
from nadir._core import Condition, Expression, Relation
from nadir._types import Operand
from nadir._ufuncs import ON_ARRAYS, ON_SCALARS, UNARY

_TESTS = (Relation, Condition)
_FORMULAS = (Expression, *_TESTS)
# The functions in which SciPy's sparse matrices, old and new, look at their partner in a product.
_SPARSE_PRODUCTS = ("_mul_dispatch", "_matmul_dispatch")
_COMPARISONS = ("equal", "greater_equal", "less_equal")
# Sums, in which NumPy counts the comparisons that hold.
_COUNTS = (("add", "reduce"), ("add", "accumulate"))


def _built_in(operand: Operand) -> Operand:
    """A scalar of NumPy's would hand each operation with a formula back to the ufunc."""
    return operand.item() if isinstance(operand, np.generic) else operand


def _unmasked(operand: Operand) -> Operand:
    if isinstance(operand, np.ma.MaskedArray) and operand.mask.any():
        raise TypeError("a formula cannot leave out masked entries; use filled() or compressed()")
    return operand


def plain(operand: Operand) -> NDArray[np.object_]:
    """An array of objects that NumPy treats in its own way."""
    return np.asarray(_built_in(_unmasked(operand)), dtype=object)


def from_list(items: list[Any], shape: tuple[int, ...]) -> "Array":
    """Unlike np.array, this does not ask each item whether it is a sequence."""
    return np.fromiter(items, object, len(items)).reshape(shape).view(Array)


def flattened(items: Operand) -> NDArray[np.object_]:
    """As `plain`, but a list whose members differ in shape becomes one flat array."""
    if not isinstance(items, (list, tuple)) or all(isinstance(i, _FORMULAS) for i in items):
        return plain(items)
    parts = list(map(flattened, items))
    if len({part.shape for part in parts}) == 1:
        return np.stack(parts)
    return np.concatenate([part.ravel() for part in parts])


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
    return np.array(_unmasked(formulas), dtype=object).view(Array)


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
    rows = matrix.reshape(1, -1) if matrix.ndim == 1 else matrix
    rows = rows.tocsr() if scipy.sparse.issparse(rows) else scipy.sparse.csr_array(_unmasked(rows))
    places = rows.indptr.astype(np.int64), rows.indices.astype(np.int64)
    numbers = rows.data.astype(float, casting="same_kind")
    products = []
    for column in np.atleast_2d(formulas.T):
        products += _core.multiply(*places, numbers, column.tolist())
    return _dressed(from_list(products, formulas.shape[1:] + matrix.shape[:-1]).T)


def _is_numeric_matrix(operand: Any) -> bool:
    is_dense = isinstance(operand, np.ndarray) and operand.dtype != object and operand.ndim == 2
    return is_dense or scipy.sparse.issparse(operand)


def _matmul(left: Any, right: Any) -> Operand:
    if _is_numeric_matrix(left) and np.ndim(right) <= 2:
        return _matrix_times(left, plain(right))
    if _is_numeric_matrix(right) and np.ndim(left) <= 2:
        return _matrix_times(right.T, plain(left).T).T
    left, right = plain(left), plain(right)
    if left.ndim == 1 and left.shape == right.shape:
        total = _core.sum_of_products(left.tolist(), right.tolist())
        if total is not None:
            return total
    return _dressed(np.matmul(left, right))


def _vecdot(a: Operand, b: Operand, axis: int = -1) -> Operand:
    return (np.moveaxis(array(a), axis, -1) * np.moveaxis(array(b), axis, -1)).sum(axis=-1)


def _as_number(operand: Operand) -> Operand:
    """A comparison counts as 1 where it holds, and as 0 elsewhere."""
    return _core.if_else(operand, 1, 0) if isinstance(operand, _TESTS) else operand


def _shared_labels(operands: tuple[Any, ...]) -> list[Any] | None:
    """pandas would match entries by their labels, whereas formulas go by position."""
    found = [axes for each in operands if isinstance(axes := getattr(each, "axes", None), list)]
    if any(not axes[-1].equals(found[0][-1]) for axes in found[1:]):
        raise TypeError("the labels of two pandas objects differ; align them first")
    return found[0] if found else None


def _call(name: str, operands: list[NDArray[np.object_]]) -> Operand:
    """A ufunc without keywords. Arithmetic and comparisons take whole arrays in one native call."""
    if name == "square":
        name, operands = "power", [*operands, plain(2)]
    if not hasattr(_core.entrywise, name):
        return ON_ARRAYS[name](*operands)
    shape = np.broadcast(*operands).shape
    spread = (a if a.size == 1 or a.shape == shape else np.broadcast_to(a, shape) for a in operands)
    lists = (a.ravel().tolist() for a in spread)
    return from_list(getattr(_core.entrywise, name)(*lists, ON_SCALARS[name]), shape)


def _sum_of_all(terms: NDArray[np.object_], keywords: dict[str, Any]) -> Operand:
    """np.add.reduce without an object for each partial sum. None where that does not apply."""
    axis = keywords.get("axis", 0)
    is_whole = axis is None or (terms.ndim == 1 and axis in (0, -1))
    if not is_whole or keywords.get("keepdims") or keywords.get("where", True) is not True:
        return None
    if "out" in keywords or "initial" in keywords:
        return None
    return _core.sum_of_products(terms.ravel().tolist(), [1])


def _apply(name: str, method: str, inputs: tuple[Any, ...], keywords: dict[str, Any]) -> Operand:
    are_scalars = all(isinstance(operand, (Expression, float, int)) for operand in inputs)
    if are_scalars and method == "__call__" and not keywords:
        return ON_SCALARS[name](*map(_built_in, inputs))
    if name not in _COMPARISONS and any(isinstance(operand, np.matrix) for operand in inputs):
        raise TypeError("np.matrix changes the meaning of * and **; convert it by np.asarray")
    if np.dtype(keywords.pop("dtype", None) or float) not in (float, bool, object):
        raise TypeError("formulas have no other dtype than float64")
    if "out" in keywords:
        if keywords["out"][0].dtype != object:
            raise TypeError("an array of numbers cannot hold formulas; write a = a + b for a += b")
        keywords["out"] = plain(keywords["out"][0])
    operands = list(map(plain, inputs))
    if method in ("at", "reduceat"):
        operands[1] = inputs[1]  # These are indices.
    if (name, method) in _COUNTS and any(isinstance(e, _TESTS) for e in operands[0].flat[:1]):
        operands[0] = plain(elementwise(_as_number, operands[0]))
    total = _sum_of_all(operands[0], keywords) if (name, method) == ("add", "reduce") else None
    if total is not None:
        return total
    if method == "__call__" and not keywords:
        result = _dressed(_call(name, operands))
    else:
        result = _dressed(getattr(ON_ARRAYS[name], method)(*operands, **keywords))
    if method == "__call__" and isinstance(result, Array):
        result.axes = _shared_labels(inputs)
    return result


def _array_ufunc(_: Any, ufunc: np.ufunc, method: str, *inputs: Any, **keywords: Any) -> Operand:
    name = ufunc.__name__
    is_sparse_product = name == "multiply" and any(map(scipy.sparse.isspmatrix, inputs))
    if name not in ON_SCALARS and name not in ("matmul", "vecdot"):
        raise TypeError(f"nadir has no formula for the function {name}")
    try:
        if name == "matmul" or is_sparse_product:
            return _matmul(*inputs, **keywords)
        if name == "vecdot":
            return _vecdot(*inputs, **keywords)
        return _apply(name, method, inputs, keywords)
    except TypeError as error:
        raise TypeError(f"{name}: {error}") from error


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


def _gradient(f: Operand, *spacings: Any, axis: Any = None, edge_order: Any = 1) -> Operand:
    """Each entry weighs three neighbours. NumPy's own gradients of three combs give the weights."""
    formulas = array(f)
    axes = range(formulas.ndim) if axis is None else np.atleast_1d(axis)
    if len(spacings) <= 1:
        spacings = (spacings or (1.0,)) * len(axes)
    slopes = []
    for along, spacing in zip(axes, spacings, strict=True):
        lines = np.moveaxis(formulas, along, -1)
        places, width = np.arange(lines.shape[-1]), min(lines.shape[-1], 3)
        combs = 1.0 * (places % 3 == np.arange(3)[:, None])
        weights = np.gradient(combs, spacing, axis=1, edge_order=edge_order)
        neighbours = np.clip(places - 1, 0, places.size - width) + np.arange(width)[:, None]
        terms = weights[neighbours % 3, places] * lines[..., neighbours]
        slopes.append(np.moveaxis(terms.sum(axis=-2), -1, along))
    return slopes[0] if len(slopes) == 1 else tuple(slopes)


def _dot(a: Operand, b: Operand, out: None = None) -> Operand:
    if out is not None:
        raise TypeError("formulas take no argument out here")
    if {np.ndim(a), np.ndim(b)} <= {1, 2}:
        return _matmul(a, b)
    return _dressed(np.dot(plain(a), plain(b)))


# NumPy's own forms of these would ask for a truth or a number, or multiply by each 0.
_REPLACED: dict[Any, Callable[..., Operand]] = {
    np.dot: _dot,
    np.gradient: _gradient,
    np.interp: _interp,
    np.linalg.norm: _norm,
    np.select: _select,
    np.where: if_else,
}


def _array_function(_: Any, func: Any, types: Any, args: Any, kwargs: Any) -> Operand:
    try:
        if func in _REPLACED:
            return _REPLACED[func](*args, **kwargs)
        return _dressed(np.empty(0).__array_function__(func, [np.ndarray], args, kwargs))
    except TypeError as error:
        raise TypeError(f"{func.__name__}: {error}") from error


class Array(np.ndarray[Any, np.dtype[np.object_]]):
    """A NumPy array of formulas, comparisons or constraints. Its comparisons stay formulas."""

    # Above those of sparse and masked arrays, which would otherwise take the operation over.
    __array_priority__ = 20.0
    __array_ufunc__ = _array_ufunc
    __array_function__ = _array_function
    # The labels of the pandas object that it was computed from, if any.
    axes: list[Any] | None = None

    @property
    def ndim(self) -> int:
        """SciPy's sparse matrices leave a product to their partner only if that has no axes."""
        asker = sys._getframe(1).f_code.co_name
        return 0 if asker in _SPARSE_PRODUCTS and self.dtype == object else len(self.shape)

    def __bool__(self) -> bool:
        return all(map(bool, self.flat)) if self.dtype == object else super().__bool__()


def _arithmetic_of_tests(operation: Callable[[Any, Any], Any], is_reflected: bool) -> Any:
    def method(test: Any, other: Any) -> Any:
        # For NumPy, True + True is True. For Python it is 2.
        if operation is not operator.mul and isinstance(other, (*_TESTS, bool, np.bool_)):
            return NotImplemented
        pair = _as_number(test), _as_number(other)
        return operation(*(reversed(pair) if is_reflected else pair))

    return method


def _connect() -> None:
    """Lets NumPy's functions take single formulas, and arithmetic take comparisons."""
    for kind in _FORMULAS:
        for name in ("__array_priority__", "__array_ufunc__", "__array_function__"):
            setattr(kind, name, getattr(Array, name))
    # On a plain array of objects, np.sin calls the method sin of each element.
    for name, function in UNARY.items():
        setattr(Expression, name, lambda self, function=function: function(self))
    for test in _TESTS:
        for operation in (operator.add, operator.sub, operator.mul, operator.truediv):
            setattr(test, f"__{operation.__name__}__", _arithmetic_of_tests(operation, False))
            setattr(test, f"__r{operation.__name__}__", _arithmetic_of_tests(operation, True))


_connect()
