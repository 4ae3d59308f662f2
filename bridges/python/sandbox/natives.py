"""Reads and writes the part of an object that is kept in C, for each built-in class that allows it."""

import functools
import gc
import itertools
import random
import weakref
from array import array
from collections import OrderedDict, defaultdict, deque
from collections.abc import Callable, Sequence
from types import BuiltinFunctionType, CellType, MappingProxyType, MethodType, SimpleNamespace
from typing import Any, NamedTuple

from . import host, rehashing
from .closures import CACHE


class Held(NamedTuple):
    """`keys` and `values` are the script's own fields. `parts` are what it has besides, such as its class."""

    parts: dict[str, Any]
    keys: Sequence[Any] = ()
    values: Sequence[Any] = ()
    items: Sequence[Any] = ()


class Native(NamedTuple):
    is_frozen: bool = False
    read: Callable[[Any], Held] = lambda _: Held({})
    write: Callable[[Any, Held], object] = lambda _value, _held: None
    # Those of its C structure's members that hold objects.
    members: tuple[str, ...] = ()


TWISTER: Any = random.Random.__base__
# A longer array is read in pieces, since a list of its items would take several times its memory.
_LONG_ARRAY, _PIECE_BYTES = 65_536, 4096


def same(first: Sequence[Any], second: Sequence[Any]) -> bool:
    """A number or a string that has been to the host comes back as another object."""
    return len(first) == len(second) and all(map(same_value, first, second))


def same_value(first: object, second: object) -> bool:
    kind = type(first)
    if first is second or kind is not type(second):
        return first is second
    return repr(first) == repr(second) if kind is float else kind in (int, str) and first == second


def write_dict(kind: Any, target: Any, keys: Sequence[Any], values: Sequence[Any]) -> None:
    """With as few changes as give that order, since a waiting call may be looping over it."""
    present = list(kind.keys(target))
    differences = (at for at, pair in enumerate(zip(present, keys)) if not same_value(*pair))
    others = present[next(differences, len(keys)) :]
    if all(type(key) in (str, int) for key in others):
        for key in others:
            kind.__delitem__(target, key)
    else:
        kind.clear(target)  # an object may no longer have the hash under which it was put in
    for key, value in zip(keys, values):
        kind.__setitem__(target, key, value)


def _mapping(kind: Any, *members: str) -> Native:
    return Native(
        read=lambda value: Held({}, list(kind.keys(value)), list(kind.values(value))),
        write=lambda value, held: write_dict(kind, value, held.keys, held.values),
        members=members,
    )


def _members_of(kind: Any) -> Callable[[Any], Held]:
    def read(value: Any) -> Held:
        members = list(kind.__iter__(value))
        return Held({}, members, [True] * len(members))

    return read


def _sequence(kind: Any) -> Native:
    def write(value: Any, held: Held) -> None:
        if not same(list(kind.__iter__(value)), held.items):
            kind.clear(value)
            kind.extend(value, held.items)

    return Native(read=lambda value: Held({}, items=list(kind.__iter__(value))), write=write)


def _write_tuple(value: Any, held: Held) -> None:
    for index, (old, new) in enumerate(zip(tuple.__iter__(value), held.items)):
        if not same_value(old, new) and host.call("set_inside", value, index, new):
            rehashing.note(value)


def _read_numbers(value: Any) -> Held:
    with memoryview(value) as view:
        if len(view) <= _LONG_ARRAY and view.format not in "uw":
            return Held({}, items=view.tolist())
        data = view.cast("B")
        starts = range(0, len(data), _PIECE_BYTES)
        return Held({}, items=[str(data[at : at + _PIECE_BYTES], "latin-1") for at in starts])


def _write_numbers(value: Any, held: Held) -> None:
    kind: Any = array if isinstance(value, array) else bytearray
    new = array(value.typecode if kind is array else "B")
    for item in held.items:
        new.frombytes(item.encode("latin-1")) if type(item) is str else new.append(item)
    kind.__setitem__(value, slice(None), new)


def _read_cell(cell: CellType) -> Held:
    return Held({"value": value for value in gc.get_referents(cell)})


def _write_cell(cell: CellType, held: Held) -> None:
    if held.parts:
        cell.cell_contents = held.parts["value"]
    else:
        del cell.cell_contents


def _write_referent(reference: Any, held: Held) -> None:
    referent = held.parts["referent"]
    if referent is not None and referent is not weakref.ref.__call__(reference):
        host.call("set_referent", reference, referent)
        rehashing.note(reference)


def _inside(read: Callable[[Any], object]) -> Native:
    return Native(
        is_frozen=True,
        read=lambda value: Held({"inside": read(value)}),
        write=lambda value, held: host.call("set_inside", value, 0, held.parts["inside"]),
    )


def count_of(counter: Any) -> int | None:
    """The next number of an `itertools.count`, if it counts in ones and is small."""
    text = itertools.count.__repr__(counter).partition("(")[2][:-1]
    return int(text) if text.lstrip("-").isdigit() and len(text) < 10 else None


NATIVES: dict[type, Native] = {
    object: Native(),
    SimpleNamespace: Native(),
    CACHE: Native(),
    dict: _mapping(dict),
    defaultdict: _mapping(dict, "default_factory"),
    OrderedDict: _mapping(OrderedDict),
    set: Native(read=_members_of(set), write=lambda value, held: rehashing.fill_set(value, held.keys)),
    frozenset: Native(True, _members_of(frozenset), lambda value, held: rehashing.fill_frozenset(value, held.keys)),
    list: _sequence(list),
    deque: _sequence(deque),
    tuple: Native(True, lambda value: Held({}, items=list(tuple.__iter__(value))), _write_tuple),
    bytearray: Native(read=_read_numbers, write=_write_numbers),
    array: Native(read=_read_numbers, write=_write_numbers),
    CellType: Native(read=_read_cell, write=_write_cell),
    MethodType: Native(True, members=("__func__", "__self__")),
    property: Native(True, members=("fget", "fset", "fdel")),
    staticmethod: Native(True, members=("__func__",)),
    classmethod: Native(True, members=("__func__",)),
    functools.partial: Native(True, members=("func", "args", "keywords")),
    BuiltinFunctionType: _inside(lambda method: method.__self__),
    MappingProxyType: _inside(lambda proxy: gc.get_referents(proxy)[0]),
    weakref.ref: Native(
        True, lambda value: Held({"referent": weakref.ref.__call__(value)}), _write_referent, ("__callback__",)
    ),
    itertools.count: Native(
        read=lambda value: Held({}, ["next"], [count_of(value)]),
        write=lambda value, held: host.call("set_number", value, held.values[0]),
    ),
    TWISTER: Native(
        read=lambda value: Held({"state": array("I", TWISTER.getstate(value)).tobytes().hex()}),
        write=lambda value, held: TWISTER.setstate(value, tuple(array("I", bytes.fromhex(held.parts["state"])))),
    ),
    BaseException: Native(
        read=lambda error: Held({}, items=error.args), write=lambda error, held: setattr(error, "args", held.items)
    ),
    # A subclass of these has its value in its `type`: see contents.py.
    **dict.fromkeys((int, float, str, bytes), Native()),
}
