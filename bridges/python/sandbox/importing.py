"""Finds the engine's modules and the game's own, and runs the game's: again in place, under the rule "rerun"."""

import ast
import builtins
import linecache
import posixpath
import re
import sys
import zipimport
from collections.abc import Sequence
from dataclasses import dataclass
from importlib.machinery import ModuleSpec
from types import CodeType, ModuleType
from typing import Any

from . import host, rebinding, tasks, tracing
from .errors import is_game_file, source_at
from .members import no_member
from .sites import codes_in

GAME = "/game"
LIBRARY = "/lib/python314.zip"
_REFUSED = frozenset(("js", "pyodide", "pyodide_js", "_pyodide", "ctypes", "_ctypes", "mmap"))

# Every module of the game that has been imported, also by an earlier version of the script.
_modules: dict[str, ModuleType] = {}
# The names that each module's top level bound.
_defined: dict[str, set[str]] = {}
_imported_late: list[str] = []
_checked_names: set[str] = set()
_compiled: dict[str, tuple[str, int, CodeType]] = {}


@dataclass
class Loaded:
    """The present version of a file."""

    module: ModuleType
    source: str


# The rest is for the rule "keep". The code that loads have run waits in `untied` for its file's first revision.
keeps = False
script = ""
loaded: dict[str, Loaded] = {}
untied: dict[str, list[CodeType]] = {}


def read(path: str) -> str | None:
    source = host.call("read_source", path)
    if isinstance(source, list):
        raise SyntaxError(source[0], (path, int(source[1]), None, None))
    return source


def execute(module: ModuleType, path: str, source: str) -> None:
    """Runs a top level in the module's own dict, which older code shares."""
    code = compile_file(path, source, ast.PyCF_ALLOW_TOP_LEVEL_AWAIT if module.__name__ == "__main__" else 0)
    note_source(path, source, code)
    namespace = vars(module)
    for name in _defined.pop(module.__name__, ()):
        namespace.pop(name, None)
    namespace["__builtins__"] = vars(builtins)  # or `eval` would hand it the prelude's own
    earlier = dict(namespace)
    run_code(code, namespace)
    if not keeps:
        bound = {name for name, value in namespace.items() if name not in earlier or earlier[name] is not value}
        _defined[module.__name__] = bound - {"__doc__"}
        rebinding.record(namespace, bound)
    elif host.call("file_kind", path) != "folder":
        # A script that a module imports runs twice, and its variables are those of `__main__`.
        if path not in loaded or module.__name__ == "__main__":
            loaded[path] = Loaded(module, source)
        forget_compiled(path)
        untied.setdefault(path, []).append(code)
        host.call("loaded", path, source)


def run_code(code: CodeType, namespace: dict[str, Any]) -> None:
    with tracing.lines_of(code):
        result = eval(code, namespace)
        if result is not None:
            tasks.run(result)  # it has a top-level await


def note_source(path: str, source: str, code: CodeType) -> None:
    linecache.cache[path] = len(source), None, [f"{line}\n" for line in source.split("\n")], path
    _warn_of_hidden_files(code)


def unload(path: str) -> None:
    untied.pop(path, None)
    if path not in loaded:
        return
    name = loaded.pop(path).module.__name__
    _forget(name)
    _modules.pop(name, None)


def _forget(name: str) -> None:
    """The next import runs it again."""
    sys.modules.pop(name, None)
    parent, _, tail = name.rpartition(".")
    if parent in _modules:
        vars(_modules[parent]).pop(tail, None)  # or `from package import tail` would not run it


def _warn_of_hidden_files(code: CodeType) -> None:
    """An import of a module that is loaded already never looks at the game's files."""
    for name in sorted(_names_in(code) - _modules.keys() - _checked_names):
        if name not in sys.modules and name not in sys.builtin_module_names and name != "engine":
            continue
        _checked_names.add(name)
        for folder in _folders(None):
            for file in (f"{folder}{name}.py", f"{folder}{name}/__init__.py"):
                if file != sys.argv[0] and host.call("file_kind", file) == "file":
                    problem = f'"import {name}" gives the built-in module, not {file}'
                    host.call("log", "warn", f"{problem}. To import your own, rename it.")


def _names_in(code: CodeType) -> set[str]:
    """Every name that it might import, among others."""
    return {name.partition(".")[0] for name in set().union(*[each.co_names for each in codes_in(code)])}


def compile_file(path: str, source: str, flags: int) -> CodeType:
    known = _compiled.get(path)
    if known and known[:2] == (source, flags):
        return known[2]
    try:
        code = compile(source, path, "exec", flags, dont_inherit=True)
    except SyntaxError as error:
        error.filename = path
        error.lineno = error.lineno or source.partition("\0")[0].count("\n") + 1
        raise
    _compiled[path] = source, flags, code
    return code


def forget_compiled(path: str) -> None:
    """Code that is tied to sites is moved to other lines in place, so it cannot serve for its text again."""
    _compiled.pop(path, None)


def run_script(module: ModuleType, path: str) -> None:
    """Runs the script, and each module of the game again when it is imported."""
    global script
    script = path
    _checked_names.clear()
    late = [name for name in _imported_late if name in sys.modules]
    for name in _modules:
        _forget(name)
    execute(module, path, read(path) or "")
    for name in late:
        try:
            __import__(name)
        except ModuleNotFoundError as error:
            if not f"{name}.".startswith(f"{error.name}."):
                raise
    _imported_late[:] = late


def _folders(path: Sequence[object] | None) -> list[str]:
    """The entries of a search path that are inside the game, as prefixes of its paths."""
    entries = (posixpath.normpath(posixpath.join(GAME, str(entry))) + "/" for entry in path or sys.path)
    return list(dict.fromkeys(entry[len(GAME) + 1 :] for entry in entries if entry.startswith(f"{GAME}/")))


class GameLoader:
    def __init__(self, path: str, source: str) -> None:
        self.path = path
        self.source = source

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        module = _modules.setdefault(spec.name, ModuleType(spec.name))
        for name in ("__file__", "__path__", "__loader__", "__package__"):
            vars(module).pop(name, None)  # the import system sets them again
        if not tasks.loop.loading and spec.name not in _imported_late:
            _imported_late.append(spec.name)
        return module

    def exec_module(self, module: ModuleType) -> None:
        # A reload runs it again, also if it was a callback that first imported it.
        with tasks.top_level():
            host.call("as_top_level", lambda: execute(module, self.path, self.source))


def _spec(name: str, loader: Any, folders: list[str] | None = None) -> ModuleSpec:
    spec = ModuleSpec(name, loader, origin=loader.path)
    spec.submodule_search_locations = folders and [f"{GAME}/{folder}" for folder in folders]
    spec.has_location = loader.path not in (folders or ())
    return spec


class GameFinder:
    """A module, or a package with an `__init__.py`."""

    def find_spec(self, name: str, path: Sequence[str] | None = None, target: object = None) -> ModuleSpec | None:
        for folder in _folders(path):
            base = folder + name.rpartition(".")[2]
            for file, folders in ((f"{base}/__init__.py", [base]), (f"{base}.py", None)):
                if (source := read(file)) is not None:
                    return _spec(name, GameLoader(file, source), folders)
        if name in _REFUSED:
            raise ModuleNotFoundError(f"No module named {name!r}: scripts run in a sandbox.", name=name)
        return None


class NamespaceFinder:
    """A plain folder. It comes last, as in Python."""

    def find_spec(self, name: str, path: Sequence[str] | None = None, target: object = None) -> ModuleSpec | None:
        bases = [folder + name.rpartition(".")[2] for folder in _folders(path)]
        if folders := [base for base in bases if host.call("file_kind", base) == "folder"]:
            return _spec(name, GameLoader(folders[0], ""), folders)
        # The script reloads when a file that it has asked for appears, and this import will not get that far.
        for inner in _wanted_inside(name):
            for base in bases:
                for ending in (".py", "/__init__.py"):
                    host.call("file_kind", f"{base}/{inner}{ending}")
        return None


def _wanted_inside(package: str) -> list[str]:
    """The paths of the modules that the import under way would go on to, in a package that is missing."""
    parts: list[str] = []
    frame = sys._getframe()
    while frame.f_back and not is_game_file(frame.f_code.co_filename):
        name = frame.f_locals.get("name") if frame.f_code.co_name == "_find_and_load" else None
        if name and name.startswith(f"{package}."):
            parts = name[len(package) + 1 :].split(".")
        frame = frame.f_back
    names = re.findall(r"\w+", source_at(frame.f_code, frame.f_lasti).partition(" import ")[2])
    on_the_way = [parts[:count] for count in range(1, len(parts) + 1)]
    return ["/".join(path) for path in (*on_the_way, *([*parts, name] for name in names))]


class EngineFinder:
    """`engine`, its interfaces, and the modules of plugins."""

    def find_spec(self, name: str, path: Sequence[str] | None = None, target: object = None) -> ModuleSpec | None:
        if host.call("module", name):
            loader: Any = self
            return ModuleSpec(name, loader, is_package=True)
        parent, _, tail = name.rpartition(".")
        if parent and (module := host.call("module", parent)):
            raise ImportError(no_member(parent, tail, host.call("names", module)), name=parent)
        return None

    def create_module(self, spec: ModuleSpec) -> ModuleType | None:
        return host.call("module", spec.name)

    def exec_module(self, module: ModuleType) -> None:
        pass


def _library_only(entry: str) -> zipimport.zipimporter:
    if not entry.startswith(LIBRARY):
        raise ImportError(entry)
    return zipimport.zipimporter(entry)


def install() -> None:
    built_in, frozen, by_path = sys.meta_path
    sys.meta_path[:] = [EngineFinder(), built_in, frozen, GameFinder(), by_path, NamespaceFinder()]
    sys.path_hooks[:] = [_library_only]
    sys.path[:] = [GAME, LIBRARY]
