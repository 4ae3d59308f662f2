"""What only a test file's text can tell: how it means to be run, and which tests it defines in vain."""

import ast
import functools
import re
from collections.abc import Iterator
from typing import Any

from .asserts import blocks_in

# Its name after those of its classes, its line, and the reason.
Lost = tuple[list[str], int, str]

FUNCTIONS = ast.FunctionDef, ast.AsyncFunctionDef
_DECLARES = re.compile(r"\.test *\(|\btesting\.test\b|\bengine\.testing +import\b")
_DEFINES = re.compile(r"^[ \t]*(?:(?:async +)?def +test|class .*Test)|^(?:import .*|from +)\bpytest\b", re.M)
_STARTS_RUNNER = re.compile(r"(?:sys\.exit\(|exit\(|raise SystemExit\()?(?:pytest|unittest)\.main\(")


class Outline:
    def __init__(self, path: str, source: str, tree: ast.Module) -> None:
        self.path = path
        self.source = source
        self.tree = tree
        # A file that declares its own tests is `__main__`, as any script. Others are modules, as under pytest.
        self.is_script = not _DEFINES.search(source) or bool(_DECLARES.search(source)) and self._names_test()
        if ".main(" in source:
            self._drop_runners(tree.body)

    def _names_test(self) -> bool:
        """The pattern may have matched a comment, or an import of other functions."""
        nodes = ast.walk(self.tree)
        return "engine" in self.source and any(
            getattr(node, "attr", "") == "test" or isinstance(node, ast.alias) and node.name in ("test", "*")
            for node in nodes
        )

    def _drop_runners(self, block: list[ast.stmt]) -> None:
        """Takes out a call of `unittest.main` or `pytest.main`, which would run the tests and exit."""
        lines = self.source.split("\n")
        for index, node in enumerate(block):
            if isinstance(node, ast.If):
                self._drop_runners(node.body)
            elif _STARTS_RUNNER.match(lines[node.lineno - 1], node.col_offset):
                block[index] = ast.copy_location(ast.Pass(), node)

    @functools.cached_property
    def used(self) -> set[str]:
        """The names and attributes that the file reads, other than as a base class. This takes a while."""
        nodes: list[Any] = list(ast.walk(self.tree))
        bases = {base for node in nodes if type(node) is ast.ClassDef for base in node.bases}
        reads = [node for node in nodes if type(node) in (ast.Name, ast.Attribute) and type(node.ctx) is ast.Load]
        return {node.id if type(node) is ast.Name else node.attr for node in reads if node not in bases}

    def lost_tests(self, has_declared: bool) -> Iterator[Lost]:
        """Each definition that looks like a test, and that no name leads to."""

        def search(block: list[Any], owners: list[str], function: str | None) -> Iterator[Lost]:
            last = {node.name: node for node in block if isinstance(node, (*FUNCTIONS, ast.ClassDef))}
            for node in block:
                is_class, is_function = type(node) is ast.ClassDef, type(node) in FUNCTIONS
                if is_class and function:
                    continue  # a function that makes test classes
                # A decorator may have handed it to `testing.test`.
                if _looks_like_test(node) and not (node.decorator_list and (has_declared or function)):
                    names, later = [*owners, node.name], last[node.name]
                    if function and node.name.startswith("test_") and node.name not in self.used:
                        yield names, node.lineno, f"it is inside {function}. Move it out."
                    elif not function and later is not node:
                        if not ((has_declared or later.decorator_list) and node.name in self.used):
                            yield names, node.lineno, f"line {later.lineno} takes its name. Rename one."
                inner_owners = [*owners, node.name] if is_class else owners
                for inner in blocks_in(node):
                    yield from search(inner, inner_owners, node.name if is_function else function)

        return search(self.tree.body, [], None)


def _looks_like_test(node: ast.AST) -> bool:
    if isinstance(node, ast.ClassDef):
        return any(map(_looks_like_test, node.body))
    return isinstance(node, FUNCTIONS) and node.name.startswith("test")
