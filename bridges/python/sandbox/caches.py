"""Empties the caches of `functools` that hold results of code or values which an edit has changed."""

import functools
from collections.abc import Callable
from types import FunctionType, ModuleType
from typing import Any

from . import host, sites
from .closures import CACHE, functions_in
from .errors import is_game_file

KINDS = [CACHE, functools.cached_property]
_DISPATCHER: Any = getattr(functools.singledispatch(len), "__code__")
# Whether a function, or the variable of this name that it may read from this namespace, has changed.
IsStale = Callable[[FunctionType, dict[str, Any], str], bool]


def empty(caches: list[Any], is_stale: IsStale) -> None:
    for cache in caches:
        if type(cache) is CACHE:
            if cache.cache_info().currsize and _depends(cache, is_stale):
                cache.cache_clear()
        elif _depends(cache, is_stale):
            owners = [kind for kind in host.call("instances", [type]) if vars(kind).get(cache.attrname) is cache]
            for instance in host.call("instances", owners):
                vars(instance).pop(cache.attrname, None)


def empty_dispatchers() -> None:
    """What `singledispatch` has chosen for a class may be wrong once the edit has registered another function."""
    for function in host.call("instances", [FunctionType], [_DISPATCHER]):
        function._clear_cache()


def _depends(cache: object, is_stale: IsStale) -> bool:
    """It follows the names of functions, through modules too. Which method a call reaches cannot be told."""
    functions = list(functions_in(cache))
    seen = set(functions)
    for function in functions:
        if not is_game_file(function.__code__.co_filename):
            continue
        if is_stale(function, {}, ""):
            return True
        names = {name for code in sites.codes_in(function.__code__) for name in code.co_names}
        modules = [value for name in names if type(value := function.__globals__.get(name)) is ModuleType]
        for namespace in (function.__globals__, *map(vars, modules)):
            for name in names & namespace.keys():
                if is_stale(function, namespace, name):
                    return True
                found = set(functions_in(namespace[name])) - seen
                seen |= found
                functions += found
    return False
