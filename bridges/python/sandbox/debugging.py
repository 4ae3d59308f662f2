"""What debug/session.ts asks of a stopped script. Each answer is a list of strings."""

import ast
import functools
import itertools
import sys
from collections.abc import Callable, Iterable
from types import CodeType, FrameType
from typing import Any

from . import catching, evaluating, host, importing, looking, sites
from .errors import EngineError, is_game_file, printable
from .looking import Member


class _Scope:
    def __init__(self, variables: Any, is_wanted: Callable[[str], bool]) -> None:
        self.variables, self.is_wanted = variables, is_wanted

    def members(self) -> list[Member]:
        found = [(name, value) for name, value in self.variables.items() if looking.is_shown(name)]
        put = self.variables.__setitem__
        return [(name, value, functools.partial(put, name)) for name, value in found if self.is_wanted(name)]


# The scopes and values that have been shown in this stop. The host knows each by its place here.
_shown: list[Any] = []
# The code that `prepare` has compiled with its frame, and then its result.
_pending: list[Any] = []


def _frame(level: str) -> FrameType:
    frame: Any = sys._getframe()
    for _ in range(int(level) + 1):
        frame = frame.f_back
        while not is_game_file(frame.f_code.co_filename):
            frame = frame.f_back
    return frame


def _show(value: Any) -> list[str]:
    """Its number, type, text, counts of items and fields, and address."""
    _shown.append(value)
    if type(value) is _Scope:
        return [str(len(_shown) - 1), "", "", "0", str(len(value.members())), "0"]
    words = looking.class_name(value), looking.text(value), looking.item_count(value), looking.field_count(value)
    return [printable(str(each)) for each in (len(_shown) - 1, *words, id(value))]


def _members(number: str, part: str, start: int) -> Iterable[Member]:
    value = _shown[int(number)]
    if type(value) is _Scope:
        return value.members()[start:] if part == "fields" else []
    return (looking.fields if part == "fields" else looking.items)(value, start)


def scopes(level: str) -> list[str]:
    frame = _frame(level)
    free = frame.f_code.co_freevars
    found = {"locals": _Scope(frame.f_locals, lambda name: name not in free)}
    if frame.f_locals is not frame.f_globals:
        found["closure"] = _Scope(frame.f_locals, lambda name: name in free)
        found["module"] = _Scope(frame.f_globals, lambda _: True)
    return [word for kind, scope in found.items() for word in (kind, *_show(scope))]


def page(number: str, part: str, start: str, count: str) -> list[str]:
    members = list(itertools.islice(_members(number, part, int(start)), int(count)))
    return [word for name, value, _ in members for word in (printable(name), *_show(value))]


def prepare(level: str, code: str, form: str) -> list[str]:
    """Gives whether it only asks."""
    frame = _frame(level)
    _pending[:] = evaluating.compile_code(code, form == "statements", evaluating.class_of(frame)), frame
    return ["question" if _pending[0].is_question else "change"]


def run(wanted: str) -> list[str]:
    result = evaluating.run(*_pending)
    _pending[:] = [result]
    if wanted == "truth":
        return ["true" if result else "false"]
    return [printable(str(result))] if wanted == "text" else []


def result() -> list[str]:
    return _show(_pending[0])


def assign(number: str, name: str) -> list[str]:
    """Gives the member the last result."""
    for each, _, setter in itertools.chain(_members(number, "fields", 0), _members(number, "items", 0)):
        if printable(each) == name:
            if setter:
                setter(_pending[0])
            return [] if setter else [f'"{name}" cannot be changed.']
    return [f'There is no "{name}" here.']


def finish() -> list[str]:
    _shown.clear()
    _pending.clear()
    return []


def words_for(error: BaseException) -> list[str]:
    return [printable(catching.message(error))]


def fate(error: Any) -> list[str]:
    """The level of a frame stands for an error of the engine's there."""
    if type(error) is str:
        return [catching.fate(EngineError(), _frame(error))]
    return [catching.fate(error, _frame("0")), printable(catching.message(error))]


def debug(request: str, *args: Any) -> list[str]:
    return globals()[request](*args)


def codes_of(file: str, source: str) -> list[CodeType]:
    code = importing.compile_file(file, source, ast.PyCF_ALLOW_TOP_LEVEL_AWAIT)
    importing.forget_compiled(file)
    return sites.codes_in(code)


def _break_here(*_args: object, **_keywords: object) -> None:
    host.call("break_here")


def install() -> None:
    sys.__dict__.update(breakpointhook=_break_here, __breakpointhook__=_break_here)
