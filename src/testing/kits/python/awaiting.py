"""A test that forgets an `await` would pass without having checked anything."""

import asyncio
import sys
import warnings
from collections.abc import Callable, Container
from typing import Any

from .outcomes import record_failure, testing


def install() -> None:
    show = warnings.showwarning

    def show_or_fail(message: Any, category: type[Warning], *place: Any, **options: Any) -> None:
        if category is RuntimeWarning and "was never awaited" in str(message):
            record_failure(f"{message}. Put await before the call.")
        else:
            show(message, category, *place, **options)

    warnings.showwarning = show_or_fail


def block_in(files: Container[str]) -> None:
    """Makes `asyncio.run` wait for its result when one of these files calls it. The game's modules go on as in play."""

    def blocking(start: Callable[..., Any]) -> Callable[..., Any]:
        def run(main: Any, **options: Any) -> Any:
            return finish(main) if sys._getframe(1).f_code.co_filename in files else start(main, **options)

        return run

    loop = asyncio.get_running_loop()
    asyncio.run = blocking(asyncio.run)
    setattr(loop, "run_until_complete", blocking(loop.run_until_complete))


def finish(awaitable: Any) -> Any:
    """Waits where there can be no `await`, by running frames."""
    task = asyncio.get_running_loop().create_task(_outcome_of(awaitable), eager_start=True)
    if not task.done():
        testing.step_until(task.done, 1_000_000_000)  # --max-frames is the limit
    result, error = task.result()
    if error:
        raise error
    return result


async def _outcome_of(awaitable: Any) -> tuple[Any, BaseException | None]:
    """A task's own error would be reported before the caller could catch it."""
    try:
        return await awaitable, None
    except BaseException as error:
        return None, error
