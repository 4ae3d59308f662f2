"""Gives a test file its place among the modules, as pytest would, and `import pytest` its answer."""

import ast
import importlib
import os.path
import sys
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any, Protocol

from . import asserts, settings
from .outcomes import fail_at
from .settings import GAME, has_file


class Bridge(Protocol):
    """The bridge's sandbox/kit.py."""

    def parse(self, path: str) -> tuple[str, ast.Module]: ...

    def execute(self, module: ModuleType, path: str, source: str, tree: ast.Module) -> bool: ...


class _PytestFinder:
    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if name == "_pytest" or name.startswith("pytest_"):
            problem = "pytest's plugins and internals are not supported under trestle test"
            raise ModuleNotFoundError(f"No module named {name!r}: {problem}.", name=name)
        loader: Any = self
        return ModuleSpec(name, loader) if name == "pytest" else None

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return importlib.import_module(".pytest", __package__)

    def exec_module(self, module: ModuleType) -> None:
        pass


def install() -> None:
    sys.meta_path.insert(-1, _PytestFinder())  # after the game's own files, and before its plain folders


def folders_above(path: str) -> list[str]:
    """From the game's folder, which is "", down to the file's."""
    parts = path.split("/")
    return ["/".join(parts[:count]) for count in range(len(parts))]


def enter_package(module: ModuleType, path: str, bridge: Bridge) -> list[ModuleType]:
    """Does all that comes before the file's top level. Gives the conftest.py files, outermost first."""
    if has_file("src") and any(map(has_file, ("pyproject.toml", "setup.py", "setup.cfg"))):
        sys.path.insert(-1, f"{GAME}/src")  # pytest would find the project installed
    settings.read(folders_above(path))
    conftests = load_conftests(path, bridge)
    _register(module, path)
    return conftests


def load_conftests(test_path: str, bridge: Bridge) -> list[ModuleType]:
    paths = [os.path.join(folder, "conftest.py") for folder in folders_above(test_path)]
    return [_load_conftest(path, bridge) for path in paths if has_file(path)]


def _load_conftest(path: str, bridge: Bridge) -> ModuleType:
    module = ModuleType("conftest")
    module.__file__ = path
    source, tree = bridge.parse(path)
    _register(module, path)
    asserts.rewrite(tree, path)
    bridge.execute(module, path, source, tree)
    for name, value in vars(module).items():
        if is_hook(name, value):
            line = value.__code__.co_firstlineno if hasattr(value, "__code__") else 1
            fail_at((path, line), f"{name} would have no effect: pytest's hooks and plugins are not supported.")
    return module


def is_hook(name: str, value: object) -> bool:
    return name == "pytest_plugins" or name.startswith("pytest_") and hasattr(value, "__code__")


def _register(module: ModuleType, path: str) -> None:
    """Names it from the top of its package, and puts the folder that holds that package on `sys.path`."""
    folder, file = os.path.split(path)
    packages: list[str] = []
    while folder and has_file(folder, "__init__.py"):
        folder, package = os.path.split(folder)
        packages.insert(0, package)
    if (entry := f"{GAME}/{folder}".rstrip("/")) not in sys.path:
        sys.path.insert(0, entry)
    stem = file.removesuffix(".py")
    module.__package__ = ".".join(packages)
    module.__name__ = ".".join([*packages, stem])
    if packages:
        setattr(importlib.import_module(module.__package__), stem, module)
    sys.modules[module.__name__] = module
