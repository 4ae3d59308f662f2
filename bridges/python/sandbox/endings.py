"""The host's references must not change what the game sees of an object's end: neither put it off, nor cause one."""

import gc
import weakref
from types import CellType, FunctionType
from typing import Any

from . import host, layouts, rehashing
from .contents import CELL, CLASS, PLAIN, contents_of
from .natives import Held
from .writing import write


def finalize(value: Any) -> None:
    """Runs its `__del__` and ends the weak references to it, as freeing it would."""
    method = getattr(type(value), "__del__", None)
    calls: list[tuple[Any, object]] = [(method, value)] if method and not gc.is_finalized(value) else []
    if calls:
        host.call("set_finalized", value, True)
    for reference in weakref.getweakrefs(value):
        if isinstance(reference, weakref.ref):
            calls += [(reference.__callback__, reference)] if reference.__callback__ else []
            host.call("set_referent", reference, None)
    for function, argument in calls:
        try:
            function(argument)
        except Exception as error:
            host.call("report", error)


def empty(value: Any) -> None:
    """Makes it let go of what it holds."""
    kind, _, (parts, keys, values, items) = contents_of(value)
    if all(type(each) in PLAIN for each in (*parts.values(), *keys, *values, *items)):
        pass
    elif type(value) is FunctionType:
        write(value, Held({key: CellType() for key in parts if key.startswith(CELL)}))
    elif kind == "frozen" and not isinstance(value, weakref.ref):
        parts = {key: part if key == CLASS else None for key, part in parts.items()}
        write(value, Held(parts, keys if type(value) is not frozenset else (), [None] * len(keys), [None] * len(items)))
    elif kind == "data":
        write(value, Held({key: part for key, part in parts.items() if key == CLASS or type(part) in PLAIN}))
    layouts.forget()
    rehashing.forget()


def drop_quietly(dropped: list[Any]) -> None:
    """What ends with these references is a twin of a live object. Its `__del__` would end the live one's entity."""
    mortal = {id(each): weakref.ref(type(each)) for each in dropped if _silence(each)}
    # A class is a cycle, and until it is collected `__subclasses__` lists it beside the live one.
    has_classes = any(isinstance(each, type) and not layouts.is_library_class(each) for each in dropped)
    dropped.clear()
    if mortal or has_classes:
        gc.collect()
    kinds = {kind() for kind in mortal.values()} - {None}
    for survivor in host.call("instances", list(kinds)) if kinds else ():
        if id(survivor) in mortal:
            host.call("set_finalized", survivor, False)


def _silence(value: object) -> bool:
    is_mortal = hasattr(type(value), "__del__") and gc.is_tracked(value) and not gc.is_finalized(value)
    if is_mortal:
        host.call("set_finalized", value, True)
    return is_mortal
