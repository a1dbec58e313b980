"""All that a function can reach outside itself.

A trace calls a function with formulas in place of numbers. That is harmless only if the function
leaves nothing behind. So its code is followed to every object that it names. Each must be of a kind
that is known to have no effects, and those that could be written to are watched.
"""

import builtins
import collections
import dis
import enum
import functools
import numbers
import operator
import sys
from collections.abc import Iterable
from types import BuiltinMethodType, CellType, CodeType, FunctionType, MethodType, ModuleType
from typing import Any, NamedTuple

import numpy as np

from nadir._watch import Attributes, Watch, members_of


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


_CONSTANTS = (numbers.Number, np.generic, np.dtype, str, bytes, range, slice, enum.Enum)
_CONTAINERS = (tuple, frozenset, dict, list, set, collections.deque)
# The parts of classes that only fetch a field or call a built-in method.
_DESCRIPTORS = ("_tuplegetter", "getset_descriptor", "member_descriptor", "wrapper_descriptor")
_PURE_BUILTINS = _words(
    """abs all any bool complex dict divmod enumerate filter float frozenset hasattr hash int
    isinstance iter len list map max min next object pow range reversed round set slice sorted str
    sum super tuple type zip"""
)
# Packages whose functions compute and do nothing else, but for the parts and names below.
_PURE_PACKAGES = _words(
    """_functools _operator abc cmath collections copy dataclasses functools itertools math nadir
    numpy operator pandas scipy types typing"""
)
_IMPURE_NAMES = _words(
    """attrgetter ctypes ctypeslib datasets dump hist io memmap methodcaller plot qmc random rvs
    sample save save_npz savetxt savez savez_compressed set_option set_printoptions seterr
    setbufsize testing to_clipboard to_csv to_excel to_feather to_hdf to_html to_json to_latex
    to_markdown to_parquet to_pickle to_sql to_stata to_string to_xml tofile"""
)
# The packages whose objects are plain data, so that a pickle shows any change in them.
_DATA_PACKAGES = ("numpy", "pandas", "scipy.sparse")
# Python calls these without the code naming them.
_UNNAMED_METHODS = frozenset(
    f"__{side}{word}__"
    for side in ("", "r")
    for word in _words(
        """array array_ufunc bool call del delattr enter exit float get getattr getattribute hash
        init iter len missing new next post_init set setattr"""
    )
    | {name.rstrip("_") for name in operator.__all__}
)
# A function that reaches more is a program, and is not worth following.
_MOST_FUNCTIONS = 200


class EffectError(Exception):
    """Names something through which a function may act on the world outside it."""


class _Names(NamedTuple):
    """What some code, and the code that is nested in it, refers to."""

    globals: frozenset[str]
    attributes: frozenset[str]
    imports: frozenset[str]
    assigned: frozenset[str]  # The variables of outer scopes among those that it assigns to.


@functools.lru_cache(maxsize=1024)
def _read(code: CodeType) -> _Names:
    used = collections.defaultdict(set)
    for instruction in dis.get_instructions(code):
        if isinstance(instruction.argval, str):
            used[instruction.opname].add(instruction.argval)
    read = used["LOAD_GLOBAL"] | used["LOAD_NAME"]
    attributes = used["IMPORT_FROM"].union(used["LOAD_METHOD"], used["LOAD_SUPER_ATTR"])
    attributes |= used["LOAD_ATTR"] | used["STORE_ATTR"]
    imports = used["IMPORT_NAME"]
    assigned = used["STORE_GLOBAL"] | used["DELETE_GLOBAL"] | used["STORE_DEREF"]
    for inner in (_read(each) for each in code.co_consts if isinstance(each, CodeType)):
        for ours, theirs in zip((read, attributes, imports, assigned), inner, strict=True):
            ours |= theirs
    assigned -= set(code.co_cellvars)
    return _Names(*map(frozenset, (read, attributes, imports, assigned)))


def _is_pure_package(module: str) -> bool:
    parts = module.split(".")
    return parts[0] in _PURE_PACKAGES and _IMPURE_NAMES.isdisjoint(parts)


def _is_users(module: str) -> bool:
    package = module.partition(".")[0]
    return package == "__main__" or not (
        package in _PURE_PACKAGES or package in sys.stdlib_module_names
    )


def _is_pure_callable(thing: Any) -> bool:
    """Whether it is a function or a class of a library, and only computes."""
    word = getattr(thing, "__name__", "")
    if isinstance(thing, np.ufunc):
        return not word.endswith("(vectorized)")
    module = getattr(thing, "__module__", None) or type(thing).__module__
    if module == "builtins":
        return word in _PURE_BUILTINS or (isinstance(thing, type) and issubclass(thing, Exception))
    # A function that a library makes on the spot, or an object of its, may wrap the user's code.
    is_plain = word and "<locals>" not in getattr(thing, "__qualname__", "")
    is_known = is_plain or (not word and module.startswith(("nadir", "scipy.stats")))
    return callable(thing) and is_known and _is_pure_package(module) and word not in _IMPURE_NAMES


def _wrapped_by(thing: Any) -> list[Any]:
    """What a mere wrapper calls or refers to."""
    if isinstance(thing, functools.partial):
        return [thing.func, thing.args, thing.keywords]
    if isinstance(thing, MethodType):
        return [thing.__func__, thing.__self__]
    if isinstance(thing, BuiltinMethodType) and not isinstance(thing.__self__, ModuleType | None):
        return [thing.__self__]
    if isinstance(thing, (staticmethod, classmethod)):
        return [thing.__func__]
    if isinstance(thing, property):
        return [thing.fget, thing.fset]
    if isinstance(thing, functools.cached_property):
        return [thing.func]
    return [thing.pyfunc] if isinstance(thing, np.vectorize) else []


def _content(cell: CellType) -> Any:
    try:
        return cell.cell_contents
    except ValueError:  # The variable has no value yet.
        return None


def watch_reach(roots: Iterable[Any]) -> Watch:
    """Watches all that functions and their arguments reach. Raises EffectError if it cannot."""
    return _Walk(roots).watch


class _Walk:
    def __init__(self, roots: Iterable[Any]) -> None:
        self.watch = Watch()
        self._seen: dict[int, Any] = {}
        self._waiting: list[tuple[Any, str]] = [(each, "an object") for each in roots]
        self._attributes: set[str] = set()
        self._functions = 0
        # The namespaces of objects, classes and modules. Only what the code names is followed.
        self._namespaces: list[Any] = []
        while self._waiting:
            self._visit(*self._waiting.pop())
        for word in sorted(self._attributes & _IMPURE_NAMES):
            if not any(word in namespace for namespace in self._namespaces):
                raise EffectError(f"it uses {word}")

    def _visit(self, thing: Any, name: str) -> None:
        kind = type(thing)
        if (
            id(thing) in self._seen
            or thing is None
            or thing is NotImplemented
            or isinstance(thing, _CONSTANTS)
            or kind.__name__ in _DESCRIPTORS
        ):
            return
        self._seen[id(thing)] = thing
        if isinstance(thing, ModuleType):
            self._visit_module(thing, name)
        elif isinstance(thing, _CONTAINERS):
            self._visit_container(thing, name)
        elif parts := _wrapped_by(thing):
            self._waiting += [(part, name) for part in parts]
        elif kind is FunctionType or isinstance(thing, type):
            self._visit_definition(thing, name)
        elif _is_users(kind.__module__) or kind.__name__ == "SimpleNamespace":
            self._visit_instance(thing, name)
        elif not _is_pure_callable(thing):
            self._visit_data(thing, name)

    def _visit_module(self, module: ModuleType, name: str) -> None:
        if _is_users(module.__name__):
            self._add_namespace(vars(module), name)
        elif not _is_pure_package(module.__name__):
            raise EffectError(f"it uses {module.__name__}")

    def _visit_container(self, container: Any, name: str) -> None:
        members = members_of(container)
        if not isinstance(container, (tuple, frozenset)):
            self.watch.add_container(container, name)
        if not set(map(type, members)) <= {float, int, str, np.float64}:
            self._waiting += [(member, name) for member in members]
        if _is_users(type(container).__module__):
            self._visit_instance(container, name)

    def _visit_definition(self, definition: Any, name: str) -> None:
        """A function or a class. A function's own globals tell where it truly comes from."""
        is_class = isinstance(definition, type)
        module = definition.__module__ if is_class else definition.__globals__.get("__name__")
        if not _is_users(module or "__main__"):
            if not _is_pure_callable(definition):
                raise EffectError(f"it uses {name}")
        elif is_class:
            self._waiting += [(base, name) for base in definition.__bases__]
            self._add_namespace(Attributes(definition), name)
        else:
            self._visit_code(definition, name)

    def _visit_code(self, function: FunctionType, name: str) -> None:
        names = _read(function.__code__)
        self._functions += 1
        if self._functions > _MOST_FUNCTIONS:
            raise EffectError(f"it reaches more than {_MOST_FUNCTIONS} functions")
        for word in sorted(names.assigned):
            raise EffectError(f"it assigns to {word}")
        for word in sorted(filter(lambda module: not _is_pure_package(module), names.imports)):
            raise EffectError(f"it imports {word}")
        scope = collections.ChainMap(function.__globals__, vars(builtins))
        self._waiting += [(scope.get(word), word) for word in sorted(names.globals)]
        cells = zip(function.__code__.co_freevars, function.__closure__ or (), strict=True)
        self._waiting += [(_content(cell), word) for word, cell in cells]
        defaults = function.__defaults__, function.__kwdefaults__
        self._waiting += [(each, f"a default argument of {name}") for each in defaults]
        if new := names.attributes - self._attributes:
            self._attributes |= new
            for namespace in self._namespaces:
                self._follow(namespace, new)
        self._add_namespace(vars(function), name)

    def _visit_instance(self, instance: Any, name: str) -> None:
        kind = type(instance)
        has_dictionary = hasattr(instance, "__dict__")
        if not has_dictionary and not hasattr(kind, "__slots__"):
            raise EffectError(f"it uses {name}, which is compiled code")
        self._waiting.append((kind, name))
        self._add_namespace(vars(instance) if has_dictionary else {}, name)
        if hasattr(kind, "__slots__") and not isinstance(instance, tuple):
            self._add_namespace(Attributes(instance), name)

    def _visit_data(self, data: Any, name: str) -> None:
        kind = type(data)
        is_known = kind.__module__.startswith(_DATA_PACKAGES) and _is_pure_package(kind.__module__)
        if not is_known or kind is np.memmap:
            raise EffectError(
                f"it uses {name}" + ("" if callable(data) else f", a {kind.__name__}")
            )
        if isinstance(data, np.ndarray) and data.dtype == object:
            raise EffectError(f"it uses {name}, which is an array of objects")
        self.watch.add_data(data, name)

    def _add_namespace(self, namespace: Any, name: str) -> None:
        self.watch.add_container(namespace, name)
        self._namespaces.append(namespace)
        self._follow(namespace, self._attributes | _UNNAMED_METHODS)

    def _follow(self, namespace: Any, words: Iterable[str]) -> None:
        self._waiting += [(namespace[word], word) for word in sorted(namespace.keys() & words)]
