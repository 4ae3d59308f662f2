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


def load_conftests(test_path: str, bridge: Bridge) -> list[ModuleType]:
    """With the settings. Gives the outermost first."""
    parts = test_path.split("/")
    folders = ["/".join(parts[:count]) for count in range(len(parts))]
    if has_file("src") and any(map(has_file, ("pyproject.toml", "setup.py", "setup.cfg"))):
        sys.path.insert(-1, f"{GAME}/src")  # pytest would find the project installed
    settings.read(folders)
    paths = [os.path.join(folder, "conftest.py") for folder in folders]
    return [_load_conftest(path, bridge) for path in paths if has_file(path)]


def _load_conftest(path: str, bridge: Bridge) -> ModuleType:
    module = ModuleType("conftest")
    module.__file__ = path
    source, tree = bridge.parse(path)
    register(module, path)
    asserts.rewrite(tree, path)
    bridge.execute(module, path, source, tree)
    for name, value in vars(module).items():
        if is_hook(name, value):
            line = value.__code__.co_firstlineno if hasattr(value, "__code__") else 1
            fail_at((path, line), f"{name} would have no effect: pytest's hooks and plugins are not supported.")
    return module


def is_hook(name: str, value: object) -> bool:
    return name == "pytest_plugins" or name.startswith("pytest_") and hasattr(value, "__code__")


def package_of(path: str) -> str:
    """It also puts the folder that holds the package on `sys.path`."""
    folder = os.path.dirname(path)
    names: list[str] = []
    while folder and has_file(folder, "__init__.py"):
        folder, name = os.path.split(folder)
        names.insert(0, name)
    if (entry := f"{GAME}/{folder}".rstrip("/")) not in sys.path:
        sys.path.insert(-1, entry)
    return ".".join(names)


def register(module: ModuleType, path: str) -> None:
    """Names it from the top of its package."""
    stem = os.path.basename(path).removesuffix(".py")
    package = module.__package__ = package_of(path)
    module.__name__ = f"{package}.{stem}" if package else stem
    if package:
        setattr(importlib.import_module(package), stem, module)
    sys.modules[module.__name__] = module
