"""Finds the tests that a file's top level has left. What looks like one and cannot run becomes a test that fails."""

import functools
import gc
import inspect
from collections.abc import Iterator, Mapping
from types import FunctionType, ModuleType
from typing import Any

from . import declared, parameters, running, settings, xunit
from .capturing import caplog, capsys
from .fixtures import Fixture, Fixtures, arguments_of
from .marks import Mark, own_marks
from .modules import Bridge, is_hook, load_conftests
from .outcomes import Place, fail_at, runner, testing
from .outline import FUNCTIONS, Outline
from .patching import monkeypatch
from .tests import Test
from .warning import recwarn

_BUILT_IN = {"caplog": caplog, "capsys": capsys, "monkeypatch": monkeypatch, "recwarn": recwarn}
# What a definition with the name of a test may be instead.
_NO_MISTAKE = type, Fixture, property


def declare_tests(
    module: ModuleType, outline: Outline, has_ended: bool, conftests: list[ModuleType] | None, bridge: Bridge
) -> None:
    """`conftests` is None if they have not been loaded. A file that declares all its own tests does without them."""
    collector = _Collector(module, outline)
    members = {name: value for name, value in list(vars(module).items()) if collector.is_candidate(name, value)}
    if members:
        fixtures = Fixtures(None, _BUILT_IN)
        for conftest in load_conftests(outline.path, bridge) if conftests is None else conftests:
            fixtures = Fixtures(fixtures, vars(conftest))
        fixtures = Fixtures(fixtures, vars(module) | xunit.of_module(module, outline))
        collector.collect(members, [], None, fixtures, own_marks(module))
    for (*owners, name), line, reason in outline.lost_tests(bool(declared.functions)):
        collector.refuse([*owners, f"{name} (line {line})"], (outline.path, line), f"it would never run: {reason}")
    collector.check_replaced(outline.tree.body, vars(module), [], has_ended)


class _Collector:
    def __init__(self, module: ModuleType, outline: Outline) -> None:
        self.module = module
        self.outline = outline
        self.declared = {key for function in declared.functions for key in _leads_of(function, 3)}
        self.lines = {getattr(node, "name", ""): node.lineno for node in outline.tree.body}

    def is_candidate(self, name: str, value: Any) -> bool:
        """For the module's own names."""
        if running.is_case(value):
            return value.__module__.partition(".")[0] != "unittest"
        if self.declared and getattr(value, "__module__", None) != self.module.__name__:
            return False
        if isinstance(value, type):
            return self.has_tests(value)
        return self.is_test(name, value) or is_hook(name, value) or name == "load_tests"

    def is_test(self, name: object, value: Any) -> bool:
        """In a file that calls `testing.test`, a function that the file itself makes use of is no further test."""
        if not isinstance(name, str) or not settings.is_named("python_functions", name) or not _is_function(value):
            return False
        if value is testing.test or not getattr(value, "__test__", True):
            return False
        if not self.declared or own_marks(value):
            return True
        return self.declared.isdisjoint([id(_innermost(value)), name]) and name not in self.outline.used

    def has_tests(self, cls: type) -> bool:
        return any(self.is_test(*member) or _is_inner_test_class(cls, *member) for member in _members(cls).items())

    def collect(
        self, members: dict[str, Any], owners: list[str], cls: type | None, fixtures: Fixtures, marks: list[Mark]
    ) -> None:
        for name, value in members.items():
            names = [*owners, name]
            if isinstance(value, type):
                if cls is None or _is_inner_test_class(cls, name, value):
                    self.collect_class(value, names, fixtures, marks)
            elif is_hook(name, value) or name == "load_tests":
                self.refuse(names, self.place(names, value), f"{name} is not supported under trestle test.")
            elif running.is_case(cls) or self.is_test(name, value):
                self.collect_function(value, names, cls, fixtures, marks)

    def collect_class(self, cls: Any, names: list[str], outer: Fixtures, marks: list[Mark]) -> None:
        is_case, is_own = running.is_case(cls), cls.__module__ == self.module.__name__
        is_base = inspect.isabstract(cls) and cls.__subclasses__()
        if is_base or not getattr(cls, "__test__", True) or not (is_case or self.has_tests(cls)):
            return
        place = self.outline.path, getattr(cls, "__firstlineno__", 1) if is_own else 1
        members = _members(cls)
        if not _is_test_class(names[-1], cls):
            is_mixin = cls.__subclasses__() or not any(name.startswith("test_") for name in members)
            if is_own and not is_mixin and names[-1] not in self.outline.used:
                self.refuse(names, place, "its tests would never run. Begin its name with Test.")
            return
        if not is_case and (cls.__init__ is not object.__init__ or cls.__new__ is not object.__new__):
            self.refuse(names, place, "its tests would never run, since it has a constructor. Use setup_method.")
            return
        fixtures = Fixtures(outer, members | xunit.of_class(cls, is_case), in_class=True)
        if is_case:
            from . import cases  # it imports unittest

            members = {name: members[name] for name in cases.test_names(cls, members)}
        self.collect(members, names, cls, fixtures, [mark for kind in cls.__mro__ for mark in own_marks(kind)] + marks)

    def collect_function(
        self, member: Any, names: list[str], cls: type | None, fixtures: Fixtures, marks: list[Mark]
    ) -> None:
        function = getattr(member, "__func__", member)
        place = self.place(names, function)
        is_method = cls is not None and not isinstance(member, staticmethod)
        arguments = [] if running.is_case(cls) else arguments_of(member, is_method)
        marks = own_marks(function) + marks
        tests = [Test(names, function if cls else member, place, self.module, cls, fixtures, marks, arguments)]
        try:
            tests = parameters.expand(tests[0])
        except parameters.BadParameters as error:
            if not any(mark.name == "skip" for mark in marks):
                return self.refuse(names, place, str(error))
        for test in tests:
            self.declare([*names[:-1], test.name], place, functools.partial(running.run, test))

    def check_replaced(self, block: list[Any], scope: Mapping[str, Any], owners: list[str], has_ended: bool) -> None:
        """For a definition whose name has come to hold something else, or nothing yet."""
        for node in block:
            name = getattr(node, "name", "")
            value, names, place = scope.get(name), [*owners, name], (self.outline.path, node.lineno)
            if isinstance(value, type) and _is_test_class(name, value):
                self.check_replaced(getattr(node, "body", []), vars(value), names, True)
            if not name.startswith(("test_", "Test")) or _is_function(value) or isinstance(value, _NO_MISTAKE):
                continue
            if self.declared and (getattr(node, "decorator_list", None) or name in self.outline.used):
                continue
            if name not in scope and not has_ended:
                self.refuse(names, place, "it would never run: the top level waits before defining it.")
            elif name in scope and isinstance(node, FUNCTIONS):
                self.refuse(names, place, f"it would never run: {name} is now {value!r}, which is no function.")

    def place(self, names: list[str], function: Any) -> Place:
        code = getattr(_innermost(function), "__code__", None)
        if code and not code.co_filename.startswith(("/", "<")):
            return code.co_filename, code.co_firstlineno
        return self.outline.path, self.lines.get(names[0], 1)

    def refuse(self, names: list[str], place: Place, message: str) -> None:
        self.declare(names, place, lambda: fail_at(place, message))

    def declare(self, names: list[str], place: Place, body: Any) -> None:
        line = place[1] if place[0] == self.outline.path else self.lines.get(names[0])
        runner.declare(" > ".join(names), line, lambda: body())  # the bridge is slow to adapt any other callable


def _members(cls: type) -> dict[str, Any]:
    """Those of its bases first, each in the order of the source."""
    members: dict[str, Any] = {}
    for kind in reversed(cls.__mro__[:-1]):
        for name, value in vars(kind).items():
            members.pop(name, None)
            members[name] = value
    return members


def _is_inner_test_class(outer: type, name: str, value: object) -> bool:
    if not isinstance(value, type) or not _is_test_class(name, value):
        return False
    return any(value.__qualname__ == f"{kind.__qualname__}.{name}" for kind in outer.__mro__)


def _is_function(value: Any) -> bool:
    is_callable = callable(value) or isinstance(value, (classmethod, functools.partialmethod))
    return is_callable and not isinstance(value, type) and hasattr(_innermost(value), "__code__")


def _is_test_class(name: str, cls: type) -> bool:
    return running.is_case(cls) or settings.is_named("python_classes", name) or getattr(cls, "__test__", 0) is True


def _leads_of(value: Any, depth: int) -> Iterator[int | str]:
    """The ids and names of what a declared test may call: a loop often declares a wrapper, and not the function."""
    if isinstance(value, str):
        yield value
    elif callable(value) and depth > 0:
        function = _innermost(value)
        yield id(function)
        cells = [held for cell in getattr(function, "__closure__", None) or () for held in gc.get_referents(cell)]
        bound = value.args if isinstance(value, functools.partial) else ()
        for held in (*cells, *bound, *(getattr(function, "__defaults__", None) or ())):
            yield from _leads_of(held, depth - 1)


def _innermost(function: Any) -> Any:
    """Under its decorators, and as no method or partial."""
    if type(function) is FunctionType and not hasattr(function, "__wrapped__"):
        return function
    function = inspect.unwrap(function.__func__ if inspect.ismethod(function) else function)
    return _innermost(function.func) if isinstance(function, (functools.partial, functools.partialmethod)) else function
