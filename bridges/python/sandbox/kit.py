"""Runs a test file through the runner's kit, and is the kit's way to compile and run the game's files."""

import ast
import builtins
import importlib
import json
import marshal
import sys
import zipimport
from importlib.machinery import ModuleSpec
from types import CodeType, ModuleType
from typing import Any

from . import archives, compiling, host, importing, tasks

PACKAGE = "_trestle_kit"
# Stacks leave out a file whose path is absolute.
_FOLDER = "/trestle/kit/"
# These, and all that they import, come compiled with the kit.
_LIBRARY = "unittest unittest.async_case unittest.mock unittest.util difflib pprint fractions pickle platform".split()
_THIS = sys.modules[__name__]
_SIZE_BYTES = 4


def compile_kit(files: bytes) -> bytes:
    """Takes the files' texts by name, as JSON. Gives the size of an index, that index, and the code.

    It runs in an instance that has no script and no host, and that is then thrown away.
    """
    codes = {_FOLDER + name: compile(text, _FOLDER + name, "exec") for name, text in json.loads(files).items()}

    def compile_and_keep(importer: Any, name: str) -> tuple[CodeType, bool, str]:
        code, is_package, path = compiling.zip_module_code(importer, name)
        return codes.setdefault(path, code), is_package, path

    setattr(zipimport, "_get_module_code", compile_and_keep)
    compiling.leave_host()
    for name in _LIBRARY:
        importlib.import_module(name)
    spans: dict[str, tuple[int, int]] = {}
    body = bytearray()
    for path, code in codes.items():
        start = len(body)
        body += marshal.dumps(code)
        spans[path] = start, len(body)
    index = marshal.dumps(spans)
    return len(index).to_bytes(_SIZE_BYTES) + index + body


class KitImporter:
    def __init__(self) -> None:
        self.body = _SIZE_BYTES + int.from_bytes(host.call("kit_bytes", 0, _SIZE_BYTES))
        self.spans: dict[str, tuple[int, int]] = marshal.loads(host.call("kit_bytes", _SIZE_BYTES, self.body))

    def code(self, path: str) -> CodeType:
        start, end = self.spans[path]
        return marshal.loads(host.call("kit_bytes", self.body + start, self.body + end))

    def library_code(self, importer: Any, name: str) -> tuple[CodeType, bool, str]:
        if (path := importer.get_filename(name)) in self.spans:
            return self.code(path), importer.is_package(name), path
        return compiling.library_code(importer, name)

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        package, _, tail = name.partition(".")
        loader: Any = self
        file = f"{_FOLDER}{tail or '__init__'}.py"
        is_ours = package == PACKAGE and file in self.spans
        return ModuleSpec(name, loader, origin=file, is_package=not tail) if is_ours else None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: Any) -> None:
        module.__builtins__ = __builtins__  # a test that patches `len` does not change the kit's
        exec(self.code(module.__spec__.origin), vars(module))


def run_script(module: ModuleType, path: str) -> None:
    importer = KitImporter()
    sys.meta_path.insert(0, importer)
    setattr(zipimport, "_get_module_code", importer.library_code)
    importlib.import_module(PACKAGE).run_file(module, path, _THIS)


def parse(path: str) -> tuple[str, ast.Module]:
    source = archives.read_source(path) or ""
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
