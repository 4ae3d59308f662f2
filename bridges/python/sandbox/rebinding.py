"""The rule "rerun": points what older code still holds at the functions and classes of a module's new version."""

import enum
import weakref
from collections.abc import Iterator
from types import CellType, FunctionType
from typing import Any

from . import host, layouts
from .closures import CACHE, cells_of, defaults_of, give_code, set_defaults, value_in
from .members import Handle

# How far to look inside classes, dicts and decorators.
MAX_DEPTH = 4
# A larger dict is data, not a table of functions.
MAX_TABLE = 1000
Place = tuple[object, ...]
_PLAIN = frozenset((type(None), bool, int, float, str, tuple, list))
_WRAPPERS = (staticmethod, classmethod, CACHE)
# The versions of each definition that are still alive, by its module's name and its place there.
_versions: dict[Place, list[weakref.ref[Any]]] = {}
_recorded: weakref.WeakSet[Any] = weakref.WeakSet()
_replaced_classes: dict[type, type] = {}


def record(namespace: dict[str, Any], names: set[str]) -> None:
    """Call this when a top level has bound these names. Earlier versions of what it defines now follow it."""
    module = namespace.get("__name__")
    found = [
        (place, new)
        for name, value in list(namespace.items())
        if name in names
        for place, new in _definitions(value, (module, name), module)
        if new not in _recorded
    ]
    for place, new in found:
        _recorded.add(new)
        place += (new.__qualname__, isinstance(new, type))
        olds = [old for version in _versions.get(place, ()) if (old := version()) is not None]
        for old in olds:
            if isinstance(new, type):
                _follow_class(old, new)
            elif old.__globals__ is new.__globals__:
                _follow_function(old, new)
        _versions[place] = [weakref.ref(version) for version in (*olds, new)]


def _definitions(value: Any, place: Place, module: object) -> Iterator[tuple[Place, Any]]:
    kind = type(value)
    parts: dict[Any, Any] = {}
    if kind is FunctionType:
        if value.__module__ != module and "<locals>" not in value.__qualname__:
            return  # imported: its own module looks after it
        yield place, value
        parts = {"__wrapped__": vars(value).get("__wrapped__")}
    elif isinstance(value, type):
        if value.__module__ != module:
            return
        yield place, value
        parts = dict(vars(value))
    elif kind is property:
        parts = {"get": value.fget, "set": value.fset}
    elif kind is dict and len(value) <= MAX_TABLE:
        # A subscription in a dict, such as the state, may be of any age.
        entries = ((key.name if isinstance(key, enum.Enum) else key, item) for key, item in value.items())
        parts = {key: item for key, item in entries if type(key) in (str, int) and not isinstance(item, Handle)}
    elif kind in _WRAPPERS or (isinstance(value, Handle) and callable(value)):
        yield from _definitions(getattr(value, "__wrapped__", None), place, module)
    if len(place) <= MAX_DEPTH:
        for key, part in parts.items():
            if type(part) not in _PLAIN:
                yield from _definitions(part, (*place, key), module)


def _follow_function(old: FunctionType, new: FunctionType) -> None:
    give_code(old, new.__code__, cells_of(new))
    set_defaults(old, defaults_of(new))
    old.__doc__ = new.__doc__
    vars(old).update(vars(new))


def _follow_class(old: type, new: Any) -> None:
    if isinstance(new, enum.EnumType):
        return _follow_enum(old)
    _replaced_classes[old] = new
    for name, value in layouts.body_of(new).items():
        layouts.set_in_body(old, name, value)

    itself = weakref.ref(old)  # a cell would be pointed at the new class

    def construct(kind: Any, /, *args: object, **keywords: object) -> object:
        return new(*args, **keywords) if kind is itself() else new.__new__(kind)

    type.__setattr__(old, "__new__", staticmethod(construct))


def _follow_enum(old: type) -> None:
    """An old member equals the new one of its name. Their hashes agree already."""

    def equals(member: Any, other: Any) -> object:
        is_version = type(other).__qualname__ == old.__qualname__ and type(other).__module__ == old.__module__
        return member.name == other.name if is_version and isinstance(other, enum.Enum) else NotImplemented

    if old.__eq__ is object.__eq__:
        type.__setattr__(old, "__eq__", equals)


def move_instances() -> None:
    """Gives each instance of a replaced class the new one, so that `isinstance` and `super()` hold."""
    if not _replaced_classes:
        return
    for holder in host.call("instances", list(_replaced_classes)):
        new = _replaced_classes.get(type(holder))
        # If it has no room for the new slots, it keeps the old class, which has the new methods.
        if new and not layouts.set_class(holder, new):
            del _replaced_classes[type(holder)]
    # A method that is waiting finds its class, for `super()`, in a cell.
    for cell in host.call("instances", [CellType]):
        if isinstance(old := value_in(cell), type) and old in _replaced_classes:
            cell.cell_contents = _replaced_classes[old]
    _replaced_classes.clear()
    layouts.forget()
