"""`setup_method`, `setUpClass` and their kin, as fixtures. Their names begin with a space, which sorts them first."""

import sys
from collections.abc import AsyncIterator, Callable
from types import ModuleType
from typing import Any

from .fixtures import Fixture
from .outline import Outline
from .requests import FixtureRequest, settled


def of_module(module: ModuleType, outline: Outline) -> dict[str, Fixture]:
    # These two are nose's, but a file that calls one has a function of its own by that name.
    nose = [name for name in ("setup", "teardown") if hasattr(module, name) and name not in outline.used]
    starts = ["setUpModule", "setup_module", *{"setup"}.intersection(nose)]
    ends = ["tearDownModule", "teardown_module", *{"teardown"}.intersection(nose)]
    cases = sys.modules.get("unittest.case")
    return {
        **(_cleanups("module", lambda _: cases.doModuleCleanups()) if cases else {}),
        **_pair(module, "module", starts, ends, lambda request: (module, module)),
        **_pair(
            module,
            "function",
            ["setup_function"],
            ["teardown_function"],
            lambda request: (None if request.cls else module, request.function),
        ),
    }


def of_class(cls: Any, is_case: bool) -> dict[str, Fixture]:
    if getattr(cls, "__unittest_skip__", False):
        return {}

    def class_and_class(request: FixtureRequest) -> tuple[Any, Any]:
        return cls, cls

    def instance_and_method(request: FixtureRequest) -> tuple[Any, Any]:
        own = request.instance if isinstance(request.instance, cls) else None
        return own, getattr(own, request.node.originalname, None)

    starts, ends = ["setup_method", "setup"], ["teardown_method", "teardown"]
    fixtures = _pair(cls, "class", ["setup_class"], ["teardown_class"], class_and_class)
    if is_case:
        starts, ends = starts[:1], ends[:1]
        fixtures |= _cleanups("class", _clean_class)
        fixtures |= _pair(cls, "class", ["setUpClass"], ["tearDownClass"], class_and_class)
    return fixtures | _pair(cls, "function", starts, ends, instance_and_method)


def _clean_class(cls: Any) -> None:
    cls.doClassCleanups()
    for _, error, _ in cls.tearDown_exceptions:
        raise error


def _cleanups(scope: str, clean: Callable[[Any], None]) -> dict[str, Fixture]:
    def register(request: FixtureRequest) -> None:
        request.addfinalizer(lambda: clean(request.cls))

    return {f"  {scope} cleanups": Fixture(register, scope, None, True, None, None)}


def _pair(
    holder: Any, scope: str, starts: list[str], ends: list[str], parties: Callable[[FixtureRequest], tuple[Any, Any]]
) -> dict[str, Fixture]:
    """The first of each list that exists. `parties` gives whose they are, and the argument that they may take."""
    start, end = (next((name for name in names if _is_hook(holder, name)), None) for names in (starts, ends))

    async def around(request: FixtureRequest) -> AsyncIterator[None]:
        owner, argument = parties(request)
        await _call(owner, start, argument)
        yield
        await _call(owner, end, argument)

    name = f" {starts[0]} of {holder.__name__}"
    return {name: Fixture(around, scope, None, True, None, None)} if start or end else {}


def _is_hook(holder: object, name: str) -> bool:
    value = getattr(holder, name, None)
    return callable(value) and not isinstance(value, Fixture)


async def _call(owner: object, name: str | None, argument: object) -> None:
    if owner is not None and name:
        hook = getattr(owner, name)
        count = hook.__code__.co_argcount - hasattr(hook, "__self__") if hasattr(hook, "__code__") else 0
        await settled(hook(argument) if count else hook())
