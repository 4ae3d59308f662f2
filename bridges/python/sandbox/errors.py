"""Turns an exception into the message and the frames that the host reports."""

import itertools
import linecache
import sys
import traceback
from collections.abc import Callable
from types import CodeType, TracebackType
from typing import Any


class EngineError(RuntimeError):
    """An engine call failed for a reason other than the type or the range of an argument."""

    __module__ = "engine"


def is_game_file(file: str) -> bool:
    """The library's files are absolute, and generated code is in <brackets>."""
    return not file.startswith(("/", "<"))


def printable(text: str) -> str:
    return text if text.isascii() else text.encode("utf-8", "backslashreplace").decode()


def describe(error: BaseException, advice: Callable[[BaseException], str]) -> list[str]:
    """The message, then a file, a line and a function's name for each frame, innermost first."""
    frames = _frames(error)
    others = 0
    while isinstance(error, BaseExceptionGroup):
        group: Any = error
        others += len(group.exceptions) - 1
        error = group.exceptions[0]
        frames = _frames(error) + frames
    text = _text(error)
    if isinstance(error, SyntaxError) and error.filename and is_game_file(error.filename):
        frames = [error.filename, str(error.lineno or 1), "", *frames]
        text = error.msg
    message = type(error).__name__ + (f": {text}" if text else "") + (f" (and {others} more)" if others else "")
    return [printable("\n".join([message, *_notes(error), *advice(error).splitlines()])), *frames]


def _notes(error: BaseException) -> list[str]:
    """From `add_note`."""
    notes = vars(error).get("__notes__")
    return [note for note in notes if type(note) is str] if type(notes) is list else []


def _steps(error: BaseException) -> list[TracebackType]:
    steps: list[TracebackType] = []
    step = error.__traceback__
    while step:
        steps.append(step)
        step = step.tb_next
    return steps[::-1]


def _frames(error: BaseException) -> list[str]:
    frames: list[str] = []
    for step in _steps(error):
        code = step.tb_frame.f_code
        if is_game_file(code.co_filename):
            frames += code.co_filename, str(step.tb_lineno), "" if code.co_name == "<module>" else code.co_name
    return frames


def _text(error: BaseException) -> str:
    try:
        if isinstance(error, AssertionError) and not error.args:
            return _failed_line(error)
        text = str(error)
        return text + _hint(error, text)
    except Exception:
        return "<its text could not be made>"


def _failed_line(error: AssertionError) -> str:
    return "".join(source_at(step.tb_frame.f_code, step.tb_lasti) for step in _steps(error)[:1])


def source_at(code: CodeType, offset: int) -> str:
    """The lines that an instruction of the game comes from, as one."""
    first, last, _, _ = next(itertools.islice(code.co_positions(), offset // 2, None))
    numbers = range(first, (last or first) + 1) if first and is_game_file(code.co_filename) else ()
    return " ".join(linecache.getline(code.co_filename, number).strip() for number in numbers)


def running_statement() -> str:
    """The innermost one of the game."""
    frame = sys._getframe()
    while frame.f_back and not is_game_file(frame.f_code.co_filename):
        frame = frame.f_back
    return source_at(frame.f_code, frame.f_lasti)


def _hint(error: BaseException, text: str) -> str:
    """The "did you mean" that Python's own traceback would show."""
    if not isinstance(error, (NameError, AttributeError, ImportError)) or text.endswith(("?", ".")):
        return ""
    name = getattr(error, "name_from", None) if isinstance(error, ImportError) else error.name
    nearest = name and getattr(traceback, "_compute_suggestion_error")(error, error.__traceback__, name)
    return f'. Did you mean "{nearest}"?' if nearest else ""
