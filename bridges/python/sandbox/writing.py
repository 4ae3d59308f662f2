"""Makes an object hold what the host has merged, whether or not the script may write there."""

from enum import Enum, EnumType
from types import FunctionType, MemberDescriptorType
from typing import Any

from . import host, rehashing, sites, swapping
from .closures import cells_of, give_code, set_defaults
from .contents import ATTRIBUTE, CELL, CLASS, DEFAULT, NAME, NUMBER, has_entries
from .layouts import Layout, dict_of, layout_of, set_bases, set_body, set_class, slot_values
from .natives import NATIVES, Held, same_value, write_dict

# The enums whose bodies or members this reload has written to.
enums: set[type] = set()


def write(value: Any, held: Held) -> None:
    if issubclass(type(value), Enum | EnumType):
        enums.add(value if isinstance(value, EnumType) else type(value))
    if type(value) is FunctionType:
        return _write_function(value, held)
    kind = held.parts.get(CLASS, type(value))
    if kind is not type(value) and not set_class(value, kind):
        raise TypeError(f"{kind.__name__} has other slots now, so a new instance cannot join the old ones. Restart.")
    if isinstance(value, type):
        if held.parts[NAME] != value.__qualname__:
            type.__setattr__(value, "__qualname__", held.parts[NAME])
            type.__setattr__(value, "__name__", held.parts[NAME].rpartition(".")[2])
        set_bases(value, held.items)
        return set_body(value, dict(zip(held.keys, held.values)))
    layout = layout_of(kind)
    if layout.native not in NATIVES:
        return
    NATIVES[layout.native].write(value, held)
    if NUMBER in held.parts and held.parts[NUMBER] != int.__int__(value):
        host.call("set_number", value, held.parts[NUMBER])
        rehashing.note(value)
    if layout.has_dict or layout.slots:
        attributes = _with_prefix(held, ATTRIBUTE) if has_entries(layout) else dict(zip(held.keys, held.values))
        _write_attributes(value, layout, attributes)


def _with_prefix(held: Held, prefix: str) -> dict[str, Any]:
    return {key.removeprefix(prefix): value for key, value in held.parts.items() if key.startswith(prefix)}


def _write_attributes(instance: object, layout: Layout, attributes: dict[str, Any]) -> None:
    present = slot_values(instance, layout)
    for name, slot in layout.slots.items():
        if name not in attributes:
            if name in present:
                slot.__delete__(instance)
        elif name in present and same_value(present[name], attributes[name]):
            pass
        elif type(slot) is MemberDescriptorType:
            host.call("set_member", instance, slot, attributes[name])
        else:
            slot.__set__(instance, attributes[name])
    if layout.has_dict:
        names = [name for name in attributes if name not in layout.slots]
        write_dict(dict, dict_of(instance), names, [attributes[name] for name in names])


def _write_function(function: FunctionType, held: Held) -> None:
    """The fields may be from before a revision, so it keeps the captured variables that they lack."""
    code = function.__code__
    cells, defaults = cells_of(function) | _with_prefix(held, CELL), _with_prefix(held, DEFAULT)
    newest = sites.newest_for(code)
    if newest is code or not swapping.follow(function, newest, dict(cells), defaults):
        give_code(function, code, cells)
    set_defaults(function, defaults)
    write_dict(dict, vars(function), held.keys, held.values)
