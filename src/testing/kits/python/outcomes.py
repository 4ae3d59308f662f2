"""The ways in which a test ends, and how the runner hears of them."""

import asyncio
import sys
from collections.abc import Callable
from typing import Any, NoReturn

engine: Any = __import__("engine")
runner = engine.trestle_runner
testing = engine.testing

Place = tuple[str, int]


class Failed(BaseException):
    """As in pytest, `except Exception` catches none of these."""


class XFailed(Failed):
    pass


class Skipped(BaseException):
    allow_module_level = True


class Refused(BaseException):
    """Ends a test that has been failed already."""


def is_skip(error: BaseException) -> bool:
    cases = sys.modules.get("unittest.case")
    return isinstance(error, (Skipped, cases.SkipTest) if cases else Skipped)


def skip_file(error: BaseException, path: str) -> None:
    if not getattr(error, "allow_module_level", True):
        advice = "To skip the whole file, pass allow_module_level=True. For one test, use @pytest.mark.skip."
        raise Failed(f"pytest.skip was called outside a test. {advice}").with_traceback(error.__traceback__)
    runner.declare("(the whole file)", None, lambda: testing.skip(str(error)))


_RELAY = compile("work()", "", "eval")


def at(place: Place, work: Callable[[], object]) -> None:
    """Runs `work` as if from that line, since the runner takes an error's place from the stack."""
    eval(_RELAY.replace(co_filename=place[0], co_firstlineno=place[1]), {"work": work})


def _is_in_game(file: str) -> bool:
    return not file.startswith(("/", "<"))


def fail_at(place: Place, message: str) -> None:
    at(place, lambda: runner.fail(message))


# The test that is running, for a failure that no line of the game has caused.
running: Place | None = None


def record_failure(message: str) -> None:
    frame = sys._getframe()
    while frame and not _is_in_game(frame.f_code.co_filename):
        frame = frame.f_back
    if frame or not running:
        runner.fail(message)
    else:
        fail_at(running, message)


def refuse(message: str) -> NoReturn:
    """For what is not supported or makes no sense. No `except`, `raises` or `xfail` can make a pass of it."""
    record_failure(message)
    raise Refused(message)


def report(error: BaseException, place: Place) -> None:
    """Fails the test, which goes on. `place` serves if the error has passed no line of the game."""
    if isinstance(error, Refused):
        return
    step = error.__traceback__
    while step and not _is_in_game(step.tb_frame.f_code.co_filename):
        step = step.tb_next

    def raise_again() -> None:
        raise error

    try:
        if not step:
            at(place, raise_again)
    except BaseException:
        pass  # it now has that frame
    asyncio.get_running_loop().call_exception_handler({"exception": error})


def conclude(error: BaseException, place: Place) -> None:
    """Ends a test by what it raised."""
    if isinstance(error, XFailed):
        testing.skip(f"expected to fail: {error}".removesuffix(": "))
    elif is_skip(error):
        testing.skip(str(error))
    else:
        report(error, place)


def check_result(result: object) -> None:
    if result is False:
        refuse("the test returned False, which checks nothing. Use assert.")
    if type(result).__name__ in ("generator", "async_generator"):
        refuse("the test has a yield in it, so its body would never run. Use @pytest.mark.parametrize, or await.")
