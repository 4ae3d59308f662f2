"""Runs one collected test: its marks, its fixtures, its body, and what comes of them."""

import gc
import inspect
import sys
from typing import Any

from . import asserts, awaiting, outcomes, settings
from .marks import Mark, filter_warnings, reason_for
from .outcomes import Refused, Skipped, XFailed, runner
from .requests import Setup, settled
from .tests import Test


def is_case(cls: object) -> bool:
    cases = sys.modules.get("unittest.case")
    return cases is not None and isinstance(cls, type) and issubclass(cls, cases.TestCase)


async def run(test: Test) -> None:
    outcomes.running = test.place
    awaiting.block_in(asserts.files)
    setup = None
    try:
        _obey_marks(test)
        cls: Any = test.cls
        setup = Setup(test, cls and (cls(test.originalname) if is_case(cls) else cls()))
        errors = await _call(test, setup)
    except BaseException as error:
        # A StopIteration cannot leave a coroutine as it is.
        cause = error.__cause__
        errors = [cause if isinstance(cause, StopIteration) and str(error).startswith("coroutine raised") else error]
    try:
        errors = _as_expected(test, errors)
    except Refused:
        errors = []
    # Failures come first, since the runner hears of nothing after a skip.
    ends = [error for error in errors if isinstance(error, XFailed) or outcomes.is_skip(error)]
    for error in errors:
        if error not in ends:
            outcomes.report(error, test.place)
    while setup and setup.finalizers:
        try:
            await settled(setup.finalizers.pop()())
        except BaseException as error:
            outcomes.report(error, test.place)
    if ends:
        outcomes.conclude(ends[0], test.place)
    elif test.cls:
        del setup
        gc.collect(0)  # a method's coroutine that is kept on `self` is a cycle, and only its end tells of no await


def _obey_marks(test: Test) -> None:
    for mark in test.iter_markers("skipif"):
        if (reason := reason_for(mark, vars(test.module))) is not None:
            raise Skipped(reason)
    for mark in test.iter_markers("skip"):
        raise Skipped(*mark.args[:1] or [mark.kwargs.get("reason", "")])
    if (expected := _expected_failure(test)) and not expected[0].kwargs.get("run", True):
        raise XFailed(expected[1])
    marked = [text for mark in test.iter_markers("filterwarnings") for text in mark.args]
    for text in settings.values["filterwarnings"] + marked:
        filter_warnings(text)


async def _call(test: Test, setup: Setup) -> list[BaseException]:
    """Gives the errors that were not raised, of which a TestCase may have several."""
    values = {name: await setup.value(name) for name in setup.names}
    if is_case(test.cls):
        from .cases import run_case  # it imports unittest

        return await run_case(setup.instance, test.originalname)
    function = getattr(setup.instance, test.originalname) if test.cls else test.function
    result = function(**{name: values[name] for name in test.arguments})
    while inspect.iscoroutine(result):  # `return check()` in an async test, too
        result = await result
    outcomes.check_result(result)
    return []


def _expected_failure(test: Test) -> tuple[Mark, str] | None:
    for mark in test.iter_markers("xfail"):
        if (reason := reason_for(mark, vars(test.module))) is not None:
            return mark, reason
    return None


def _as_expected(test: Test, errors: list[BaseException]) -> list[BaseException]:
    if any(isinstance(error, Refused) for error in errors) or errors and all(map(outcomes.is_skip, errors)):
        return errors
    if not (expected := _expected_failure(test)):
        return errors
    mark, reason = expected
    if errors:
        kinds = mark.kwargs.get("raises") or BaseException
        return [XFailed(reason) if isinstance(error, kinds) else error for error in errors]
    passed = f"it was expected to fail, but passed: {reason}".removesuffix(": ")
    if mark.kwargs.get("strict", settings.values["xfail_strict"][0].lower() in ("true", "1", "yes", "on")):
        outcomes.refuse(passed)
    runner.note(passed)
    return []
