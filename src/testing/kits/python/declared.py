"""What `engine.testing` gains in Python: it notes the tests that are declared, and compares any objects."""

import functools
import sys
from collections.abc import Callable
from types import CoroutineType
from typing import Any

from . import comparing, outcomes
from .outcomes import Place, testing

# What `testing.test` has been given.
functions: list[Any] = []


def install() -> None:
    testing.test = _noting(testing.test)
    testing.assert_equal = _for_objects(testing.assert_equal, comparing.assert_equal)
    testing.assert_near = _for_objects(testing.assert_near, comparing.assert_near)


def _noting(declare: Callable[..., Any]) -> Callable[..., Any]:
    @functools.wraps(declare)
    def test(name: str, body: Any = None) -> Any:
        if body is None:
            return functools.partial(test, name)
        if not callable(body):
            return declare(name, body)
        if hasattr(body, "pytestmark"):
            outcomes.refuse("pytest's marks have no effect under testing.test. Name the function test_… instead.")
        functions.append(body)
        caller = sys._getframe(1)
        return declare(name, _guarded(body, (caller.f_code.co_filename, caller.f_lineno)))

    return test


def _guarded(body: Callable[..., Any], place: Place) -> Callable[..., Any]:
    """A task that ends in CancelledError is no error to asyncio, and pytest's outcomes mean nothing to the runner."""

    async def finish(coroutine: Any) -> None:
        try:
            outcomes.check_result(await coroutine)
        except BaseException as error:
            outcomes.conclude(error, place)

    @functools.wraps(body)
    def run(*args: Any, **keywords: Any) -> Any:
        if sys._getframe().f_back:
            return body(*args, **keywords)  # the file is calling it as a function
        outcomes.running = place
        try:
            result = body()
            return finish(result) if isinstance(result, CoroutineType) else outcomes.check_result(result)
        except BaseException as error:
            outcomes.conclude(error, place)

    return run


def _for_objects(compare_data: Callable[..., None], compare_objects: Callable[..., None]) -> Callable[..., None]:
    @functools.wraps(compare_data)
    def compare(actual: object, expected: object, *args: Any, **keywords: Any) -> None:
        try:
            return compare_data(actual, expected, *args, **keywords)
        except (TypeError, ValueError):
            pass  # one of them is not plain data
        compare_data(None, None, *args, **keywords)  # it checks the other arguments
        compare_objects(actual, expected, *args, **keywords)

    return compare
