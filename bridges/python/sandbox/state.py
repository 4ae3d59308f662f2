"""`engine.state`: one dict that outlives reloads."""

import copy
from array import array
from collections import deque
from enum import Enum
from types import FunctionType, ModuleType
from typing import Any

from . import host, layouts
from .contents import PLAIN, contents_of
from .errors import printable
from .members import Handle, Struct

# Of a copy for the host, whose own limit is a little higher.
MAX_DEPTH = 60
_LEAVES = (type(None), int, float, str, bytes, bytearray, array, Handle)
# The keys that defaults have had, and those inside them.
Offered = dict[Any, "Offered"]

kept: dict[Any, Any] | None = None
_offered_earlier: Offered = {}
_offered_now: Offered = {}


def state(defaults: dict[Any, Any] | None = None) -> dict[Any, Any]:
    """The script's own dict that outlives reloads.

    Values that it has stay, and those of `defaults` that it lacks are added, unless the game has deleted them.
    """
    global kept
    if not isinstance(defaults, dict | None):
        raise TypeError(f'engine.state: argument "defaults" expected a dict, got {type(defaults).__name__}')
    host.call("used_state")
    if kept is None:
        kept = {}
        _offered_earlier.clear()
        _offered_now.clear()
    is_loading = host.call("is_loading")
    _merge(kept, defaults or {}, _offered_earlier if is_loading else {}, {}, set())
    if is_loading:
        _offer(_offered_now, defaults or {}, set())
    return kept


state.__module__ = "engine"


def end_version() -> None:
    _offer(_offered_earlier, _offered_now, set())
    _offered_now.clear()


def _offer(offered: Offered, defaults: dict[Any, Any], outer: set[int]) -> None:
    for key, default in dict.items(defaults):
        inner = offered.setdefault(key, {})
        if isinstance(default, dict) and id(default) not in outer:
            _offer(inner, default, outer | {id(default)})


def _merge(
    target: dict[Any, Any], defaults: dict[Any, Any], offered: Offered, copies: dict[int, Any], outer: set[int]
) -> None:
    for key, default in list(defaults.items()):
        if key not in target and key not in offered:
            target[key] = _copy(default, copies)
        elif isinstance(default, dict) and key in target and isinstance(target[key], dict):
            if id(default) not in outer:
                _merge(target[key], default, offered.get(key, {}), copies, outer | {id(default)})
        else:
            for handle in _handles(default):
                host.call("discard_default", handle)


def _copy(value: Any, copies: dict[int, Any]) -> Any:
    """Plain data is copied, so that the defaults stay as they are. Any other object is taken as it is."""
    kind = type(value)
    if id(value) in copies:
        return copies[id(value)]
    if kind is tuple:
        return tuple([_copy(item, copies) for item in value])
    if kind not in (dict, list, bytearray, array) and not issubclass(kind, Struct):
        return value
    made = copies[id(value)] = copy.copy(value)
    for key, item in dict.items(value) if isinstance(value, dict) else enumerate(value if kind is list else ()):
        if type(item) not in PLAIN:
            made[key] = _copy(item, copies)
    return made


def _handles(root: object) -> list[Handle]:
    found: dict[int, object] = {id(root): root}
    left = [root]
    for value in left:
        if isinstance(value, (*_LEAVES, type, FunctionType)):
            continue
        parts, keys, values, items = contents_of(value).held
        for part in (*parts.values(), *keys, *values, *items):
            if type(part) not in PLAIN and id(part) not in found:
                found[id(part)] = part
                left.append(part)
    layouts.forget()
    return [value for value in left if isinstance(value, Handle)]


def state_handles() -> list[Handle]:
    return _handles(kept)


def state_copy() -> object:
    """The state as the host's data: every key is a string, and an instance is a map of its fields."""
    copies: dict[int, tuple[object, object]] = {}
    outer: set[int] = set()

    def convert(value: Any) -> object:
        if isinstance(value, int) and int.bit_length(value) > 63:
            return "<a large number>"
        if isinstance(value, _LEAVES):
            return printable(str.__str__(value)) if isinstance(value, str) else value
        if id(value) in outer:
            return "<cycle>"
        if len(outer) >= MAX_DEPTH:
            return "<too deep>"
        if id(value) not in copies:
            outer.add(id(value))
            copies[id(value)] = value, inside(value)
            outer.remove(id(value))
        return copies[id(value)][1]

    def inside(value: Any) -> object:
        if isinstance(value, Enum):
            return f"<{type(value).__name__}.{value._name_}>"
        if isinstance(value, type | ModuleType):
            return "<class>" if isinstance(value, type) else "<module>"
        kind, _, (_, keys, values, items) = contents_of(value)
        if kind not in ("data", "frozen") or (callable(value) and layouts.layout_of(type(value)).is_library):
            return "<function>" if callable(value) else f"<{type(value).__name__}>"
        if isinstance(value, (set, frozenset, list, tuple, deque)):
            return [convert(item) for item in (keys if isinstance(value, set | frozenset) else items)]
        return {_key_text(key): convert(item) for key, item in zip(keys, values)}

    try:
        return convert(kept)
    finally:
        layouts.forget()


def _key_text(key: object) -> str:
    try:
        return printable(key if isinstance(key, str) else repr(key))
    except Exception:
        return f"<{type(key).__name__} {id(key)}>"
