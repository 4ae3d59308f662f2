"""Whether an exception that is being raised will be caught, read from the handlers in each frame's bytecode."""

import asyncio
import dis
from collections.abc import Iterator
from types import FrameType
from typing import Any

from . import host
from .looking import attributes, base_among, class_name, of_class, text

# How a task, a generator or a test ends early. None is a mistake.
_NO_ERRORS = asyncio.CancelledError, GeneratorExit
_TEST_ENDS = "Skipped", "XFailed", "SkipTest"
# What built-ins catch from these methods.
_PROTOCOLS = {"__next__": StopIteration, "__anext__": StopAsyncIteration, "__getattr__": AttributeError}
# Where the context managers that are known to catch keep their classes.
_CATCHERS = {"suppress": "_exceptions", "_Raises": "kinds", "_AssertRaisesContext": "expected"}
# Beyond these, a task holds the exception.
_TASK_FILES = "/trestle/tasks.py", "/asyncio/events.py"
_JUMPS_OUT = "POP_EXCEPT", "RERAISE"


def fate(error: BaseException, frame: FrameType | None) -> str:
    """One of "caught", "uncaught", "unknown", and "unseen" for what is no error."""
    if base_among(error, _NO_ERRORS) or class_name(error) in _TEST_ENDS:
        return "unseen"
    is_certain = True
    while frame and not frame.f_code.co_filename.endswith(_TASK_FILES):
        for verdict in _verdicts(error, frame):
            if verdict:
                return "caught"
            is_certain &= verdict is False
        if base_among(error, [_PROTOCOLS.get(frame.f_code.co_name)]):
            return "caught"
        frame = frame.f_back
    return "uncaught" if is_certain else "unknown"


def message(error: BaseException) -> str:
    """Much as errors.py has it, but without the script's own `__str__`."""
    args = vars(BaseException)["args"].__get__(error)
    if base_among(error, [SyntaxError]):
        args = args[:1]  # the rest is its place
    is_plain = len(args) == 1 and type(args[0]) is str and not base_among(error, [KeyError])
    words = args[0] if is_plain else ", ".join([text(each) for each in args])
    return f"{class_name(error)}: {words}" if words else class_name(error)


def _verdicts(error: BaseException, frame: FrameType) -> Iterator[bool | None]:
    """For each handler around the running instruction, innermost first. None where it cannot tell."""
    bytecode: Any = dis.Bytecode(frame.f_code)
    # The prelude and a test's runner catch only in order to report.
    is_reporting = frame.f_code.co_filename.startswith("/trestle/")
    offset = frame.f_lasti
    for _ in bytecode.exception_entries:
        entry = next((each for each in bytecode.exception_entries if each.start <= offset < each.end), None)
        if entry is None:
            return
        offset = entry.target
        code = [each for each in bytecode if each.offset >= offset and each.opname not in ("EXTENDED_ARG", "NOP")]
        if code[0].opname != "PUSH_EXC_INFO":
            continue
        if code[1].opname == "WITH_EXCEPT_START":
            yield _manager_catches(error, host.call("stack_item", frame, entry.depth - 1))
        elif not is_reporting:
            yield _clauses_catch(error, frame, code[1:])


def _manager_catches(error: BaseException, manager: object) -> bool | None:
    name = _CATCHERS.get(class_name(manager))
    kinds = [value for key, value, _ in attributes(manager) if key == name]
    return _matches(error, kinds) if kinds else None


def _matches(error: BaseException, kinds: list[Any]) -> bool:
    return bool(base_among(error, [kind for each in kinds for kind in (each if type(each) is tuple else [each])]))


def _clauses_catch(error: BaseException, frame: FrameType, code: list[dis.Instruction]) -> bool | None:
    """`code` begins with an `except` clause's classes. Anything else is a `finally`, or the end of the clauses."""
    if code[0].opname == "POP_TOP":
        return not _raises_again(code)
    kinds: list[Any] = []
    for index, each in enumerate(code):
        if each.opname == "CHECK_EXC_MATCH":
            if _matches(error, kinds):
                return not _raises_again(code[index + 2 :])
            rest = [later for later in code if later.offset >= code[index + 1].argval]
            return None if any(kind is None for kind in kinds) else _clauses_catch(error, frame, rest)
        if each.opname == "LOAD_ATTR" and kinds:
            kinds[-1] = _attribute(kinds[-1], each.argval)
        elif each.opname.startswith(("LOAD_GLOBAL", "LOAD_NAME", "LOAD_FAST", "LOAD_DEREF")):
            kinds.append(_variable(frame, each.argval))
        elif each.opname != "BUILD_TUPLE":
            return None if each.opname == "BUILD_LIST" else False  # `except*`
    return False


def _raises_again(clause: list[dis.Instruction]) -> bool:
    """Whether its way through ends in a bare `raise`, with no branch before that."""
    for each in clause:
        if each.opname in _JUMPS_OUT or each.opcode in dis.hasjump or each.opname == "RAISE_VARARGS":
            return each.opname == "RAISE_VARARGS" and each.arg == 0
    return False


def _variable(frame: FrameType, name: str) -> Any:
    scopes: list[Any] = [frame.f_locals, frame.f_globals, frame.f_builtins]
    return next((scope[name] for scope in scopes if name in scope), None)


def _attribute(owner: object, name: str) -> Any:
    holders = [owner, *of_class(type(owner), "__mro__")]
    return next((value for each in holders for key, value, _ in attributes(each) if key == name), None)
