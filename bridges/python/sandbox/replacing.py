"""For an object that cannot take an edit in place: all that holds it gets another."""

import functools
import gc
import operator
import sys
from enum import Enum, Flag
from typing import Any

from . import host
from .contents import contents_of
from .natives import Held
from .writing import write


def replace(old: object, new: object) -> bool:
    """False if something that cannot be written to holds it, such as a waiting call."""
    address = id(old)  # a cell that held the object would be one of its holders

    def swapped(values: Any) -> list[object]:
        return [new if id(value) == address else value for value in values]

    is_everywhere = True
    # The script's own namespace is older than the start image, so the collector leaves it out.
    for holder in (*gc.get_referrers(old), vars(sys.modules["__main__"])):
        if type(holder) is dict:  # a module's variables too
            holder.update({key: new for key, value in holder.items() if id(value) == address})
        kind, _, (parts, keys, values, items) = contents_of(holder)
        is_everywhere &= kind != "opaque"
        if kind in ("data", "frozen", "code"):
            parts = dict(zip(parts, swapped(parts.values())))
            write(holder, Held(parts, swapped(keys), swapped(values), swapped(items)))
    return is_everywhere


def renew_members(kind: Any) -> None:
    """An edit has changed this enum. A string with a new value is a new member, and flags may have other bits."""
    by_value, by_name = kind._value2member_map_, kind._member_map_
    members: list[Enum] = host.call("instances", [kind])
    for member in members:
        vars(member).pop("_inverted_", None)
    for member in members:
        names = str(member._name_).split("|") if issubclass(kind, Flag) else [member._name_]
        if type(member) is not kind or by_name.get(member._name_) is member or not by_name.keys() >= set(names):
            continue
        value = functools.reduce(operator.or_, [by_name[name]._value_ for name in names])
        if len(names) > 1 and value == member._value_:
            continue
        for key in [key for key, known in by_value.items() if known is member]:
            del by_value[key]
        replace(member, kind(value))
