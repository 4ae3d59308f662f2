"""Runs the script and the game's modules: again in place, under the rule "rerun"."""

import ast
import builtins
import linecache
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from types import CodeType, ModuleType
from typing import Any

from . import archives, compiling, host, rebinding, tasks, tracing
from .listing import in_game
from .sites import codes_in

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


def execute(module: ModuleType, path: str, source: str, is_file: bool = True) -> None:
    """Runs a top level in the module's own dict, which older code shares."""
    if module.__name__ == "__main__":
        code = compile_file(path, source, ast.PyCF_ALLOW_TOP_LEVEL_AWAIT)
    else:
        code = _compile_module(path, source)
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
    elif is_file:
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


class _Lines:
    """An entry of `linecache`. Most files' lines are never asked for."""

    def __init__(self, path: str, source: str) -> None:
        self.path = path
        self.source = source

    @cached_property
    def entry(self) -> tuple[int, None, list[str], str]:
        return len(self.source), None, [f"{line}\n" for line in self.source.split("\n")], self.path

    def __len__(self) -> int:
        return 4

    def __getitem__(self, index: int) -> object:
        return self.entry[index]


def note_source(path: str, source: str, code: CodeType) -> None:
    lines: Any = _Lines(path, source)
    linecache.cache[path] = lines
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
    names = _names_in(code)
    taken = sys.modules.keys() & names | names.intersection((*sys.builtin_module_names, "engine"))
    for name in sorted([name for name in taken if name not in _modules and name not in _checked_names]):
        _checked_names.add(name)
        for folder in search_folders(None):
            for file in (f"{folder}{name}.py", f"{folder}{name}/__init__.py"):
                if file != sys.argv[0] and archives.kind_of(file) == "file":
                    problem = f'"import {name}" gives the built-in module, not {file}'
                    host.call("log", "warn", f"{problem}. To import your own, rename it.")


def _names_in(code: CodeType) -> set[str]:
    """Every name that it might import, among others."""
    names = set[str]().union(*[each.co_names for each in codes_in(code)])
    dotted = {name for name in names if "." in name}
    return names - dotted | {name.partition(".")[0] for name in dotted}


def _compile_module(path: str, source: str) -> CodeType:
    """What a reload has changed is likely to change again, and is not worth the cache."""
    if path not in _compiled and (code := compiling.cached(path, source)):
        _compiled[path] = source, 0, code
    return compile_file(path, source, 0)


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
    archives.opened.clear()
    forget_libraries()
    late = [name for name in _imported_late if name in sys.modules]
    for name in _modules:
        _forget(name)
    execute(module, path, archives.read_source(path) or "")
    for name in late:
        try:
            __import__(name)
        except ModuleNotFoundError as error:
            if not f"{name}.".startswith(f"{error.name}."):
                raise
    _imported_late[:] = late


def forget_libraries() -> None:
    """For a reload. `importlib.metadata` looks at a folder again when its time has changed, and here none has a time."""
    if metadata := sys.modules.get("importlib.metadata"):
        metadata.MetadataPathFinder.invalidate_caches()


def search_folders(path: Sequence[object] | None) -> list[str]:
    """The entries of a search path that are inside the game, as prefixes of its paths."""
    folders = [in_game(str(entry)) for entry in path or sys.path]
    return list(dict.fromkeys([folder and f"{folder}/" for folder in folders if folder is not None]))


def module_for(name: str) -> ModuleType:
    """The same one for every version."""
    module = _modules.setdefault(name, ModuleType(name))
    for attribute in ("__file__", "__path__", "__loader__", "__package__"):
        vars(module).pop(attribute, None)  # the import system sets them again
    if not tasks.loop.loading and name not in _imported_late:
        _imported_late.append(name)
    return module


def run_module(module: ModuleType, path: str, source: str, is_file: bool) -> None:
    # A reload runs it again, also if it was a callback that first imported it.
    with tasks.top_level():
        host.call("as_top_level", lambda: execute(module, path, source, is_file))
