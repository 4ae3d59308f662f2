"""pytest, as far as `trestle test` supports it. src/generate/stubs/pytest.pyi has the same names."""

import importlib
import re
from types import ModuleType
from typing import NoReturn

from .approximating import approx
from .capturing import CaptureFixture, LogCaptureFixture
from .fixtures import fixture
from .marks import Mark, MarkDecorator, MarkGenerator, param
from .outcomes import Failed, Skipped, XFailed, refuse
from .patching import MonkeyPatch
from .raising import ExceptionInfo, raises
from .requests import FixtureRequest
from .warning import WarningsRecorder, deprecated_call, warns

__all__ = [
    "CaptureFixture",
    "ExceptionInfo",
    "FixtureRequest",
    "LogCaptureFixture",
    "Mark",
    "MarkDecorator",
    "MonkeyPatch",
    "WarningsRecorder",
    "approx",
    "deprecated_call",
    "fail",
    "fixture",
    "importorskip",
    "mark",
    "param",
    "raises",
    "skip",
    "warns",
    "xfail",
]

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


def __getattr__(name: str) -> NoReturn:
    if name.startswith("_"):
        raise AttributeError(name)
    refuse(f"pytest.{name} is not supported under trestle test. These are: {', '.join(__all__)}.")
