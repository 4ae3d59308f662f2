"""`pytest.fixture`, and which fixtures a test can see."""

import inspect
from annotationlib import Format
from collections.abc import Callable, Container, Iterable
from types import FunctionType
from typing import Any

from .outcomes import refuse

SCOPES = "session", "package", "module", "class", "function"


class Fixture:
    def __init__(self, function: Any, scope: str, params: Any, autouse: bool, ids: Any, name: str | None) -> None:
        if scope not in SCOPES:
            refuse(f"a fixture's scope is one of {', '.join(SCOPES)}, not {scope!r}.")
        if isinstance(function, (Fixture, type)):
            refuse("pytest.fixture takes a function, and only once.")
        self.function = function
        self.scope = scope
        self.params = None if params is None else list(params)
        self.autouse = autouse
        self.ids = ids
        self.name = name
        self.is_method = False
        self.__name__: str = getattr(function, "__name__", "fixture")

    def __call__(self, *args: object, **keywords: object) -> None:
        refuse(f'the fixture "{self.__name__}" cannot be called. Name it as a parameter of the test.')

    def arguments(self) -> list[str]:
        return arguments_of(self.function, self.is_method and not isinstance(self.function, staticmethod))


def fixture(
    function: Any = None,
    *,
    scope: str = "function",
    params: Any = None,
    autouse: bool = False,
    ids: Any = None,
    name: str | None = None,
) -> Any:
    def decorate(function: Callable[..., Any]) -> Fixture:
        return Fixture(function, scope, params, autouse, ids, name)

    return decorate if function is None else decorate(function)


def arguments_of(function: Any, is_method: bool) -> list[str]:
    """The parameters that ask for a fixture."""
    function = function.__func__ if isinstance(function, (staticmethod, classmethod)) else function
    if type(function) is FunctionType and not vars(function).keys() - {"pytestmark"}:
        code = function.__code__  # `inspect.signature` is slow
        names = code.co_varnames[: code.co_argcount - len(function.__defaults__ or ())]
        keywords = code.co_varnames[code.co_argcount : code.co_argcount + code.co_kwonlyargcount]
        return [*names[is_method:], *[name for name in keywords if name not in (function.__kwdefaults__ or ())]]
    parameters = [*inspect.signature(function, annotation_format=Format.FORWARDREF).parameters.values()][is_method:]
    names = [one.name for one in parameters if one.default is one.empty and "VAR" not in one.kind.name]
    # `unittest.mock.patch` fills the first ones itself.
    mocks = [one for one in getattr(function, "patchings", ()) if not one.attribute_name]
    return names[sum(repr(one.new) == "sentinel.DEFAULT" for one in mocks) :]


class Fixtures:
    """Those of a conftest.py, a module or a class, over those of what holds it."""

    def __init__(self, outer: "Fixtures | None", members: dict[str, Any], in_class: bool = False) -> None:
        # For each name, from the outermost to the one that overrides the rest.
        self.chains: dict[str, list[Fixture]] = dict(outer.chains) if outer else {}
        self.autouse: list[str] = list(outer.autouse) if outer else []
        found: Any = {key: one.__func__ if type(one) is staticmethod else one for key, one in members.items()}
        for attribute in sorted(name for name, value in found.items() if type(value) is Fixture):
            one: Fixture = found[attribute]
            one.is_method = in_class and one is members[attribute] and not attribute.startswith(" ")
            name = one.name or attribute
            self.chains[name] = [*self.chains.get(name, ()), one]
            if one.autouse:
                self.autouse.append(name)

    def chain(self, name: str) -> list[Fixture]:
        return self.chains.get(name, [])

    def in_use(self, name: str) -> list[Fixture]:
        """The one that has the name, and then each that the one before asks for by that same name."""
        chain = self.chain(name)[::-1]
        count = next((index + 1 for index, one in enumerate(chain) if name not in one.arguments()), len(chain))
        return chain[:count]

    def with_params(self, name: str) -> Fixture | None:
        return next((one for one in self.in_use(name) if one.params is not None), None)

    def closure(self, wanted: Iterable[str], given: Container[str]) -> list[str]:
        """These names and all that their fixtures ask for, in the order of set-up: the widest scope first."""
        names = list(dict.fromkeys(wanted))
        ranks: dict[str, int] = {}
        for name in names:
            fixtures = [] if name in given else self.in_use(name)
            ranks[name] = SCOPES.index(fixtures[0].scope if fixtures else "function")
            for one in fixtures:
                names += [argument for argument in one.arguments() if argument not in names]
        return sorted(names, key=ranks.__getitem__)
