"""asyncio's event loop, on game time. It never blocks: the host runs what is ready whenever it calls the script."""

import asyncio
import contextlib
import functools
import inspect
import time
import warnings
import weakref
from collections.abc import Awaitable, Callable, Generator
from contextvars import Context
from types import CoroutineType
from typing import Any

from . import host, tracing
from .errors import EngineError

# The bridge watches this list's length, and calls `drain` when it has grown.
ready: list[asyncio.Handle] = []
# Tasks that the top level started. A reload starts their like again.
_top_level: weakref.WeakSet[asyncio.Task[Any]] = weakref.WeakSet()
# While a trace is on: the line of the top level that each handle in `ready` comes from.
_places: dict[int, tuple[str, int]] = {}
# And of each task that it has started.
_traced: list[tuple[asyncio.Task[Any], tuple[str, int]]] = []
_FOR_EVER = 1e9
_failed: list[asyncio.Task[Any]] = []
_swap_current_task = getattr(asyncio.tasks, "_swap_current_task")
_now = time.monotonic


class GameLoop(asyncio.AbstractEventLoop):
    unfinished = 0
    loading = False
    # While twins.py is watching: the tasks and the `resume` of each wait that begin.
    begun: tuple[list[asyncio.Task[Any]], list[Any]] | None = None

    def time(self) -> float:
        return _now()

    def call_soon(self, callback: Any, *args: Any, context: Context | None = None) -> asyncio.Handle:
        handle = asyncio.Handle(callback, args, self, context)
        ready.append(handle)
        if tracing.place:
            _places[id(handle)] = tracing.place
        return handle

    call_soon_threadsafe = call_soon

    def call_later(self, delay: float, callback: Any, *args: Any, context: Context | None = None) -> Any:
        timer = _Timer(_now() + delay, callback, args, self, context)
        timer.wait = _wait(delay)
        timer.wait.add_done_callback(lambda wait: wait.cancelled() or ready.append(timer))
        return timer

    def call_at(self, when: float, callback: Any, *args: Any, context: Context | None = None) -> Any:
        return self.call_later(when - _now(), callback, *args, context=context)

    def create_future(self) -> asyncio.Future[Any]:
        return asyncio.Future(loop=self)

    def create_task(self, coro: Any, **options: Any) -> asyncio.Task[Any]:
        task = asyncio.Task(_awaiting(coro) if isinstance(coro, asyncio.Future) else coro, loop=self, **options)
        self.unfinished += 1
        task.add_done_callback(self._ended)
        if self.loading:
            _top_level.add(task)
        if tracing.place:
            _traced.append((task, tracing.place))
        if self.begun:
            self.begun[0].append(task)
        return task

    def _ended(self, task: asyncio.Task[Any]) -> None:
        self.unfinished -= 1
        if _is_unheard(task):
            _failed.append(task)

    def run_until_complete(self, future: Any) -> Any:
        return run(future)

    def run_in_executor(self, executor: Any, func: Any, *args: Any) -> Any:
        raise RuntimeError("Scripts have no threads. Call the function directly.")

    def call_exception_handler(self, context: dict[str, Any]) -> None:
        if "exception" in context:
            host.call("report", context["exception"])

    def is_running(self) -> bool:
        return True

    def is_closed(self) -> bool:
        return False

    def get_debug(self) -> bool:
        return False

    def _timer_handle_cancelled(self, handle: Any) -> None:
        handle.wait.cancel()


class _Timer(asyncio.TimerHandle):
    wait: asyncio.Future[None]


loop = GameLoop()  # pyright: ignore[reportAbstractUsage]: there are no sockets, pipes or threads to serve


async def _awaiting(future: Awaitable[Any]) -> Any:
    return await future


def _is_unheard(task: asyncio.Task[Any]) -> bool:
    """Whether it failed, and nothing has asked for its result."""
    return getattr(task, "_log_traceback")


def drain(first: int) -> None:
    """Runs what is ready, from this index on. A task may be under way further out, stepping the game."""
    outer = _swap_current_task(loop, None)
    try:
        while len(ready) > first:
            batch = ready[first:]
            del ready[first:]
            for handle in batch:
                if _places:
                    tracing.go_to(_places.pop(id(handle), None))
                try:
                    if not handle.cancelled():
                        getattr(handle, "_run")()
                except (SystemExit, KeyboardInterrupt):
                    pass  # asyncio lets these through, but the task holds them too
        while _traced and not ready:
            _tether(*_traced.pop(0))
        while _failed:
            task = _failed.pop(0)
            if _is_unheard(task) and (error := task.exception()):
                host.call("report", error)
    finally:
        _swap_current_task(loop, outer)


def _tether(task: asyncio.Task[Any], place: tuple[str, int]) -> None:
    """The host knows a top level's tasks by their waits. So one that waits for a queue gets a wait to end with."""
    if task.done() or isinstance(getattr(task, "_fut_waiter"), Wait):
        return
    tracing.go_to(place)
    with contextlib.suppress(EngineError):  # it may have no timers
        wait = _wait(_FOR_EVER)
        wait.add_done_callback(lambda _: wait.cancelled() and task.cancel())
        task.add_done_callback(lambda _: wait.cancel())


def start(coroutine: Any) -> asyncio.Task[Any]:
    """Runs a coroutine up to its first wait."""
    return loop.create_task(coroutine, eager_start=True)


def check_result(result: Any, may_wait: bool) -> None:
    """For a callback that gave a coroutine or a generator."""
    name = result.__qualname__
    if not isinstance(result, CoroutineType):
        raise TypeError(f"The callback {name} is a generator, which the engine cannot resume. Use async def.")
    if not may_wait:
        result.close()
        raise TypeError(f"The callback {name} cannot be async: the engine needs it to finish at once.")
    start(result)


@contextlib.contextmanager
def top_level() -> Generator[None]:
    was_loading, loop.loading = loop.loading, True
    try:
        yield
    finally:
        loop.loading = was_loading


def cancel_top_level() -> None:
    for task in sorted(_top_level, key=id):
        task.cancel()
    _top_level.clear()


def waiting() -> int:
    return loop.unfinished


class Wait(asyncio.Future[Any]):
    """What an engine function that waits gives. It has begun already."""

    resume_address = 0

    def cancel(self, msg: Any = None) -> bool:
        if not self.done():
            host.call("cancel_wait", self.resume_address)
        return super().cancel(msg)


class _Resumer:
    """Only the host holds it, so when the host drops a wait unfired, the task is cancelled."""

    def __init__(self, wait: Wait, name: str) -> None:
        self.wait: Wait | None = wait
        self.name = name

    def resume(self, result: object = None) -> None:
        wait, self.wait = self.wait, None
        if wait is None or wait.done():
            return
        if isinstance(result, EngineError):
            wait.set_exception(result)
            return
        wait.set_result(result)
        watched = weakref.ref(wait)
        del wait
        if watched() is None:
            warnings.warn_explicit(f"{self.name}() was never awaited", RuntimeWarning, "", 0, registry=_warned)

    def __del__(self) -> None:
        if self.wait is not None:
            asyncio.Future.cancel(self.wait)


_warned: dict[Any, Any] = {}


def awaitable(thunk: Callable[..., None], name: str) -> Callable[..., Wait]:
    """Wraps a thunk that takes its `resume` first."""

    @functools.wraps(thunk)
    def begin(*args: object, **keywords: object) -> Wait:
        wait = Wait(loop=loop)
        resume = _Resumer(wait, name).resume
        wait.resume_address = id(resume)
        thunk(resume, *args, **keywords)
        if loop.begun:
            loop.begun[1].append(resume)
        return wait

    return inspect.markcoroutinefunction(begin)


def _wait(seconds: float) -> Wait:
    timers: Any = host.call("module", "engine.timers")
    if timers is None:
        raise EngineError("asyncio needs engine.timers to wait, and this host does not have it")
    return timers.wait(max(seconds, 0))


async def sleep(delay: float, result: Any = None) -> Any:
    """Waits for `delay` seconds of game time, and at least until the next frame."""
    await _wait(delay)
    return result


def run(main: Any, **_options: object) -> Any:
    """Starts `main` as a task. Gives its result if it ends without waiting, and otherwise the task."""
    task = start(main)
    return task.result() if task.done() else task


def install() -> None:
    getattr(asyncio, "_set_running_loop")(loop)
    asyncio.__dict__.update(sleep=sleep, run=run, new_event_loop=asyncio.get_event_loop)
