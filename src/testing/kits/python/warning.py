"""`pytest.warns`, and the fixture `recwarn`."""

import re
import warnings
from collections.abc import Iterator
from typing import Any, Self

from .fixtures import fixture
from .outcomes import Failed, refuse


class WarningsRecorder:
    def __init__(self, expected: Any = None, match: Any = None) -> None:
        self._expected, self._match = expected, match
        self._catcher = warnings.catch_warnings(record=True, action="always")
        self.list: list[warnings.WarningMessage] = []

    def __enter__(self) -> Self:
        self.list = self._catcher.__enter__()
        return self

    def __exit__(self, kind: Any, error: Any, steps: Any) -> None:
        self._catcher.__exit__(kind, error, steps)
        for one in self.list:
            if "was never awaited" in str(one.message) and not self._is_expected(one):
                warnings.showwarning(one.message, one.category, one.filename, one.lineno)  # which fails the test
        if self._expected and error is None and not any(map(self._is_expected, self.list)):
            kinds = self._expected if isinstance(self._expected, tuple) else (self._expected,)
            wanted = " or ".join(each.__name__ for each in kinds)
            wanted += f" matching {self._match!r}" if self._match else ""
            raise Failed(f"DID NOT WARN: expected {wanted}, got {[one.message for one in self.list]}")

    def _is_expected(self, one: warnings.WarningMessage) -> bool:
        return issubclass(one.category, self._expected or ()) and bool(re.search(self._match or "", str(one.message)))

    def __getitem__(self, index: int) -> warnings.WarningMessage:
        return self.list[index]

    def __len__(self) -> int:
        return len(self.list)

    def pop(self, cls: type[Warning] = Warning) -> warnings.WarningMessage:
        for index, one in enumerate(self.list):
            if issubclass(one.category, cls):
                return self.list.pop(index)
        raise AssertionError(f"there has been no {cls.__name__}")

    def clear(self) -> None:
        self.list.clear()


def warns(expected_warning: Any = Warning, *args: Any, match: Any = None, **keywords: Any) -> Any:
    kinds = expected_warning if isinstance(expected_warning, tuple) else (expected_warning,)
    if not kinds or not all(isinstance(kind, type) and issubclass(kind, Warning) for kind in kinds):
        refuse(f"pytest.warns takes a class of warning, or a tuple of them, not {expected_warning!r}.")
    if keywords and not args:
        refuse(f"pytest.warns has no parameter {', '.join(keywords)}.")
    recorder = WarningsRecorder(expected_warning, match)
    if not args:
        return recorder
    with recorder:
        return args[0](*args[1:], **keywords)


def deprecated_call(*args: Any, **keywords: Any) -> Any:
    return warns((DeprecationWarning, PendingDeprecationWarning), *args, **keywords)


@fixture
def recwarn() -> Iterator[WarningsRecorder]:
    with WarningsRecorder() as recorder:
        yield recorder
