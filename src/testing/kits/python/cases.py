"""Runs one method of a `unittest.TestCase`."""

import functools
import inspect
import unittest
from typing import Any

from .fixtures import Fixture
from .outcomes import Failed, Skipped, XFailed, check_result
from .requests import settled


class _Result(unittest.TestResult):
    """Keeps the errors themselves, where unittest's own makes text of them."""

    def __init__(self) -> None:
        super().__init__()
        self.raised: list[BaseException] = []

    def addError(self, test: Any, err: Any) -> None:
        self.raised.append(err[1])

    addFailure = addError

    def addSubTest(self, test: Any, subtest: Any, err: Any) -> None:
        if err:
            err[1].add_note(f"in the subTest {subtest._subDescription()}")
            self.raised.append(err[1])

    def addSkip(self, test: Any, reason: str) -> None:
        self.raised.append(Skipped(reason))

    def addExpectedFailure(self, test: Any, err: Any) -> None:
        self.raised.append(XFailed())

    def addUnexpectedSuccess(self, test: Any) -> None:
        self.raised.append(Failed("it was expected to fail, but passed"))


def test_names(cls: type, members: dict[str, Any]) -> list[str]:
    methods = {name: getattr(cls, name) for name in members if name.startswith("test")}
    tests = sorted(
        name
        for name, method in methods.items()
        if callable(method) and not isinstance(method, (Fixture, type)) and getattr(method, "__test__", True)
    )
    return tests or ["runTest"] * ("runTest" in members)


async def run_case(case: Any, name: str) -> list[BaseException]:
    result = _Result()
    method = getattr(case, name)
    is_skipped = any(getattr(each, "__unittest_skip__", False) for each in (case, method))
    if is_skipped:
        unittest.TestCase.run(case, result)
    elif hasattr(case, "asyncSetUp") or inspect.iscoroutinefunction(inspect.unwrap(method)):
        await _run_async(case, method, result)
    else:
        setattr(case, name, functools.wraps(method)(lambda: check_result(method())))
        case(result)
    return result.raised


async def _run_async(case: Any, method: Any, result: _Result) -> None:
    """`TestCase.run`, with an await at each step. IsolatedAsyncioTestCase would block on a loop of its own."""
    outcome = case._outcome = getattr(unittest.case, "_Outcome")(result)
    expects_failure = any(getattr(each, "__unittest_expecting_failure__", False) for each in (case, method))

    async def call(*names: str) -> None:
        with outcome.testPartExecutor(case):
            for name in names:
                await settled(getattr(case, name, lambda: None)())

    await call("setUp", "asyncSetUp")
    if outcome.success:
        outcome.expecting_failure = expects_failure
        with outcome.testPartExecutor(case):
            check_result(await settled(method()))
        outcome.expecting_failure = False
        await call("asyncTearDown", "tearDown")
    while case._cleanups:
        function, args, keywords = case._cleanups.pop()
        with outcome.testPartExecutor(case):
            await settled(function(*args, **keywords))
    if outcome.success and expects_failure:
        result.addExpectedFailure(case, None) if outcome.expectedFailure else result.addUnexpectedSuccess(case)
