"""The game's files as `import` sees them, where a wheel or a zip is one more folder."""

import errno
import io
import re
import struct
import zipimport
import zlib
from importlib.util import decode_source
from typing import Any

from . import host
from .listing import GAME, os_error

_ENDINGS = ".whl", ".zip", ".egg", ".pyz"
_THROUGH_ARCHIVE = re.compile(f"(.*?(?:{'|'.join(map(re.escape, _ENDINGS))}))/(.*)", re.I | re.S)
# As for a file in the game's folder.
_MAX_FILE_BYTES = 16 * 2**20
# A member's own header ends with the sizes of two fields, which come between it and the data.
_HEADER = struct.Struct("<26x2H")
_STORED, _DEFLATED = 0, 8


class Archive:
    """It is read once, so that a save cannot tear it and a snapshot holds the version that was in use."""

    def __init__(self, path: str) -> None:
        self.path = path
        try:
            self.data = _read_file(path)
            # A folder's name ends in a slash.
            self.members: dict[str, Any] = getattr(zipimport, "_read_directory")(f"{GAME}/{path}")
        except (OSError, EOFError, ValueError, zipimport.ZipImportError) as error:
            is_large = isinstance(error, OSError) and error.errno == errno.EFBIG
            raise self._failure(f"is larger than {_MAX_FILE_BYTES >> 20} MB" if is_large else "is damaged") from None
        self._zip_file: Any = None

    def _failure(self, problem: str) -> ImportError:
        advice = "Copy it again, or unpack it into a folder of the game"
        return zipimport.ZipImportError(f"{self.path} is on sys.path, but {problem}. {advice}.", path=self.path)

    def kind(self, name: str) -> str | None:
        return "folder" if not name or f"{name}/" in self.members else "file" if name in self.members else None

    def names(self, folder: str) -> list[str]:
        prefix = folder and f"{folder}/"
        inside = (name[len(prefix) :] for name in self.members if name.startswith(prefix))
        return sorted({name.partition("/")[0] for name in inside} - {""})

    def read(self, name: str) -> bytes:
        _, method, packed_size, size, offset, _, _, checksum = self.members[name]
        if size > _MAX_FILE_BYTES:
            raise self._failure(f"its {name} is larger than {_MAX_FILE_BYTES >> 20} MB")
        if method not in (_STORED, _DEFLATED):
            raise self._failure(f"its {name} is packed in a way that Python cannot import")
        try:
            start = offset + _HEADER.size + sum(_HEADER.unpack_from(self.data, offset))
            data = self.data[start : start + packed_size]
            if method == _DEFLATED:
                data = zlib.decompressobj(-zlib.MAX_WBITS).decompress(data, size + 1)  # the size may be a lie
            if len(data) == size and zlib.crc32(data) == checksum:
                return data
        except (struct.error, zlib.error):
            pass
        raise self._failure(f"its {name} is damaged")

    def traversable(self, folder: str) -> Any:
        import zipfile

        if not self._zip_file:
            self._zip_file = zipfile.ZipFile(io.BytesIO(self.data))
            self._zip_file.filename = f"{GAME}/{self.path}"
        return zipfile.Path(self._zip_file, folder and f"{folder}/")

    def has_changed(self) -> bool:
        try:
            return _read_file(self.path) != self.data
        except OSError:
            return True


opened: dict[str, Archive] = {}


def _read_file(path: str) -> bytes:
    with io.FileIO(path) as file:
        return file.readall()


def _locate(path: str) -> tuple[Archive | None, str]:
    """The archive that a path leads into and the name there, or else the path itself."""
    # Most games have none, and a first regular expression costs a start some milliseconds.
    if not any(ending in path.lower() for ending in _ENDINGS) or not (match := _THROUGH_ARCHIVE.match(f"{path}/")):
        return None, path
    file = match[1]
    if file not in opened and host.call("file_kind", file) == "file":
        opened[file] = Archive(file)
    return (opened[file], match[2].rstrip("/")) if file in opened else (None, path)


def kind_of(path: str) -> str | None:
    archive, name = _locate(path)
    return archive.kind(name) if archive else host.call("file_kind", path)


def names_in(path: str) -> list[str]:
    archive, name = _locate(path)
    return archive.names(name) if archive else host.call("list_folder", path)


def read_bytes(path: str) -> bytes:
    archive, name = _locate(path)
    if archive and archive.kind(name) != "file":
        raise os_error(errno.ENOENT, path)
    return archive.read(name) if archive else _read_file(path)


def read_source(path: str) -> str | None:
    archive, name = _locate(path)
    if archive:
        return decode_source(archive.read(name)) if archive.kind(name) == "file" else None
    source = host.call("read_source", path)
    if isinstance(source, list):
        raise SyntaxError(source[0], (path, int(source[1]), None, None))
    return source


def traversable(folder: str) -> Any:
    """For `importlib.resources`."""
    from pathlib import Path

    archive, name = _locate(folder)
    return archive.traversable(name) if archive else Path(GAME, folder)
