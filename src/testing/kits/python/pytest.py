"""pytest, as far as `trestle test` supports it. src/generate/stubs/pytest.pyi has the same names."""

import importlib
import re
from types import ModuleType
from typing import Any, NoReturn

from .fixtures import fixture
from .marks import Mark, MarkDecorator, MarkGenerator, param
from .outcomes import Failed, Skipped, XFailed, refuse

# The module of the kit that has each. It is compiled only for a file that needs it.
_LATE = {
    "approx": "approximating",
    "raises": "raising",
    "ExceptionInfo": "raising",
    "warns": "warning",
    "deprecated_call": "warning",
    "WarningsRecorder": "warning",
    "MonkeyPatch": "patching",
    "CaptureFixture": "capturing",
    "LogCaptureFixture": "capturing",
    "FixtureRequest": "requests",
}

__all__ = ["Mark", "MarkDecorator", "fail", "fixture", "importorskip", "mark", "param", "skip", "xfail"]
__all__.extend(_LATE)  # pyright: ignore[reportUnsupportedDunderAll]

mark = MarkGenerator()


def fail(reason: str = "", pytrace: bool = True) -> NoReturn:
    raise Failed(reason)


def xfail(reason: str = "") -> NoReturn:
    raise XFailed(reason)


def skip(reason: str = "", *, allow_module_level: bool = False) -> NoReturn:
    error = Skipped(reason)
    error.allow_module_level = allow_module_level
    raise error


for _function, _kind in (fail, Failed), (xfail, XFailed), (skip, Skipped):
    setattr(_function, "Exception", _kind)


def importorskip(modname: str, minversion: str | None = None, reason: str | None = None) -> ModuleType:
    try:
        module = importlib.import_module(modname)
    except ImportError as error:
        raise Skipped(reason or f"could not import {modname!r}: {error}") from None
    version = getattr(module, "__version__", "")
    if minversion and _numbers(version) < _numbers(minversion):
        raise Skipped(f"{modname} has version {version or 'unknown'}, and {minversion} is needed")
    return module


def _numbers(version: str) -> list[int]:
    return [int(part) for part in re.findall(r"\d+", re.sub(r"(\.0+)+$", "", version))]


def load_named_in(source: str) -> None:
    """What a test is the first to import, every test imports again."""
    for name in _LATE:
        if name in source:
            __getattr__(name)


def __getattr__(name: str) -> Any:
    if name in _LATE:
        return getattr(importlib.import_module(f".{_LATE[name]}", __package__), name)
    if name.startswith("_"):
        raise AttributeError(name)
    refuse(f"pytest.{name} is not supported under trestle test. These are: {', '.join(sorted(__all__))}.")
