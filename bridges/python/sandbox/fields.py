"""Gives the instances of a class the default of a field that the class has gained."""

import ast
import dataclasses
import gc
from collections.abc import Callable
from types import FunctionType
from typing import Any

from . import host
from .closures import defaults_of, functions_in
from .contents import attributes_of
from .layouts import AddedSlot, class_attribute, dict_of, layout_of, mangled
from .replacing import replace

Default = Callable[[object], object]


def add_field(namespace: dict[str, Any], owner: str, name: str, method: str, assignment: str) -> int:
    """Gives the number of instances that still lack it. `method` is the constructor that has the assignment."""
    module = namespace.get("__name__")
    kinds = [kind for kind in host.call("instances", [type]) if kind.__module__ == module]
    kinds = [kind for kind in kinds if kind.__qualname__.replace("<locals>.", "") == owner]
    attribute = mangled(owner.rpartition(".")[2], name)
    if not any(_lacks(instance, attribute) for instance in host.call("instances", kinds)):
        return 0
    gc.collect()  # a default may spawn an entity, which garbage must not get
    lacking = 0
    for kind in kinds:
        if not method and not _is_field(kind, attribute):
            continue
        default = _assigned(kind, name, method, assignment) if method else _declared(kind, attribute)
        for instance in host.call("instances", [kind]):
            if _lacks(instance, attribute) and not (default and _give(instance, attribute, default)):
                lacking += 1
    return lacking


def _lacks(instance: Any, name: str) -> bool:
    kind = type(instance)
    if issubclass(kind, tuple) and name in (names := getattr(kind, "_fields", ())):
        return names.index(name) >= tuple.__len__(instance)
    layout = layout_of(kind)
    is_property = name not in layout.slots and hasattr(type(class_attribute(kind, name)), "__set__")
    return not is_property and name not in attributes_of(instance, layout)


def _give(instance: Any, name: str, default: Default) -> bool:
    try:
        value = default(instance)
    except Exception:
        return False
    kind = type(instance)
    layout = layout_of(kind)
    if issubclass(kind, tuple) and name in (names := getattr(kind, "_fields", ())):
        # A named tuple cannot grow, so what holds it gets a longer one.
        return names.index(name) == len(instance) and replace(instance, tuple.__new__(kind, (*instance, value)))
    if layout.has_dict and name not in layout.slots:
        dict_of(instance)[name] = value
    else:
        (layout.slots.get(name) or vars(kind).get(name) or AddedSlot(kind, name)).__set__(instance, value)
    return True


def _is_field(kind: type, name: str) -> bool:
    if "__dataclass_fields__" in vars(kind):
        return any(field.name == name for field in dataclasses.fields(kind))
    return name in vars(kind).get("_fields", ())


def _declared(kind: Any, name: str) -> Default | None:
    if issubclass(kind, tuple):
        defaults = getattr(kind, "_field_defaults")
        return (lambda _: defaults[name]) if name in defaults else None
    field = kind.__dataclass_fields__[name]
    if field.default_factory is not dataclasses.MISSING:
        return lambda _: field.default_factory()
    return None if field.default is dataclasses.MISSING else lambda _: field.default


def _assigned(kind: type, name: str, method: str, assignment: str) -> Default | None:
    """The assignment's value as a function of the instance. Parameters count with their defaults."""
    functions = functions_in(vars(kind).get(method))
    constructor = next((each for each in functions if each.__code__.co_name == method), None)
    value = _value_for(name, ast.parse(assignment).body[0]) if assignment else None
    if constructor is None or value is None:
        return None
    code = constructor.__code__
    self, known = code.co_varnames[0], defaults_of(constructor)
    known |= {name: cell.cell_contents for name, cell in zip(code.co_freevars, constructor.__closure__ or ())}
    # In a class of the same name, so that private names are the same. Other variables of the call have no value.
    others = {*code.co_varnames, *code.co_cellvars} - known.keys() - {self}
    source = f"class {kind.__name__}:\n def default({', '.join([self, *known])}):\n  return ({ast.unparse(value)})"
    scope: dict[str, Any] = {}
    exec(source + "".join(f"\n  del {other}" for other in others), constructor.__globals__, scope)
    default: FunctionType = scope[kind.__name__].default
    return lambda instance: default(instance, *known.values())


def _value_for(name: str, statement: Any) -> ast.expr | None:
    def search(target: ast.expr, value: ast.expr) -> ast.expr | None:
        if isinstance(target, ast.Attribute):
            return value if target.attr == name else None
        parts = target.elts if isinstance(target, ast.Tuple | ast.List) else []
        if any(isinstance(part, ast.Starred) for part in parts):
            return None
        if isinstance(value, ast.Tuple | ast.List) and len(value.elts) == len(parts):
            values = value.elts
        else:
            values = [ast.parse(f"[*({ast.unparse(value)})][{at}]", mode="eval").body for at in range(len(parts))]
        return next(filter(None, map(search, parts, values)), None)

    targets = statement.targets if isinstance(statement, ast.Assign) else [statement.target]
    return next(filter(None, (search(target, statement.value) for target in targets)), None)
