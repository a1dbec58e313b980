"""Noticing that objects have been written to."""

import collections
import operator
import pickle
from collections.abc import Iterator, Mapping
from types import MemberDescriptorType
from typing import Any

import numpy as np

from nadir._core import Condition, Expression, Relation


class Slots(Mapping[str, Any]):
    """The attributes of an object that has __slots__, as `vars` shows those of others."""

    def __init__(self, instance: Any) -> None:
        self._instance = instance
        members = [member for kind in type(instance).__mro__ for member in vars(kind).values()]
        self._names = [each.__name__ for each in members if isinstance(each, MemberDescriptorType)]

    def __getitem__(self, name: str) -> Any:
        if name not in self._names:
            raise KeyError(name)
        return getattr(self._instance, name, None)

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)


def members_of(container: Any) -> list[Any]:
    """Of a mapping, the keys and then the values."""
    return [*container, *container.values()] if hasattr(container, "keys") else list(container)


def _differ(now: list[Any], then: list[Any]) -> bool:
    return len(now) != len(then) or not all(map(operator.is_, now, then))


def _fingerprint(data: Any) -> int:
    return hash(data.tobytes() if type(data) is np.ndarray else pickle.dumps(data))


def _holds_formula(thing: Any) -> bool:
    if isinstance(thing, np.ndarray):
        return bool(thing.dtype == object)
    if isinstance(thing, tuple):
        return any(map(_holds_formula, thing))
    return isinstance(thing, (Expression, Relation, Condition))


class Watch:
    """Containers with the members that they had, and arrays and tables with their fingerprints."""

    def __init__(self) -> None:
        self._containers: list[tuple[str, Any, list[Any]]] = []
        self._data: list[tuple[str, Any, int]] = []

    def add_container(self, container: Any, name: str) -> None:
        self._containers.append((name, container, members_of(container)))

    def add_data(self, data: Any, name: str) -> None:
        self._data.append((name, data, _fingerprint(data)))

    def changed(self) -> str | None:
        """The name of something that has been written to since it was added."""
        for name, container, members in self._containers:
            if _differ(members_of(container), members):
                return name
        return next((name for name, data, mark in self._data if _fingerprint(data) != mark), None)

    def remove_formulas(self) -> None:
        """A container that a formula has got into gets its old members back."""
        for _, container, members in self._containers:
            now = members_of(container)
            if not _differ(now, members) or not any(map(_holds_formula, now)):
                continue
            if isinstance(container, dict):
                keys = len(members) // 2
                container.clear()
                dict.update(container, zip(members[:keys], members[keys:], strict=True))
            elif isinstance(container, (list, collections.deque)):
                container.clear()
                container.extend(members)
