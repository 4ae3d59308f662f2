"""Lists the game's folders, for `os` and so for `glob` and `pathlib`.

The C library's way would read each file whole to learn its kind, and hold a descriptor for each folder.
"""

import errno
import os
import posixpath
import stat
import sys
from collections.abc import Iterator
from types import GenericAlias
from typing import Any, Self

from . import host
from .errors import EngineError, printable

GAME = "/game"
LIBRARY = "/lib/python314.zip"

_warned: set[str] = set()


def in_game(path: str) -> str | None:
    """The path from the game's folder, if it is inside that."""
    whole = posixpath.normpath(posixpath.join(GAME, path))
    return whole[len(GAME) + 1 :] if f"{whole}/".startswith(f"{GAME}/") else None


def os_error(number: int, path: object) -> OSError:
    return OSError(number, os.strerror(number), path)


def listdir(path: Any = None) -> list[Any]:
    """The names in a folder of the game, sorted."""
    path = "." if path is None else os.fspath(path)
    text = os.fsdecode(path)
    try:
        mode = os.stat(path).st_mode
    except PermissionError:
        # `glob` and `os.walk` take any error for an empty folder.
        if text not in _warned and not text.startswith(LIBRARY):
            _warned.add(text)
            host.call("log", "warn", printable(f'Cannot list "{text}". Use a path inside the game\'s folder.'))
        raise
    if not stat.S_ISDIR(mode):
        raise os_error(errno.ENOTDIR, path)
    names = host.call("list_folder", in_game(text) or "")
    return names if isinstance(path, str) else [os.fsencode(name) for name in names]


class DirEntry:
    """A link inside the game counts as what it leads to, as it does in a built site."""

    __module__ = "posix"
    __class_getitem__: Any = classmethod(GenericAlias)

    def __init__(self, folder: Any, name: Any) -> None:
        self.name = name
        self.path = posixpath.join(folder, name)

    def _kind(self) -> str | None:
        try:
            return host.call("file_kind", in_game(os.fsdecode(self.path)) or "")
        except EngineError:
            return None  # a link that leaves the game

    def is_dir(self, *, follow_symlinks: bool = True) -> bool:
        return self._kind() == "folder"

    def is_file(self, *, follow_symlinks: bool = True) -> bool:
        return self._kind() == "file"

    def is_symlink(self) -> bool:
        return False

    is_junction = is_symlink

    def stat(self, *, follow_symlinks: bool = True) -> os.stat_result:
        return os.stat(self.path)

    def inode(self) -> int:
        return self.stat().st_ino

    def __fspath__(self) -> Any:
        return self.path

    def __repr__(self) -> str:
        return f"<DirEntry {self.name!r}>"


class ScandirIterator:
    def __init__(self, entries: list[DirEntry]) -> None:
        self._left: Iterator[DirEntry] = iter(entries)

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> DirEntry:
        return next(self._left)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._left = iter(())


def scandir(path: Any = None) -> ScandirIterator:
    """The entries of a folder of the game, sorted by name."""
    folder = "." if path is None else os.fspath(path)
    return ScandirIterator([DirEntry(folder, name) for name in listdir(folder)])


def chdir(path: Any) -> None:
    """Many games begin by going to their own folder. From any other, each module's `__file__` would be wrong."""
    if in_game(os.fsdecode(path)) != "":
        problem = f"os.chdir cannot go to {os.fsdecode(path)!r}: paths always start from the game's folder"
        raise PermissionError(f"{problem}. Join that folder to them instead.")


def install() -> None:
    for module in (os, sys.modules["posix"]):
        vars(module).update(listdir=listdir, scandir=scandir, DirEntry=DirEntry, chdir=chdir)
