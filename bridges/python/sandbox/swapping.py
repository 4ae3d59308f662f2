"""Gives every function that exists the new code of its site."""

import ast
from types import CellType, CodeType, FunctionType
from typing import Any

from . import host, sites
from .closures import cells_of, defaults_of, functions_in, give_code, set_defaults

_CONSTANTS = vars(CodeType)["co_consts"]
# For the code of a closure that could not follow: the defaults that have been edited since, as source.
_owed: dict[int, dict[str, str]] = {}


def swap(file: str, functions: list[FunctionType], edited_defaults: list[list[Any]]) -> list[int]:
    """Gives the sites of those that have to stay as they are."""
    newest, ties = sites.newest[file], sites.ties[file]
    for site, name, source in edited_defaults:
        _owed.setdefault(site, {})[name] = source
    stuck: set[int] = set()
    for function in functions:
        site = ties[id(function.__code__)].site
        code = newest.get(site)
        if code is None or code is function.__code__:
            continue
        if not follow(function, code, cells_of(function), {}):
            stuck.add(site)
    for site in newest.keys() & _owed.keys() - stuck:
        del _owed[site]
    return sorted(stuck)


def follow(function: FunctionType, code: CodeType, cells: dict[str, CellType], given: dict[str, object]) -> bool:
    """False if the code needs a variable or a default that cannot be had. `given` are defaults that are known."""
    if lacking := [name for name in code.co_freevars if name not in cells]:
        found = _cells_of_class(function)
        if not found.keys() >= set(lacking):
            return False
        cells |= {name: found[name] for name in lacking}
    edited = _owed.get(sites.site_of(code)) if _owed else None
    if not edited:
        give_code(function, code, cells)
        return True
    defaults = {name: value for name, value in defaults_of(function).items() if name not in edited}
    try:
        for name, source in edited.items():
            if source:
                defaults[name] = given[name] if name in given else _default(source, function)
    except (ValueError, LookupError, AttributeError):
        return False
    give_code(function, code, cells)
    set_defaults(function, defaults)
    return True


def _default(source: str, function: FunctionType) -> object:
    """A literal, or a path from a variable of the module. All else belongs to the call that made the closure."""

    def value(node: ast.expr) -> object:
        if isinstance(node, ast.Attribute):
            return getattr(value(node.value), node.attr)
        if isinstance(node, ast.Name) and node.id not in _enclosing_variables(function.__code__):
            return function.__globals__[node.id]
        return ast.literal_eval(node)

    return value(ast.parse(f"({source}\n)", mode="eval").body)


def _enclosing_variables(code: CodeType) -> set[str]:
    inner = sites.newest_for(code)
    outers = [outer for outer in sites.newest[code.co_filename].values() if outer is not inner]
    around = [outer for outer in outers if any(each is inner for each in sites.codes_in(outer))]
    return {name for outer in around for name in outer.co_varnames + outer.co_cellvars}


def _cells_of_class(function: FunctionType) -> dict[str, CellType]:
    """Its class, and for a method what the other methods have captured: one call made them all."""
    owner = _class_of(function)
    if owner is None:
        return {}

    def is_method(each: FunctionType) -> bool:
        return each.__code__.co_qualname.rpartition(".")[0] == owner.__qualname__

    cells = {"__class__": CellType(owner), owner.__name__: CellType(owner)}
    for value in vars(owner).values() if is_method(function) else ():
        for method in filter(is_method, functions_in(value)):
            cells |= cells_of(method)
    return cells


def _class_of(function: FunctionType) -> type | None:
    """The class in whose body it was written, also if that was inside a method."""
    name = function.__code__.co_qualname
    module = function.__globals__.get("__name__")
    kinds = [kind for kind in host.call("instances", [type]) if name.startswith(f"{kind.__qualname__}.")]
    kinds = [kind for kind in kinds if kind.__module__ == module]
    holders = [kind for kind in kinds for value in vars(kind).values() if function in functions_in(value)]
    # `dataclass(slots=True)` makes a second class of the same methods, and only that one is used.
    found = holders or [kind for kind in kinds if "<locals>" not in kind.__qualname__]
    return max(found, key=lambda kind: (len(kind.__qualname__), "__slots__" in vars(kind)), default=None)


def renew_inner_functions(old: CodeType) -> None:
    """A call that is waiting finishes its old body, but the closures that it makes from now on have new ones."""

    def renewed(constant: object) -> object:
        if type(constant) is not CodeType:
            return constant
        code = sites.newest_for(constant)
        return code if _interface(code) == _interface(constant) else constant

    constants = tuple(map(renewed, old.co_consts))
    if any(new is not was for new, was in zip(constants, old.co_consts)):
        host.call("set_member", old, _CONSTANTS, constants)


def _interface(code: CodeType) -> object:
    """What the enclosing code relies on when it makes the function."""
    return code.co_freevars, code.co_argcount, code.co_varnames[: code.co_argcount + code.co_kwonlyargcount]
