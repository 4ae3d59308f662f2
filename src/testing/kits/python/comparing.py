"""`testing.assert_equal` and `assert_near`, for what is not plain data."""

import dataclasses
from collections import deque
from collections.abc import Mapping, Set
from numbers import Number
from typing import Any

from .showing import attributes, difference, shown


def assert_equal(actual: Any, expected: Any, message: str | None = None) -> None:
    if not actual == expected:
        raise _mismatch(actual, expected, "", message)


def assert_near(actual: Any, expected: Any, tolerance: float | None = None, message: str | None = None) -> None:
    tolerance = 0.000001 if tolerance is None else tolerance
    if not _is_near(actual, expected, tolerance):
        raise _mismatch(actual, expected, f" ± {tolerance}", message)


def _mismatch(actual: object, expected: object, within: str, message: str | None) -> AssertionError:
    heading = f"{f'{message}: ' if message else ''}expected {shown(expected)}{within}, got {shown(actual)}"
    return AssertionError("\n".join([heading, *difference(actual, expected)]))


def _is_near(actual: Any, expected: Any, tolerance: float) -> bool:
    def near(first: object, second: object) -> bool:
        return _is_near(first, second, tolerance)

    if actual == expected:
        return True
    if isinstance(actual, bool) or isinstance(expected, bool):
        return False
    if _are(Number, actual, expected):
        return abs(complex(actual) - complex(expected)) <= tolerance
    if _are(Mapping, actual, expected):
        return actual.keys() == expected.keys() and all(near(actual[key], expected[key]) for key in actual)
    if any(_are(kind, actual, expected) for kind in (list, tuple, deque)):
        return len(actual) == len(expected) and all(map(near, actual, expected))
    if _are(Set, actual, expected):
        pairs = (actual, expected), (expected, actual)
        is_covered = all(any(near(one, other) for other in others) for ones, others in pairs for one in ones)
        return len(actual) == len(expected) and is_covered
    kind = type(actual)
    if kind is not type(expected) or kind.__eq__ is object.__eq__:
        return False
    if dataclasses.is_dataclass(kind):
        names = [field.name for field in dataclasses.fields(kind) if field.compare]
        return all(near(getattr(actual, name), getattr(expected, name)) for name in names)
    # Equal attributes would mean that the objects differ in something else.
    ours, theirs = attributes(actual), attributes(expected)
    return ours != theirs and near(ours, theirs)


def _are(kind: Any, first: object, second: object) -> bool:
    return isinstance(first, kind) and isinstance(second, kind)
