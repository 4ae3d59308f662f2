"""`engine.state`: one dict that outlives reloads."""

import copy
from array import array
from collections.abc import Iterable
from typing import Any

from . import host
from .members import Handle

MAX_DEPTH = 100
_LEAVES = (type(None), int, float, str, bytes, bytearray, array, Handle)
_SIMPLE = frozenset((type(None), bool, int, float, str))
_state: dict[Any, Any] | None = None


def state(defaults: dict[Any, Any] | None = None) -> dict[Any, Any]:
    """The script's own dict that outlives reloads.

    Values that it has stay, and those of `defaults` that it lacks are added. It holds plain data and handles.
    """
    global _state
    if not isinstance(defaults, dict | None):
        raise TypeError(f'engine.state: argument "defaults" expected a dict, got {type(defaults).__name__}')
    _handles(defaults, "engine.state: defaults")
    if _state is None:
        _state = {}
    _merge(_state, defaults or {}, {})
    return _state


state.__module__ = "engine"


def _merge(kept: dict[Any, Any], defaults: dict[Any, Any], copies: dict[int, Any]) -> None:
    for key, default in defaults.items():
        if key not in kept:
            kept[key] = copy.deepcopy(default, copies)
        elif isinstance(default, dict) and isinstance(kept[key], dict):
            _merge(kept[key], default, copies)
        else:
            for handle in _handles(default, None):
                host.call("discard_default", handle)


def _entries(value: Any) -> Iterable[tuple[Any, Any]]:
    return dict.items(value) if isinstance(value, dict) else enumerate(value)


def _handles(root: object, name: str | None) -> list[Handle]:
    """With a name, anything that is not plain is an error."""
    found: list[Handle] = []
    is_open: dict[int, bool] = {}
    path: list[object] = []

    def refuse(error: type[Exception], problem: str) -> None:
        if name is not None:
            place = name + "".join(f'["{key}"]' if isinstance(key, str) else f"[{key!r}]" for key in path)
            raise error(f"{place} {problem}. The state can hold only plain data and handles.")

    def visit(value: Any, role: str = "is") -> None:
        if isinstance(value, Handle):
            found.append(value)
        elif isinstance(value, _LEAVES):
            pass
        elif not isinstance(value, (dict, list, tuple)):
            refuse(TypeError, f"{role} of type {type(value).__name__}")
        elif is_open.get(id(value)):
            refuse(ValueError, "holds itself")
        elif len(path) >= MAX_DEPTH:
            refuse(ValueError, f"is nested more than {MAX_DEPTH} deep")
        elif id(value) not in is_open:
            is_open[id(value)] = True
            for key, item in _entries(value):
                if type(key) not in _SIMPLE:
                    visit(key, "has a key")
                if type(item) not in _SIMPLE:
                    path.append(key)
                    visit(item)
                    path.pop()
            is_open[id(value)] = False

    visit(root)
    return found


def check() -> None:
    _handles(_state, "state")


def state_handles() -> list[Handle]:
    return _handles(_state, None)


def state_copy() -> object:
    """The state with every key as a string, which is how the host's maps have them."""
    copies: dict[int, object] = {}

    def convert(value: Any) -> object:
        if not isinstance(value, (dict, list, tuple)):
            return value
        if id(value) not in copies:
            if isinstance(value, dict):
                items = _entries(value)
                copies[id(value)] = {key if isinstance(key, str) else repr(key): convert(item) for key, item in items}
            else:
                copies[id(value)] = [convert(item) for item in value]
        return copies[id(value)]

    check()
    return convert(_state)
