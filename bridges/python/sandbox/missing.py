"""Says what to do about a library that cannot be imported, or cannot find its files.

It is added where an error is reported, so a library that tries an import and goes on without it pays nothing.
"""

import json
import sys

from . import archives, host
from .errors import EngineError
from .importing import search_folders
from .listing import in_game

_EXTENSIONS = (".so", ".pyd")
_MAX_CAUSES = 8
_MAX_PLACES = 200


def advice(error: BaseException) -> str:
    try:
        if isinstance(error, OSError):
            return _for_file(error)
        if type(error).__name__ == "ZoneInfoNotFoundError" and "tzdata" not in sys.modules:
            return 'Here, run "pip install --target libs tzdata" in the game\'s folder, and add "libs" to sys.path.'
        # A library may raise an error of its own in place of the import's.
        cause: BaseException | None = error
        for _ in range(_MAX_CAUSES):
            if not isinstance(cause, ImportError):
                break
            if found := _for_extension(cause):
                return found
            cause = cause.__cause__ or cause.__context__
        return _for_library(error.name) if isinstance(error, ModuleNotFoundError) and _is_plain(error) else ""
    except (EngineError, ImportError, OSError):
        return ""


def _is_plain(error: ImportError) -> bool:
    """Whether it is Python's own, and not one that gives a reason."""
    return error.msg == f"No module named {error.name!r}"


def _for_file(error: OSError) -> str:
    if archives.opened and str(error.strerror).startswith("No usable temporary directory"):
        return "A script cannot write files. If a library wants to copy one out of its wheel, unpack that into the game."
    path = in_game(error.filename) if isinstance(error.filename, str) else None
    for archive in archives.opened:
        if path and path.startswith(f"{archive}/"):
            return f"Only imports and importlib.resources can look inside {archive}. Unpack it into a folder of the game."
    return ""


def _for_extension(error: ImportError) -> str:
    name = ".".join(filter(None, (error.name, getattr(error, "name_from", None))))
    for folder in search_folders(None) if name else ():
        parent, _, tail = (folder + name.replace(".", "/")).rpartition("/")
        for file in archives.names_in(parent):
            if file.startswith(f"{tail}.") and file.endswith(_EXTENSIONS):
                return f"{file} is an extension module, and a script cannot load machine code. Use a pure-Python library."
    return ""


def _for_library(name: str | None) -> str:
    if not name or "." in name or name in sys.stdlib_module_names:
        return ""
    searched = search_folders(None)
    for place in _likely_places():
        if f"{place}/" not in searched and _holds(place, name):
            entry = json.dumps(place, ensure_ascii=False)
            return f"It is in {place}. Put sys.path.append({entry}) before the import."
    for entry in searched:
        if host.call("file_kind", entry) == "file" and entry[:-1] not in archives.opened:
            return f"{entry[:-1]} is on sys.path, but is not a wheel or a zip. Install it with pip install --target libs."
    return 'If it is a library, run "pip install --target libs NAME" in the game\'s folder, and add "libs" to sys.path.'


def _likely_places() -> list[str]:
    """What is at the top of the game, and the wheels in its folders. A built site has nothing that is hidden."""
    top = [name for name in archives.names_in("") if not name.startswith(".")][:_MAX_PLACES]
    folders = [name for name in top if "." not in name]
    inner = [f"{folder}/{name}" for folder in folders for name in archives.names_in(folder)]
    return [*folders, *[path for path in (*top, *inner) if path.endswith((".whl", ".zip"))]][:_MAX_PLACES]


def _holds(place: str, name: str) -> bool:
    try:
        return any(archives.kind_of(f"{place}/{name}{ending}") == "file" for ending in (".py", "/__init__.py"))
    except ImportError:
        return False
