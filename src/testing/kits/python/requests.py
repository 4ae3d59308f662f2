"""Sets up the fixtures of the test that is running, and takes them down again."""

import inspect
from collections.abc import Callable
from typing import Any

from .awaiting import finish
from .fixtures import SCOPES, Fixture
from .outcomes import refuse
from .tests import Test

_NO_FILES = "a script cannot write files. Use engine.files"
_UNSUPPORTED = {
    **dict.fromkeys(("tmp_path", "tmp_path_factory", "tmpdir", "tmpdir_factory"), _NO_FILES),
    **dict.fromkeys(("capfd", "capfdbinary", "capsysbinary"), "use capsys"),
    **dict.fromkeys(("cache", "pytestconfig", "record_property", "doctest_namespace"), "there is no pytest session"),
    "mocker": "use unittest.mock or monkeypatch",
}


async def settled(result: Any) -> Any:
    """Whatever a test or a set-up may be, it may also be async."""
    return await result if inspect.iscoroutine(result) else result


class Setup:
    def __init__(self, test: Test, instance: object) -> None:
        self.test = test
        self.instance = instance
        self.names = test.fixtures.closure(test.wanted(), test.values)
        self.made: dict[Fixture, Any] = {}
        self.finalizers: list[Callable[[], Any]] = []

    async def value(self, name: str, askers: tuple["FixtureRequest", ...] = ()) -> Any:
        """`askers` are the fixtures that are waiting for it, outermost first."""
        if name == "request":
            return askers[-1] if askers else FixtureRequest(self, None, "function", ())
        if name in self.test.values:
            return self.test.values[name]
        chain = self.test.fixtures.chain(name)
        depth = sum(asker.fixturename == name for asker in askers)
        if depth >= len(chain):
            refuse(self._missing(name, askers))
        fixture = chain[-1 - depth]
        if askers and SCOPES.index(fixture.scope) > SCOPES.index(askers[-1].scope):
            wider = f'the {askers[-1].scope} fixture "{askers[-1].fixturename}"'
            refuse(f'{wider} cannot use "{name}", whose scope is {fixture.scope}.')
        if fixture not in self.made:
            if fixture.params is not None and name not in self.test.params:
                refuse(f'the fixture "{name}" has params, so the test must name it as a parameter.')
            self.made[fixture] = await self._make(fixture, FixtureRequest(self, name, fixture.scope, askers))
        return self.made[fixture]

    def _missing(self, name: str, askers: tuple["FixtureRequest", ...]) -> str:
        if self.test.fixtures.chain(name):
            return f"a fixture needs itself: {' > '.join([*[str(asker.fixturename) for asker in askers], name])}"
        if name in _UNSUPPORTED:
            return f'the fixture "{name}" is not supported under trestle test: {_UNSUPPORTED[name]}.'
        known = sorted(each for each in {*self.test.fixtures.chains, "request"} if each[0] != " ")
        return f'there is no fixture "{name}". These exist: {", ".join(known)}.'

    async def _make(self, fixture: Fixture, request: "FixtureRequest") -> Any:
        function = fixture.function
        if fixture.is_method:
            # Under pytest, a fixture of a wider scope does not get the test's own instance either.
            is_own = fixture.scope == "function" or hasattr(self.instance, "_testMethodName")
            function = function.__get__(self.instance if is_own else type(self.instance)(), type(self.instance))
        result = function(**{name: await self.value(name, request.askers) for name in fixture.arguments()})
        is_async = inspect.isasyncgen(result)
        # A plain function may give a generator as its value.
        if not is_async and not (inspect.isgenerator(result) and inspect.isgeneratorfunction(inspect.unwrap(function))):
            return await settled(result)
        steps: Any = result

        async def advance() -> Any:
            return await anext(steps, self) if is_async else next(steps, self)

        async def take_down() -> None:
            if await advance() is not self:
                refuse(f'the fixture "{request.fixturename}" has more than one yield.')

        value = await advance()
        if value is self:
            refuse(f'the fixture "{request.fixturename}" did not yield a value.')
        self.finalizers.append(take_down)
        return value


class FixtureRequest:
    def __init__(self, setup: Setup, name: str | None, scope: str, askers: tuple["FixtureRequest", ...]) -> None:
        self._setup = setup
        self.askers = (*askers, self) if name else ()
        self.fixturename = name
        self.scope = scope
        self.node = test = setup.test
        self.function, self.cls, self.module = test.function, test.cls, test.module
        self.instance = setup.instance
        self.fixturenames = [each for each in setup.names if each[0] != " "]
        self.addfinalizer = setup.finalizers.append
        self.applymarker = test.add_marker
        if name in test.params:
            self.param = test.params[name]

    def getfixturevalue(self, argname: str) -> Any:
        return finish(self._setup.value(argname, self.askers))

    def __getattr__(self, name: str) -> Any:
        if name in ("config", "fspath", "keywords", "path", "session"):
            refuse(f"request.{name} is not supported under trestle test.")
        raise AttributeError(f"request has no attribute {name!r}")
