"""Finds the engine's modules and the game's own, for `import`, `pkgutil` and `importlib.resources`."""

import errno
import posixpath
import re
import sys
import zipimport
from collections.abc import Iterator, Sequence
from importlib.machinery import ModuleSpec
from types import CodeType, ModuleType
from typing import Any

from . import archives, c_sizes, host, importing
from .errors import is_game_file, running_statement
from .importing import search_folders
from .listing import GAME, LIBRARY, in_game, os_error
from .members import no_member

_REFUSED = frozenset(("js", "pyodide", "pyodide_js", "_pyodide", "ctypes", "_ctypes", "mmap"))
_NamespacePath = sys.modules["_frozen_importlib_external"]._NamespacePath


class GameLoader:
    """For a plain folder, `path` is that folder and `portions` has all of that name."""

    def __init__(self, path: str, source: str, portions: Sequence[str] = ()) -> None:
        self.path = path
        self.source = source
        self.portions = portions

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return importing.module_for(spec.name)

    def exec_module(self, module: ModuleType) -> None:
        importing.run_module(module, self.path, self.source, is_file=not self.portions)

    def is_package(self, name: str) -> bool:
        return bool(self.portions) or posixpath.basename(self.path) == "__init__.py"

    def get_source(self, name: str) -> str:
        loaded = importing.loaded.get(self.path)
        return loaded.source if loaded else self.source

    def get_code(self, name: str) -> CodeType:
        return compile(self.get_source(name), self.path, "exec", dont_inherit=True)

    def get_data(self, path: str) -> bytes:
        if (inside := in_game(path)) is None:
            raise os_error(errno.EACCES, path)
        return archives.read_bytes(inside)

    def get_resource_reader(self, name: str) -> Any:
        from importlib.resources.abc import TraversableResources
        from importlib.resources.readers import MultiplexedPath

        folders = search_folders(self.portions) if self.portions else [posixpath.dirname(self.path)]
        places = [archives.traversable(folder) for folder in folders]

        class Reader(TraversableResources):
            def files(self) -> Any:
                return places[0] if len(places) == 1 else MultiplexedPath(*places)

        return Reader()


class FolderFinder:
    """One entry of a search path. `pkgutil` gets it from `sys.path_hooks`."""

    def __init__(self, folder: str) -> None:
        self.folder = folder

    def find_spec(self, name: str, target: object = None) -> ModuleSpec | None:
        """A module, or a package with an `__init__.py`."""
        base = self.folder + name.rpartition(".")[2]
        for file, folders in ((f"{base}/__init__.py", [f"{GAME}/{base}"]), (f"{base}.py", None)):
            if (source := archives.read_source(file)) is not None:
                loader: Any = GameLoader(file, source)
                spec = ModuleSpec(name, loader, origin=file)
                spec.submodule_search_locations, spec.has_location = folders, True
                spec.cached = file  # or Python would work out the name of a .pyc that there never is
                return spec
        return None

    def iter_modules(self, prefix: str = "") -> Iterator[tuple[str, bool]]:
        found: dict[str, bool] = {}
        for name in archives.names_in(self.folder):
            stem = name.removesuffix(".py")
            if "." in stem or stem in ("", "__init__"):
                continue
            if stem != name or archives.kind_of(f"{self.folder}{name}/__init__.py") == "file":
                found.setdefault(prefix + stem, stem == name)
        return iter(found.items())


class GameFinder:
    """It comes before the standard library, wherever that is on `sys.path`."""

    def find_spec(self, name: str, path: Sequence[str] | None = None, target: object = None) -> ModuleSpec | None:
        for folder in search_folders(path):
            if spec := FolderFinder(folder).find_spec(name):
                return spec
        if name == "ctypes" and (spec := c_sizes.find_spec()):
            return spec
        if name in _REFUSED:
            raise ModuleNotFoundError(f"No module named {name!r}: scripts run in a sandbox.", name=name)
        return None


class NamespaceFinder:
    """A plain folder. It comes last, as in Python."""

    def find_spec(self, name: str, path: Sequence[str] | None = None, target: object = None) -> ModuleSpec | None:
        if spec := _portions(name, path):
            portions = _NamespacePath(name, spec.submodule_search_locations, _portions)  # it follows `sys.path`
            spec.origin = in_game(portions[0]) or ""
            loader: Any = GameLoader(spec.origin, "", portions)
            spec.loader, spec.submodule_search_locations = loader, portions
            return spec
        # The script reloads when a file that it has asked for appears, and this import will not get that far.
        for inner in _wanted_inside(name):
            for base in _bases(name, path):
                for ending in (".py", "/__init__.py"):
                    archives.kind_of(f"{base}/{inner}{ending}")
        return None


def _bases(name: str, path: Sequence[str] | None) -> list[str]:
    return [folder + name.rpartition(".")[2] for folder in search_folders(path)]


def _portions(name: str, path: Sequence[str] | None) -> ModuleSpec | None:
    spec = ModuleSpec(name, None)
    spec.submodule_search_locations = [
        f"{GAME}/{base}" for base in _bases(name, path) if archives.kind_of(base) == "folder"
    ]
    return spec if spec.submodule_search_locations else None


def _wanted_inside(package: str) -> list[str]:
    """The paths of the modules that the import under way would go on to, in a package that is missing."""
    parts: list[str] = []
    frame = sys._getframe()
    while frame.f_back and not is_game_file(frame.f_code.co_filename):
        name = frame.f_locals.get("name") if frame.f_code.co_name == "_find_and_load" else None
        if name and name.startswith(f"{package}."):
            parts = name[len(package) + 1 :].split(".")
        frame = frame.f_back
    names = re.findall(r"\w+", running_statement().partition(" import ")[2])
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


class LibraryImporter(zipimport.zipimporter):
    def invalidate_caches(self) -> None:
        """The standard library never changes, and `pkgutil` fails if its index is gone."""


def _finder_for(entry: str) -> Any:
    if entry.startswith(LIBRARY):
        return LibraryImporter(entry)
    for folder in search_folders([entry]):
        if archives.kind_of(folder[:-1]) != "file":  # `runpy` asks this to tell a script from a folder
            return FolderFinder(folder)
    raise ImportError(entry)


def install() -> None:
    built_in, frozen, by_path = sys.meta_path
    sys.meta_path[:] = [EngineFinder(), built_in, frozen, GameFinder(), by_path, NamespaceFinder()]
    sys.path_hooks[:] = [_finder_for]
    sys.path[:] = [GAME, LIBRARY]
    sys.path_importer_cache.clear()
