"""Runs a test file through the runner's kit, and is the kit's way to compile and run the game's files."""

import __future__

import ast
import builtins
import importlib
import sys
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

from . import host, importing, tasks

PACKAGE = "_trestle_kit"
_THIS = sys.modules[__name__]


class KitImporter:
    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        package, _, tail = name.partition(".")
        loader: Any = self
        file = f"{tail or '__init__'}.py"
        return ModuleSpec(name, loader, origin=file, is_package=not tail) if package == PACKAGE else None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: Any) -> None:
        file = module.__spec__.origin
        module.__builtins__ = __builtins__  # a test that patches `len` does not change the kit's
        # Stacks leave out a file whose path is absolute. Annotations compile quicker as text.
        flags = __future__.annotations.compiler_flag
        exec(compile(host.call("kit_source", file), f"/trestle/kit/{file}", "exec", flags), vars(module))


def run_script(module: ModuleType, path: str) -> None:
    importing.script = path
    sys.meta_path.insert(0, KitImporter())
    importlib.import_module(PACKAGE).run_file(module, path, _THIS)


def parse(path: str) -> tuple[str, ast.Module]:
    source = importing.read(path) or ""
    tree: Any = importing.compile_file(path, source, ast.PyCF_ONLY_AST)
    importing.forget_compiled(path)
    return source, tree


def execute(module: ModuleType, path: str, source: str, tree: ast.Module) -> bool:
    """Gives whether the top level has ended, which it has not if it is waiting."""
    code = compile(tree, path, "exec", ast.PyCF_ALLOW_TOP_LEVEL_AWAIT, dont_inherit=True)
    importing.note_source(path, source, code)
    vars(module)["__builtins__"] = vars(builtins)
    coroutine = eval(code, vars(module))
    return coroutine is None or tasks.run(coroutine) is None
