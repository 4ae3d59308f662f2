"""`pytest.mark` and `pytest.param`, and what the marks for skipping, failing and warnings mean."""

import importlib
import os
import sys
import warnings
from collections.abc import Iterator
from typing import Any, NamedTuple

from .outcomes import refuse


class Mark(NamedTuple):
    name: str
    args: tuple[Any, ...]
    kwargs: dict[str, Any]


class MarkDecorator:
    def __init__(self, mark: Mark) -> None:
        self.mark = mark
        self.name, self.args, self.kwargs = mark

    def with_args(self, *args: Any, **kwargs: Any) -> "MarkDecorator":
        if self.name == "parametrize":  # several tests may share one generator
            args = tuple(list(each) if isinstance(each, Iterator) else each for each in args[:2]) + args[2:]
        return MarkDecorator(Mark(self.name, self.args + args, self.kwargs | kwargs))

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        target = args[0] if len(args) == 1 and not kwargs else None
        holder: Any = getattr(target, "__func__", target)
        if not callable(holder) or getattr(holder, "__name__", "<lambda>") == "<lambda>":
            return self.with_args(*args, **kwargs)
        if type(holder).__name__ in ("Fixture", "Subscription"):
            refuse(f"pytest.mark.{self.name} has no effect on a fixture, or on a test that testing.test declares.")
        setattr(holder, "pytestmark", [*own_marks(holder), self.mark])
        return target


class MarkGenerator:
    def __getattr__(self, name: str) -> MarkDecorator:
        if name.startswith("_"):
            raise AttributeError(name)
        if name in ("parameterize", "parametrise", "parameterise"):
            refuse(f'There is no mark "{name}". Did you mean "parametrize"?')
        return MarkDecorator(Mark(name, (), {}))


def as_marks(given: Any) -> list[Mark]:
    each = given if isinstance(given, (list, tuple)) and not isinstance(given, Mark) else [given]
    marks = [one.mark if isinstance(one, MarkDecorator) else one for one in each]
    if not all(isinstance(one, Mark) for one in marks):
        refuse(f"expected marks, got {given!r}")
    return marks


def own_marks(holder: object) -> list[Mark]:
    """Those of a function, a module or one class, without its bases."""
    return as_marks(getattr(holder, "__dict__", {}).get("pytestmark", []))


class ParameterSet(NamedTuple):
    values: tuple[Any, ...]
    marks: list[Mark]
    id: str | None


def param(*values: Any, marks: Any = (), id: str | None = None) -> ParameterSet:
    return ParameterSet(values, as_marks(marks), id)


def reason_for(mark: Mark, namespace: dict[str, Any]) -> str | None:
    """For `skipif` and `xfail`. It is None unless a condition holds, or there is none."""
    conditions = (mark.kwargs["condition"],) if "condition" in mark.kwargs else mark.args
    reason = mark.kwargs.get("reason")
    for condition in conditions:
        if isinstance(condition, str):
            if eval(condition, {"os": os, "sys": sys, "platform": __import__("platform"), **namespace}):
                return reason or f"condition: {condition}"
        elif reason is None:
            refuse(f'pytest.mark.{mark.name} needs reason="…" beside its condition.')
        elif condition:
            return reason
    return None if conditions else reason or ""


def filter_warnings(text: str) -> None:
    """As Python's -W, but the message and the module are regular expressions."""
    parts: list[Any] = [part.strip() for part in text.split(":")]
    action, message, name, module, line = parts + [""] * (5 - len(parts))
    home, _, name = name.rpartition(".")
    category = getattr(importlib.import_module(home or "builtins"), name or "Warning")
    warnings.filterwarnings(action or "default", message, category, module, int(line or 0))
