"""Keeps dicts and sets sound while a reload writes to them and to their keys."""

import gc
from collections import OrderedDict
from collections.abc import Sequence
from typing import Any

from . import host

_changed: list[object] = []
# A set's order comes from its history. So its table is put aside, for when it gets the same members back.
_put_aside: dict[int, tuple[object, set[Any]]] = {}


def note(key: object) -> None:
    """Its hash may have changed."""
    _changed.append(key)


def fill_set(target: Any, members: Sequence[Any]) -> None:
    wanted = set(members)
    if id(target) not in _put_aside:
        _put_aside[id(target)] = target, set()
        host.call("swap_sets", target, _put_aside[id(target)][1])
    first = _put_aside[id(target)][1]
    set.clear(target)
    if set(map(_identity, first)) == set(map(_identity, wanted)):
        host.call("swap_sets", target, _put_aside.pop(id(target))[1])
    else:
        set.update(target, members)


def _identity(member: object) -> object:
    """Equal objects are not the same member, unless they are mere values."""
    return (member,) if type(member) in (int, float, str, tuple) else id(member)


def fill_frozenset(target: Any, members: Sequence[Any]) -> None:
    host.call("swap_sets", target, set(members))
    note(target)


def forget() -> None:
    """At the end of a reload, and after changes to what nothing holds."""
    _changed.clear()
    _put_aside.clear()


def finish() -> None:
    """Puts each key whose hash has changed in its new place."""
    seen: set[int] = set()
    while _changed:
        keys = tuple(_changed)
        _changed.clear()
        ids = set(map(id, keys))
        seen.add(id(keys))
        for holder in gc.get_referrers(*keys):
            if isinstance(holder, tuple) and id(holder) not in seen:
                seen.add(id(holder))
                if host.call("set_inside", holder, 0, tuple.__getitem__(holder, 0)):
                    note(holder)
            elif isinstance(holder, dict) and not ids.isdisjoint(map(id, dict.keys(holder))):
                _refill(OrderedDict if isinstance(holder, OrderedDict) else dict, holder)
            elif isinstance(holder, (set, frozenset)):
                host.call("swap_sets", holder, set(list(holder)))


def _refill(kind: Any, target: Any) -> None:
    entries = list(dict.items(target))
    kind.clear(target)
    for key, value in entries:
        kind.__setitem__(target, key, value)
