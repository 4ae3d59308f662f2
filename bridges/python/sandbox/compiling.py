"""Both ends of the cache of compiled modules. compiler.ts is between them."""

import builtins
import sys
import warnings
import zipimport
from marshal import dumps, loads
from types import CodeType
from typing import Any

from . import host, set_displays
from .listing import LIBRARY

# A shorter text compiles more quickly than the host can make ready an instance for it.
_LEAST_CACHED = 1000

zip_module_code = getattr(zipimport, "_get_module_code")


def from_source(path: str, source: str) -> CodeType:
    return compile(source, path, "exec", dont_inherit=True)


def cached(path: str, source: str) -> CodeType | None:
    """What `from_source` gives, or nothing if that has to be asked."""
    return _ask(path, source) if len(source) >= _LEAST_CACHED else None


def library_code(importer: Any, name: str) -> tuple[CodeType, bool, str]:
    """In place of zipimport's own, which unpacks the source each time."""
    if importer.archive == LIBRARY:
        path = importer.get_filename(name)
        if code := _ask(path, ""):
            return code, importer.is_package(name), path
    return zip_module_code(importer, name)


def _ask(path: str, source: str) -> CodeType | None:
    packed = host.call("compiled", f"{path}\0{source}".encode(errors="surrogatepass"))
    if not packed:
        return None
    warned, displays, body = loads(packed)
    for message, category, line in warned:
        warnings.warn_explicit(message, getattr(builtins, category), path, line)
    if not displays:
        return loads(body)
    ordered = set_displays.sets_in(from_source(path, displays))  # first, since loading the code adds its names
    return set_displays.with_sets(loads(body), ordered)


def install() -> None:
    setattr(zipimport, "_get_module_code", library_code)


def leave_host() -> None:
    """For an instance that has no script, in which nothing answers `host.call`."""
    sys.meta_path[:] = [finder for finder in sys.meta_path if isinstance(finder, type)]  # Python's own
    sys.path[:] = sys.path[-1:]


def compile_alone(request: bytes) -> bytes:
    """Answers `_ask`, in an instance that has no script. It reads a file of the standard library itself."""
    path, source = request.decode().split("\0", 1)
    source = source or zipimport.zipimporter(LIBRARY).get_data(path).decode()
    leave_host()
    with warnings.catch_warnings(record=True, action="always") as caught:
        code = from_source(path, source)
    warned = [(str(each.message), each.category.__name__, each.lineno) for each in caught or ()]
    displays = set_displays.excerpt(code, source)
    return b"" if displays is None else dumps((warned, displays, dumps(code)))
