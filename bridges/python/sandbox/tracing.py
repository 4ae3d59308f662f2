"""Tells the host which line of a top level is running, and which functions that line calls."""

import contextlib
from collections.abc import Generator
from sys import monitoring
from types import CodeType

from . import host, sites
from .errors import is_game_file

# 0 to 2 and 5 have names in Python's documentation, so a game's own tools would pick those.
_TOOL = 4
_CALLS = monitoring.events.PY_START | monitoring.events.PY_RESUME
# Hearing of a function again, once it is muted, makes Python prepare all code anew. That costs as much as many calls.
_CALLS_BEFORE_MUTING = 500

is_on = False
# The file and the line that the host was last told of.
place: tuple[str, int] | None = None
# A top level only goes back to a line within one statement, so each line is told once.
_told: set[int] = set()
# The functions that the line has called, by their ids, and how many calls it has made.
_called: dict[int, CodeType] = {}
_calls = 0


def trace(wanted: bool) -> None:
    global is_on, place
    is_on, place = wanted, None
    _called.clear()
    if wanted and monitoring.get_tool(_TOOL) is None:
        monitoring.use_tool_id(_TOOL, "trestle")
        monitoring.register_callback(_TOOL, monitoring.events.LINE, _on_line)
        for event in (monitoring.events.PY_START, monitoring.events.PY_RESUME):
            monitoring.register_callback(_TOOL, event, _on_call)
    monitoring.set_events(_TOOL, _CALLS if wanted else 0)


def go_to(new: tuple[str, int] | None) -> None:
    global place, _calls
    if not is_on or new is None or new == place:
        return
    place = new
    host.call("at", *new)
    if _calls > _CALLS_BEFORE_MUTING:
        monitoring.restart_events()
    _called.clear()
    _calls = 0


@contextlib.contextmanager
def lines_of(module: CodeType) -> Generator[None]:
    """For a module that is about to run. Afterwards the line that imported it goes on."""
    global _told
    if not is_on:
        yield
        return
    outer, outer_told, _told = place, _told, set()
    monitoring.set_local_events(_TOOL, module, monitoring.events.LINE)
    try:
        yield
    finally:
        monitoring.set_local_events(_TOOL, module, 0)
        _told = outer_told
        go_to(outer)


def _on_line(code: CodeType, line: int) -> object:
    if line > 0 and line not in _told:
        _told.add(line)
        go_to((code.co_filename, line))
    return monitoring.DISABLE


def _on_call(code: CodeType, _offset: int) -> object:
    global _calls
    if id(code) not in _called:
        if not (is_game_file(code.co_filename) and sites.is_function(code)):
            return monitoring.DISABLE
        _called[id(code)] = code
        host.call("ran", code.co_filename, sites.newest_for(code).co_firstlineno)
    _calls += 1
    return monitoring.DISABLE if _calls > _CALLS_BEFORE_MUTING else None
