"""Sends `print`, warnings and errors that have no caller to the host."""

import io
import sys
import warnings
from typing import Any

from . import host, tasks
from .errors import is_game_file, printable


class LogStream(io.TextIOBase):
    """One `print` is one entry. An unfinished line goes out when the callback ends."""

    encoding = "utf-8"

    def __init__(self, level: str) -> None:
        self._level = level
        self._parts: list[str] = []
        self._flush_is_queued = False

    def writable(self) -> bool:
        return True

    def write(self, text: str, /) -> int:
        if str.endswith(text, "\n"):
            self._emit(text[:-1])
        elif text:
            self._parts.append(text)
            if not self._flush_is_queued:
                self._flush_is_queued = True
                tasks.loop.call_soon(self._finish)
        return len(text)

    def _emit(self, end: str) -> None:
        line = "".join(self._parts) + end
        self._parts.clear()
        host.call("log", self._level, printable(line))

    def _finish(self) -> None:
        self._flush_is_queued = False
        if self._parts:
            self._emit("")


def _show_warning(message: object, category: type, file: str, line: int, *_: object) -> None:
    place = f"{file}:{line}: " if line and is_game_file(file) else ""
    host.call("log", "warn", printable(f"{place}{category.__name__}: {message}"))


def _report_unraisable(unraisable: Any) -> None:
    if unraisable.exc_value is not None:
        host.call("report", unraisable.exc_value)


def install() -> None:
    out, error = LogStream("info"), LogStream("error")
    sys.__dict__.update(stdout=out, __stdout__=out, stderr=error, __stderr__=error, unraisablehook=_report_unraisable)
    setattr(warnings, "showwarning", _show_warning)
