"""Noticing that objects have been written to, and taking that back."""

import operator
import pickle
from collections.abc import Iterator, Mapping, MutableMapping
from types import MemberDescriptorType
from typing import Any

import numpy as np


class Attributes(MutableMapping[str, Any]):
    """Those of a class or in an object's __slots__, as `vars` shows those of other objects."""

    def __init__(self, owner: Any) -> None:
        self._owner = owner
        self._root: Any = type if isinstance(owner, type) else object

    def _current(self) -> Mapping[str, Any]:
        if self._root is type:
            return dict(vars(self._owner))
        members = [member for kind in type(self._owner).__mro__ for member in vars(kind).values()]
        names = [each.__name__ for each in members if isinstance(each, MemberDescriptorType)]
        return {name: getattr(self._owner, name, None) for name in names}

    def __getitem__(self, name: str) -> Any:
        return self._current()[name]

    def __setitem__(self, name: str, value: Any) -> None:
        self._root.__setattr__(self._owner, name, value)

    def __delitem__(self, name: str) -> None:
        self._root.__delattr__(self._owner, name)

    def __iter__(self) -> Iterator[str]:
        return iter(self._current())

    def __len__(self) -> int:
        return len(self._current())


def members_of(container: Any) -> list[Any]:
    """Of a mapping, the keys and then the values."""
    return [*container, *container.values()] if hasattr(container, "keys") else list(container)


def _differ(now: list[Any], then: list[Any]) -> bool:
    return len(now) != len(then) or not all(map(operator.is_, now, then))


def _bytes_of(data: Any) -> bytes:
    return data.tobytes() if type(data) is np.ndarray else pickle.dumps(data)


def _refill(container: Any, members: list[Any]) -> None:
    if not hasattr(container, "keys"):
        container.clear()
        (container.update if isinstance(container, set) else container.extend)(members)
        return
    old = dict(zip(members[: len(members) // 2], members[len(members) // 2 :], strict=True))
    for key in container.keys() - old.keys():
        del container[key]
    for key, value in old.items():
        if key not in container or container[key] is not value:
            container[key] = value


class Watch:
    """Containers with the members that they had, and arrays and tables with their bytes."""

    def __init__(self) -> None:
        self._containers: list[tuple[str, Any, list[Any]]] = []
        self._data: list[tuple[str, Any, bytes]] = []

    def add_container(self, container: Any, name: str) -> None:
        self._containers.append((name, container, members_of(container)))

    def add_data(self, data: Any, name: str) -> None:
        self._data.append((name, data, _bytes_of(data)))

    def changed(self) -> str | None:
        """The name of something that has been written to since it was added."""
        for name, container, members in self._containers:
            if _differ(members_of(container), members):
                return name
        return next((name for name, data, old in self._data if _bytes_of(data) != old), None)

    def restore(self) -> None:
        """Containers and plain arrays get back what they held."""
        for _, container, members in self._containers:
            if _differ(members_of(container), members):
                _refill(container, members)
        for _, data, old in self._data:
            if type(data) is np.ndarray and data.tobytes() != old:
                data.flat[:] = np.frombuffer(old, data.dtype)
