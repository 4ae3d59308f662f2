"""One test, as it was collected. It is also what `request.node` gives."""

import copy
from collections.abc import Iterator
from types import ModuleType
from typing import Any

from . import settings
from .fixtures import Fixtures
from .marks import Mark, ParameterSet, as_marks
from .outcomes import Place, refuse


class Test:
    def __init__(
        self,
        names: list[str],
        function: Any,
        place: Place,
        module: ModuleType,
        cls: type | None,
        fixtures: Fixtures,
        marks: list[Mark],
        arguments: list[str],
    ) -> None:
        *self.owners, self.originalname = names
        self.function = function
        self.place = place
        self.module = module
        self.cls = cls
        self.fixtures = fixtures
        # The nearest first.
        self.marks = marks
        self.arguments = arguments
        self.labels: list[str] = []
        # By name: what the test is given as it is, and what a fixture gets as `request.param`.
        self.values: dict[str, Any] = {}
        self.params: dict[str, Any] = {}

    def wanted(self) -> list[str]:
        """The fixtures that it asks for itself."""
        used = [name for mark in self.iter_markers("usefixtures") for name in mark.args]
        return [*settings.values["usefixtures"], *self.fixtures.autouse, *used, *self.arguments]

    def varied(self, label: str, row: ParameterSet, names: list[str], indirect: list[str]) -> "Test":
        test = copy.copy(self)
        test.labels, test.marks = [*self.labels, label], [*row.marks, *self.marks]
        test.values, test.params = dict(self.values), dict(self.params)
        for name, value in zip(names, row.values):
            (test.params if name in indirect else test.values)[name] = value
        return test

    @property
    def name(self) -> str:
        return f"{self.originalname}[{'-'.join(self.labels)}]" if self.labels else self.originalname

    @property
    def nodeid(self) -> str:
        return "::".join([self.module.__file__ or "", *self.owners, self.name])

    def iter_markers(self, name: str | None = None) -> Iterator[Mark]:
        return (mark for mark in self.marks if name in (None, mark.name))

    def get_closest_marker(self, name: str, default: Mark | None = None) -> Mark | None:
        return next(self.iter_markers(name), default)

    def add_marker(self, marker: Any) -> None:
        self.marks += [Mark(marker, (), {})] if isinstance(marker, str) else as_marks(marker)

    def __getattr__(self, name: str) -> Any:
        if name in ("callspec", "config", "funcargs", "keywords", "parent", "path", "session", "stash"):
            refuse(f"request.node.{name} is not supported under trestle test.")
        raise AttributeError(f"request.node has no attribute {name!r}")
