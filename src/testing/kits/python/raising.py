"""`pytest.raises`."""

import re
import traceback
from collections.abc import Callable
from types import GenericAlias, TracebackType
from typing import Any, get_origin

from .outcomes import Failed, refuse


class ExceptionInfo:
    __class_getitem__ = classmethod(GenericAlias)
    _error: BaseException | None = None

    @property
    def value(self) -> BaseException:
        if self._error is None:
            refuse("the exception is there only after the with block.")
        return self._error

    @property
    def type(self) -> Any:
        return type(self.value)

    @property
    def typename(self) -> str:
        return self.type.__name__

    @property
    def tb(self) -> TracebackType | None:
        return self.value.__traceback__

    def errisinstance(self, exc: Any) -> bool:
        return isinstance(self.value, exc)

    def exconly(self, tryshort: bool = False) -> str:
        return "".join(traceback.format_exception_only(self.value)).rstrip()

    def match(self, regexp: str | re.Pattern[str]) -> bool:
        text = "\n".join([str(self.value), *getattr(self.value, "__notes__", ())])
        if not re.search(regexp, text):
            hint = " To match it as it stands, use re.escape." if regexp == text else ""
            raise AssertionError(f"the pattern {getattr(regexp, 'pattern', regexp)!r} is not in {text!r}.{hint}")
        return True

    def __getattr__(self, name: str) -> Any:
        if name in ("getrepr", "group_contains", "traceback"):
            refuse(f"ExceptionInfo.{name} is not supported under trestle test.")
        raise AttributeError(f"ExceptionInfo has no attribute {name!r}. The exception itself is its value.")

    def __repr__(self) -> str:
        return f"<ExceptionInfo {self._error!r}>"


class _Raises:
    def __init__(self, expected: Any, match: Any = None, check: Callable[[Any], bool] | None = None) -> None:
        self.kinds = tuple(get_origin(kind) or kind for kind in (expected if type(expected) is tuple else (expected,)))
        self.pattern, self.check = match, check
        self.info = ExceptionInfo()
        if not self.kinds or not all(isinstance(kind, type) and issubclass(kind, BaseException) for kind in self.kinds):
            refuse(f"pytest.raises takes a class of exception, or a tuple of them, not {expected!r}.")

    def __enter__(self) -> ExceptionInfo:
        return self.info

    def __exit__(self, kind: object, error: BaseException | None, steps: object) -> bool:
        if error is None:
            raise Failed(f"DID NOT RAISE {' or '.join(each.__name__ for each in self.kinds)}")
        if not isinstance(error, self.kinds):
            return False
        self.info._error = error
        if self.pattern is not None:
            self.info.match(self.pattern)
        if self.check and not self.check(error):
            raise AssertionError(f"check refused {error!r}")
        return True


def raises(expected_exception: Any, *args: Any, **keywords: Any) -> Any:
    if not args:
        if unknown := keywords.keys() - {"match", "check"}:
            refuse(f"pytest.raises has no parameter {', '.join(unknown)}.")
        return _Raises(expected_exception, **keywords)
    if not callable(args[0]):
        refuse(f"pytest.raises cannot call {args[0]!r}. To check the message, write match=.")
    with _Raises(expected_exception) as info:
        args[0](*args[1:], **keywords)
    return info
