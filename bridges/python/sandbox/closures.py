"""Gives a function other code, and keeps what it has captured. Both reload rules do it here."""

import functools
import warnings
from collections.abc import Iterator, Mapping
from inspect import CO_ASYNC_GENERATOR, CO_COROUTINE, CO_GENERATOR, CO_HAS_DOCSTRING
from types import CellType, CodeType, FunctionType
from typing import Any

from . import host
from .members import Handle

CACHE: Any = type(functools.cache(len))
_SUSPENDS = CO_GENERATOR | CO_COROUTINE | CO_ASYNC_GENERATOR
_CLOSURE = vars(FunctionType)["__closure__"]
_MAX_WRAPPERS = 16
# Defaults are the end of a tuple, so this fills a gap until the definition has run again.
_NO_DEFAULT = object()


def cells_of(function: FunctionType) -> dict[str, CellType]:
    """With those that earlier code captured: the next edit may want them back."""
    closure = function.__closure__
    if not closure:
        return {}
    names = function.__code__.co_freevars
    spare = closure[-1].cell_contents if len(closure) > len(names) else {}
    return spare | dict(zip(names, closure))


def defaults_of(function: FunctionType) -> dict[str, object]:
    code = function.__code__
    by_place = zip(reversed(code.co_varnames[: code.co_argcount]), reversed(function.__defaults__ or ()))
    return {name: value for name, value in by_place if value is not _NO_DEFAULT} | (function.__kwdefaults__ or {})


def set_defaults(function: FunctionType, defaults: Mapping[str, object]) -> None:
    code = function.__code__
    values = [defaults.get(name, _NO_DEFAULT) for name in code.co_varnames[: code.co_argcount]]
    while values and values[0] is _NO_DEFAULT:
        del values[0]
    keywords = code.co_varnames[code.co_argcount : code.co_argcount + code.co_kwonlyargcount]
    function.__defaults__ = tuple(values) or None
    function.__kwdefaults__ = {name: defaults[name] for name in keywords if name in defaults} or None


def give_code(function: FunctionType, code: CodeType, cells: Mapping[str, CellType]) -> None:
    """`cells` must have all that the code captures."""
    old = function.__code__
    defaults = defaults_of(function) if function.__defaults__ or function.__kwdefaults__ else None
    closure = tuple([cells[name] for name in code.co_freevars]) if cells else ()
    if cells or function.__closure__:  # first: code must have as many free variables as the closure has cells
        host.call("set_member", function, _CLOSURE, closure)
    if (old.co_flags ^ code.co_flags) & _SUSPENDS:
        with warnings.catch_warnings(action="ignore"):
            function.__code__ = code
    else:
        function.__code__ = code
    if len(cells) > len(closure):
        spare = {name: cell for name, cell in cells.items() if name not in code.co_freevars}
        host.call("set_member", function, _CLOSURE, (*closure, CellType(spare)))
    if defaults:
        set_defaults(function, defaults)
    # A decorator may have given it those of another function.
    if (old.co_flags | code.co_flags) & CO_HAS_DOCSTRING and function.__doc__ == _docstring(old):
        function.__doc__ = _docstring(code)
    if old.co_qualname != code.co_qualname and function.__qualname__ == old.co_qualname:
        function.__name__, function.__qualname__ = code.co_name, code.co_qualname


def _docstring(code: CodeType) -> Any:
    return code.co_consts[0] if code.co_flags & CO_HAS_DOCSTRING else None


def value_in(cell: CellType) -> object:
    try:
        return cell.cell_contents
    except ValueError:
        return None


def functions_in(value: Any, depth: int = _MAX_WRAPPERS) -> Iterator[FunctionType]:
    """The value if it is a function, and those that it wraps, as a property or a decorator's result does."""
    kind = type(value)
    inner: list[object] = []
    if kind is FunctionType:
        yield value
        inner = [cell for cell in map(value_in, value.__closure__ or ()) if cell is not value]
    elif issubclass(kind, property):
        inner = [value.fget, value.fset, value.fdel]
    elif kind in (functools.cached_property, functools.partial, functools.partialmethod):
        inner = [value.func]
    elif kind in (staticmethod, classmethod, CACHE) or (issubclass(kind, Handle) and callable(value)):
        inner = [getattr(value, "__wrapped__", None)]
    for part in inner if depth else ():
        yield from functions_in(part, depth - 1 if len(inner) == 1 else depth // 2)
