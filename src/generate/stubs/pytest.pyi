"""pytest, as far as `trestle test` supports it."""

import logging
import re
import warnings
from collections.abc import Callable, Collection, Iterable, Iterator, MutableMapping, Sequence
from contextlib import AbstractContextManager
from types import ModuleType, TracebackType
from typing import Any, AnyStr, Generic, Literal, NamedTuple, NoReturn, Protocol, Self, TypeAlias, TypeVar, overload

_T = TypeVar("_T")
_Function = TypeVar("_Function", bound=Callable[..., object])
_Error = TypeVar("_Error", bound=BaseException, covariant=True)
_Scope: TypeAlias = Literal["session", "package", "module", "class", "function"]
_Pattern: TypeAlias = str | re.Pattern[str]
_Ids: TypeAlias = Iterable[object] | Callable[[Any], object]
_Warnings: TypeAlias = type[Warning] | tuple[type[Warning], ...]

@overload
def fixture(function: _Function, /) -> _Function:
    """Gives its result, or what it yields, to a test that has a parameter of its name. It runs for each test."""

@overload
def fixture(
    *,
    scope: _Scope = "function",
    params: Iterable[object] | None = None,
    autouse: bool = False,
    ids: _Ids | None = None,
    name: str | None = None,
) -> Callable[[_Function], _Function]: ...

class Mark(NamedTuple):
    name: str
    args: tuple[Any, ...]
    kwargs: dict[str, Any]

class MarkDecorator:
    mark: Mark
    name: str
    args: tuple[Any, ...]
    kwargs: dict[str, Any]
    def with_args(self, *args: object, **kwargs: object) -> MarkDecorator: ...
    @overload
    def __call__(self, target: _Function, /) -> _Function: ...  # pyright: ignore[reportOverlappingOverload]
    @overload
    def __call__(self, *args: object, **kwargs: object) -> MarkDecorator: ...

class _MarkGenerator:
    skip: MarkDecorator
    """`skip(reason)`"""
    xfail: MarkDecorator
    """`xfail(condition, reason=, raises=, run=True, strict=False)`"""
    def skipif(self, condition: object, *conditions: object, reason: str = ...) -> MarkDecorator: ...
    def usefixtures(self, *names: str) -> MarkDecorator: ...
    def filterwarnings(self, *filters: str) -> MarkDecorator: ...
    def parametrize(
        self,
        argnames: str | Sequence[str],
        argvalues: Iterable[object],
        indirect: bool | Sequence[str] = False,
        ids: _Ids | None = None,
        scope: _Scope | None = None,
    ) -> MarkDecorator:
        """Makes one test for each of the values."""

    def __getattr__(self, name: str) -> MarkDecorator: ...

mark: _MarkGenerator

def param(*values: object, marks: MarkDecorator | Collection[MarkDecorator] = (), id: str | None = None) -> Any:
    """One set of values for `parametrize` or a fixture's `params`, with marks or an id of its own."""

class _Outcome(Protocol):
    Exception: type[BaseException]

class _Fail(_Outcome, Protocol):
    def __call__(self, reason: str = "", pytrace: bool = True) -> NoReturn: ...

class _Skip(_Outcome, Protocol):
    def __call__(self, reason: str = "", *, allow_module_level: bool = False) -> NoReturn: ...

class _XFail(_Outcome, Protocol):
    def __call__(self, reason: str = "") -> NoReturn: ...

fail: _Fail
skip: _Skip
xfail: _XFail

def importorskip(modname: str, minversion: str | None = None, reason: str | None = None) -> Any: ...
def approx(expected: object, rel: Any = None, abs: Any = None, nan_ok: bool = False) -> Any:
    """Equals a number that is near this one. It also takes a flat list, tuple or dict."""

class ExceptionInfo(Generic[_Error]):
    @property
    def value(self) -> _Error: ...
    @property
    def type(self) -> Any: ...
    @property
    def typename(self) -> str: ...
    @property
    def tb(self) -> TracebackType: ...
    def errisinstance(self, exc: Any) -> bool: ...
    def exconly(self, tryshort: bool = False) -> str: ...
    def match(self, regexp: _Pattern) -> Literal[True]: ...

@overload
def raises(
    expected_exception: type[_Error] | tuple[type[_Error], ...],
    *,
    match: _Pattern | None = None,
    check: Callable[[_Error], bool] | None = None,
) -> AbstractContextManager[ExceptionInfo[_Error], bool]:
    """Fails unless the block raises this. `match` is a regular expression that the message must hold."""

@overload
def raises(
    expected_exception: type[_Error] | tuple[type[_Error], ...],
    function: Callable[..., object],
    /,
    *args: Any,
    **kwargs: Any,
) -> ExceptionInfo[_Error]: ...

class WarningsRecorder:
    def __enter__(self) -> Self: ...
    def __exit__(self, *error: object) -> None: ...
    def __getitem__(self, index: int) -> warnings.WarningMessage: ...
    def __iter__(self) -> Iterator[warnings.WarningMessage]: ...
    def __len__(self) -> int: ...
    def pop(self, cls: type[Warning] = ...) -> warnings.WarningMessage: ...
    def clear(self) -> None: ...
    @property
    def list(self) -> Sequence[warnings.WarningMessage]: ...

@overload
def warns(expected_warning: _Warnings = ..., *, match: _Pattern | None = None) -> WarningsRecorder: ...
@overload
def warns(expected_warning: _Warnings, function: Callable[..., _T], /, *args: Any, **kwargs: Any) -> _T: ...
@overload
def deprecated_call(*, match: _Pattern | None = None) -> WarningsRecorder: ...
@overload
def deprecated_call(function: Callable[..., _T], /, *args: Any, **kwargs: Any) -> _T: ...

class _Node:
    name: str
    originalname: str
    nodeid: str
    def iter_markers(self, name: str | None = None) -> Iterator[Mark]: ...
    def get_closest_marker(self, name: str, default: Mark | None = None) -> Mark | None: ...
    def add_marker(self, marker: str | MarkDecorator) -> None: ...

class FixtureRequest:
    """The fixture `request`."""

    param: Any
    node: _Node
    fixturename: str | None
    fixturenames: list[str]
    scope: _Scope
    function: Any
    cls: Any
    instance: Any
    module: ModuleType
    def addfinalizer(self, finalizer: Callable[[], object], /) -> None: ...
    def applymarker(self, marker: str | MarkDecorator) -> None: ...
    def getfixturevalue(self, argname: str) -> Any: ...

class MonkeyPatch:
    """The fixture `monkeypatch`. It changes the test file's own copies of modules, and not the running game's."""

    @classmethod
    def context(cls) -> AbstractContextManager[Self]: ...
    @overload
    def setattr(self, target: str, name: object, *, raising: bool = True) -> None: ...
    @overload
    def setattr(self, target: object, name: str, value: object, raising: bool = True) -> None: ...
    def delattr(self, target: object, name: str = ..., raising: bool = True) -> None: ...
    def setitem(self, dic: MutableMapping[Any, Any], name: object, value: object) -> None: ...
    def delitem(self, dic: MutableMapping[Any, Any], name: object, raising: bool = True) -> None: ...
    def setenv(self, name: str, value: str, prepend: str | None = None) -> None: ...
    def delenv(self, name: str, raising: bool = True) -> None: ...
    def syspath_prepend(self, path: object) -> None: ...
    def undo(self) -> None: ...

class _CaptureResult(NamedTuple):
    out: str
    err: str

class CaptureFixture(Generic[AnyStr]):
    """The fixture `capsys`. For what the running game prints, use `testing.logs`."""

    def readouterr(self) -> _CaptureResult: ...
    def disabled(self) -> AbstractContextManager[None]: ...

class LogCaptureFixture:
    """The fixture `caplog`."""

    handler: logging.Handler
    records: list[logging.LogRecord]
    @property
    def text(self) -> str: ...
    @property
    def messages(self) -> list[str]: ...
    @property
    def record_tuples(self) -> list[tuple[str, int, str]]: ...
    def clear(self) -> None: ...
    def set_level(self, level: int | str, logger: str | None = None) -> None: ...
    def at_level(self, level: int | str, logger: str | None = None) -> AbstractContextManager[None]: ...
