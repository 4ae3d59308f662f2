"""A statement that runs again starts its tasks again. Where the host keeps the old ones, the new ones must vanish."""

import asyncio
import contextlib
from collections.abc import Generator
from types import CoroutineType
from typing import Any

from . import host
from .tasks import loop

# For each statement that this reload has run.
_begun: list[tuple[list[asyncio.Task[Any]], list[Any]]] = []


@contextlib.contextmanager
def watching() -> Generator[None]:
    loop.begun = [], []
    _begun.append(loop.begun)
    try:
        yield
    finally:
        loop.begun = None


def abandon() -> None:
    """Cancelling them would run their `finally` blocks, which would undo what the old ones still need."""
    for tasks, resumes in _begun:
        kept = {resume.__self__ for resume in resumes if host.call("is_waiting", id(resume))}
        dropped = [resume.__self__ for resume in resumes if resume.__self__ not in kept]
        twins = [resumer for resumer in dropped if resumer.wait and not resumer.wait.done()]
        going_on = [resumer.wait for resumer in kept]
        for resumer in twins:
            resumer.wait = None
        for task in tasks if twins else ():
            if not task.done() and getattr(task, "_fut_waiter") not in going_on:
                _abandon(task)
    _begun.clear()


def _abandon(task: asyncio.Task[Any]) -> None:
    loop.unfinished -= task.remove_done_callback(loop._ended)
    setattr(task, "_log_destroy_pending", False)
    getattr(asyncio.tasks, "_unregister_task")(task)
    call: Any = task.get_coro()
    while isinstance(call, CoroutineType):
        host.call("set_finalized", call, True)
        call = call.cr_await
