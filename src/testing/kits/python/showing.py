"""Values as text, and where two of them differ."""

import dataclasses
from collections import deque
from collections.abc import Mapping, Set
from os.path import commonprefix
from typing import Any

from .outcomes import runner

_WIDTH = 80
_LONGEST = 240
# Characters shown on each side of the first one that differs in a long line.
_AROUND = 40
_DEEPEST = 8
# Making a line of each item of a longer list could use up the test's time.
_MOST_ITEMS = 2000


def shown(value: object) -> str:
    text = _repr(value)
    return text if len(text) <= _LONGEST else f"{text[: _LONGEST // 2]}…{text[-_LONGEST // 2 :]}"


def attributes(value: object) -> dict[str, Any]:
    slots = [name for kind in type(value).__mro__ for name in vars(kind).get("__slots__", ()) if name[:2] != "__"]
    return {name: getattr(value, name) for name in slots if hasattr(value, name)} | getattr(value, "__dict__", {})


def difference(actual: Any, expected: Any) -> list[str]:
    """Lines to go under the two values. There are none if the values say it all."""
    kind: Any = type(actual)
    if isinstance(actual, (list, tuple)) and isinstance(expected, kind) and len(actual) > _MOST_ITEMS:
        for index, (found, wanted) in enumerate(zip(actual, expected)):
            if found != wanted:
                return [f"at [{index}]: expected {shown(wanted)}, got {shown(found)}"]
        return [f"expected {len(expected)} items, got {len(actual)}"]
    lines: list[str] = []
    if kind is type(expected) and kind.__eq__ is object.__eq__ and attributes(actual) == attributes(expected) != {}:
        lines.append(f"{kind.__name__} has no __eq__, so two of them are never equal.")
    before, after = _lines(expected, 0), _lines(actual, 0)
    if before == after:
        return lines
    if len(before) > 1 and len(after) > 1 or isinstance(actual, str) and len(before + after) > 2:
        lines.append(runner.difference("\n".join(before), "\n".join(after)))
    wanted, found = next((pair for pair in zip(before, after) if pair[0] != pair[1]), ("", ""))
    if min(len(wanted), len(found)) > _WIDTH:
        same = len(commonprefix([wanted, found]))
        part = slice(max(same - _AROUND, 0), same + _AROUND)
        lines += "where they first differ:", f"- …{wanted[part]}…", f"+ …{found[part]}…"
    return lines


def _repr(value: object) -> str:
    try:
        if type(value).__repr__ is object.__repr__ and (fields := attributes(value)):
            return f"<{type(value).__name__} {' '.join(f'{name}={item!r}' for name, item in fields.items())}>"
        return repr(value)
    except Exception as error:
        return f"<a {type(value).__name__} whose repr raised {type(error).__name__}>"


def _lines(value: object, depth: int) -> list[str]:
    """With one item on each line, at the top and wherever one line would be too long."""
    if isinstance(value, str) and depth == 0:
        return [repr(line) for line in value.splitlines(keepends=True)] or ["''"]
    text = _repr(value)
    opening, parts, closing = _parts(value)
    if not parts or depth > _DEEPEST or (depth > 0 and len(text) <= _WIDTH):
        return [text]
    inner: list[str] = []
    for label, item in parts:
        first, *rest = _lines(item, depth + 1)
        inner += label + first, *rest
    return [opening, *[f"  {line}" for line in inner], closing]


def _parts(value: Any) -> tuple[str, list[tuple[str, object]], str]:
    kind: Any = type(value)
    name = "" if kind in (dict, list, set, tuple) else kind.__name__
    if isinstance(value, Mapping):
        parts = [(f"{_repr(key)}: ", item) for key, item in value.items()]
        # Order counts only between two of these.
        return f"{name}{{", parts if name == "OrderedDict" else sorted(parts, key=lambda part: part[0]), "}"
    if isinstance(value, Set):
        return f"{name}{{", [("", item) for item in sorted(value, key=_repr)], "}"
    if isinstance(value, tuple):
        labels = [f"{field}=" for field in getattr(value, "_fields", ())] or [""] * len(value)
        return f"{name}(", list(zip(labels, value)), ")"
    if isinstance(value, (list, deque)):
        return f"{name}[", [("", item) for item in value], "]"
    if dataclasses.is_dataclass(kind):
        names = [field.name for field in dataclasses.fields(kind) if field.compare]
        return f"{name}(", [(f"{field}=", getattr(value, field, None)) for field in names], ")"
    fields = attributes(value) if kind.__repr__ is object.__repr__ else {}
    return f"<{name}", [(f"{field}=", item) for field, item in fields.items()], ">"
