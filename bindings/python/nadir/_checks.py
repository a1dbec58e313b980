"""Numbers from the user, converted with errors that say which argument is at fault."""

from typing import Any

import numpy as np

from nadir._types import Floats


def as_floats(values: Any, name: str) -> Floats:
    try:
        found = np.asarray(values)
        # NumPy would turn None into NaN, and drop an imaginary part.
        if values is None or found.dtype.kind == "c":
            raise TypeError(f"got {'None' if values is None else 'complex numbers'}")
        return found.astype(float, copy=False)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must consist of real numbers: {error}") from error


def as_number(value: Any, name: str) -> float:
    if isinstance(value, float):
        return value
    found = as_floats(value, name)
    if found.size != 1:
        raise ValueError(f"{name} must be a scalar, and has the shape {found.shape}")
    return float(found.item())


def with_shape(values: Any, shape: tuple[int, ...], name: str) -> Floats:
    """Axes of length 1 may be missing or added."""
    found = as_floats(values, name)
    if found.shape == shape:
        return found
    if np.squeeze(found).shape != tuple(length for length in shape if length != 1):
        raise ValueError(f"{name} has the shape {found.shape}, and must have {shape}")
    return found.reshape(shape)


def spread(values: Any, shape: tuple[int, ...], name: str) -> Floats:
    """Broadcast to the shape, and flattened. NaN is refused."""
    found = as_floats(values, name)
    if np.isnan(found).any():
        raise ValueError(f"{name} holds a NaN")
    try:
        return np.broadcast_to(found, shape).flatten()
    except ValueError:
        raise ValueError(
            f"{name} has the shape {found.shape}, which does not fit {shape}"
        ) from None


def finite(values: Floats, name: str) -> Floats:
    if not np.isfinite(values).all():
        place = np.flatnonzero(~np.isfinite(values))[0]
        raise ValueError(f"entry {place} of {name} is {values.flat[place]}, and must be finite")
    return values


def _filled(bounds: Any, missing: float) -> Any:
    """With `missing` in place of each None."""
    found = np.asarray(missing if bounds is None else bounds)
    if found.dtype != object:
        return found
    return np.reshape([missing if bound is None else bound for bound in found.flat], found.shape)


def bounds_for(lower: Any, upper: Any, shape: tuple[int, ...], name: str) -> tuple[Floats, Floats]:
    """Flat bounds that leave a value for each entry. None is a missing bound."""
    low = spread(_filled(lower, -np.inf), shape, f"the lower bound of {name}")
    high = spread(_filled(upper, np.inf), shape, f"the upper bound of {name}")
    for k in np.flatnonzero((low > high) | (low == np.inf) | (high == -np.inf))[:1]:
        raise ValueError(
            f"the bounds of entry {k} of {name} leave no value: lower {low[k]}, upper {high[k]}"
        )
    return low, high
