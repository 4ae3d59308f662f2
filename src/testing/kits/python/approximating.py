"""`pytest.approx`."""

import cmath
import math
from collections.abc import Mapping, Sequence, Sized
from decimal import Decimal
from numbers import Complex
from typing import Any, NoReturn


def approx(expected: Any, rel: Any = None, abs: Any = None, nan_ok: bool = False) -> "Approx":
    if isinstance(expected, Mapping):
        nested = [item for item in expected.values() if isinstance(item, type(expected))]
    elif _is_sequence(expected):
        nested = [item for item in expected if isinstance(item, type(expected))]
    elif isinstance(expected, Sized) and not isinstance(expected, (str, bytes)):
        raise TypeError(f"pytest.approx takes only collections that have an order, not {expected!r}")
    else:
        nested = []
    if nested:
        raise TypeError(f"pytest.approx does not take nested collections: {nested[0]!r}. testing.assert_near does.")
    return Approx(expected, rel, abs, nan_ok)


def _is_sequence(value: object) -> bool:
    has_items = isinstance(value, Sequence) or isinstance(value, Sized) and hasattr(value, "__getitem__")
    return has_items and not isinstance(value, (str, bytes))


def _is_number(value: object) -> bool:
    return isinstance(value, (Complex, Decimal))


class Approx:
    def __init__(self, expected: Any, relative: Any, absolute: Any, nan_ok: bool) -> None:
        self.expected, self.relative, self.absolute, self.nan_ok = expected, relative, absolute, nan_ok

    def __eq__(self, actual: Any) -> bool:
        expected = self.expected
        if isinstance(expected, Mapping):
            has_keys = isinstance(actual, Mapping) and actual.keys() == expected.keys()
            return has_keys and all(self._is_near(actual[key], item) for key, item in expected.items())
        if _is_sequence(expected):
            has_length = hasattr(actual, "__len__") and len(actual) == len(expected)
            return has_length and all(map(self._is_near, actual, expected))
        return self._is_near(actual, expected)

    def _is_near(self, actual: Any, expected: Any) -> bool:
        if actual == expected:
            return True
        if not (_is_number(actual) and _is_number(expected)):
            return False
        if cmath.isnan(expected):
            return self.nan_ok and cmath.isnan(actual)
        return not cmath.isinf(expected) and abs(expected - actual) <= self._tolerance(expected)

    def _tolerance(self, expected: Any) -> Any:
        number: Any = Decimal if isinstance(expected, Decimal) else float
        absolute = number("1e-12") if self.absolute is None else self.absolute
        relative = number("1e-6") if self.relative is None else self.relative
        if any(each < 0 or math.isnan(each) for each in (absolute, relative)):
            raise ValueError("a tolerance must be a number from 0 up")
        is_absolute = self.relative is None and self.absolute is not None
        return absolute if is_absolute else max(relative * abs(expected), absolute)

    def __bool__(self) -> NoReturn:
        raise AssertionError("approx() alone compares nothing. Write: assert a == approx(b)")

    def __repr__(self) -> str:
        def show(value: Any) -> str:
            is_finite = _is_number(value) and cmath.isfinite(value)
            return f"{value} ± {self._tolerance(value):.1e}" if is_finite else repr(value)

        expected = self.expected
        if isinstance(expected, Mapping):
            return f"approx({{{', '.join(f'{key!r}: {show(item)}' for key, item in expected.items())}}})"
        return f"approx([{', '.join(map(show, expected))}])" if _is_sequence(expected) else show(expected)
