"""Makes one test of each combination of parameters, with the ids that pytest gives."""

import enum
import re
from collections import Counter
from typing import Any

from .marks import ParameterSet
from .tests import Test


class BadParameters(Exception):
    pass


def expand(test: Test) -> list[Test]:
    marks = [mark for mark in test.marks if mark.name == "parametrize"]
    try:
        axes = [_Axis(*mark.args, **mark.kwargs) for mark in marks]
    except TypeError as error:
        raise BadParameters(f"parametrize: {error}".replace("_Axis.__init__() ", "")) from None
    names = [name for axis in axes for name in axis.names]
    direct = {name for axis in axes for name in axis.names if name not in axis.indirect}
    needed = test.fixtures.closure(test.wanted(), direct)
    for name in names:
        if names.count(name) > 1:
            raise BadParameters(f'parametrize gives "{name}" twice.')
        if name not in needed:
            raise BadParameters(f'parametrize gives "{name}", but the test has no such parameter without a default.')
    with_params = [(name, test.fixtures.with_params(name)) for name in needed if name not in names]
    axes[:0] = [_Axis([name], _singles(one.params), True, one.ids) for name, one in with_params if one]
    tests = [test]
    for axis in axes:
        tests = [each.varied(label, row, axis.names, axis.indirect) for each in tests for label, row in axis.rows]
    return tests


def _singles(values: Any) -> list[ParameterSet]:
    return [each if isinstance(each, ParameterSet) else ParameterSet((each,), [], None) for each in values]


class _Axis:
    """It takes the arguments of `parametrize`."""

    def __init__(
        self, argnames: Any, argvalues: Any, indirect: Any = False, ids: Any = None, scope: Any = None
    ) -> None:
        is_text = isinstance(argnames, str)
        self.names: list[str] = argnames.replace(",", " ").split() if is_text else list(argnames)
        self.indirect: list[str] = self.names if indirect is True else list(indirect or ())
        rows = _singles(argvalues) if is_text and len(self.names) == 1 else list(argvalues)
        rows = [row if isinstance(row, ParameterSet) else ParameterSet(tuple(row), [], None) for row in rows]
        about = ", ".join(self.names)
        if not rows:
            raise BadParameters(f"there are no values for {about}, so the test would never run.")
        if unknown := set(self.indirect) - set(self.names):
            raise BadParameters(f"indirect names {', '.join(unknown)}, which is not among {about}.")
        for row in rows:
            if len(row.values) != len(self.names):
                raise BadParameters(f"expected {len(self.names)} values for {about}, got {row.values!r}.")
        self.rows = list(zip(_unique(self.labels(rows, ids)), rows))

    def labels(self, rows: list[ParameterSet], ids: Any) -> list[str]:
        if isinstance(ids, (list, tuple)) and len(ids) not in (0, len(rows)):
            raise BadParameters(f"there are {len(rows)} sets of values, but {len(ids)} ids.")
        given = iter(() if ids is None or callable(ids) else ids)

        def part(value: Any, name: str, index: int) -> str:
            chosen = ids(value) if callable(ids) else None
            labels = (_label(each) for each in ((value,) if chosen is None else (chosen, value)))
            return next((label for label in labels if label is not None), f"{name}{index}")

        labels: list[str] = []
        for index, row in enumerate(rows):
            listed = next(given, None)
            chosen = listed if row.id is None else row.id
            parts = (part(value, name, index) for value, name in zip(row.values, self.names))
            labels.append("-".join(parts) if chosen is None else _label(chosen) or "")
        return labels


def _label(value: Any) -> str | None:
    if isinstance(value, (str, bytes)) and not isinstance(value, enum.Enum):
        text = value if isinstance(value, str) else value.decode("latin-1")
        return "".join(each if " " <= each <= "~" else ascii(each)[1:-1] for each in text)
    if value is None or isinstance(value, (int, float, complex, enum.Enum)):
        return str(value)
    if isinstance(value, re.Pattern):
        return _label(value.pattern)
    name = getattr(value, "__name__", None)
    return name if isinstance(name, str) else None


def _unique(labels: list[str]) -> list[str]:
    totals, seen = Counter(labels), Counter[str]()
    unique: list[str] = []
    for label in labels:
        unique.append(f"{label}{seen[label]}" if totals[label] > 1 else label)
        seen[label] += 1
    return unique
