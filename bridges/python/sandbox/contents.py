"""Reads what any object holds, without running the script's code. writing.py is its counterpart."""

import gc
import io
import itertools
import re
import sys
from asyncio import Future
from enum import Enum
from types import BuiltinFunctionType, CellType, CodeType, FunctionType, GeneratorType, ModuleType
from typing import Any, Literal, NamedTuple

from . import sites
from .closures import CACHE, cells_of, defaults_of
from .errors import is_game_file, printable
from .layouts import Layout, body_of, dict_of, is_library_class, layout_of, slot_values
from .natives import NATIVES, Held, count_of


class Contents(NamedTuple):
    """As in src/host/reload/editor.ts."""

    kind: Literal["data", "frozen", "code", "opaque", "constant"]
    type: str
    held: Held = Held({})


CLASS, NAME, NUMBER, ATTRIBUTE, CELL, DEFAULT = "class", "name", "number", "attribute ", "cell ", "default "
PLAIN = frozenset((type(None), bool, int, float, str))
_ADDRESS = re.compile(r" at 0x[0-9a-f]+")
_STATELESS = re.compile(r"(_?operator|typing|_struct|_collections|collections)\.|builtins\..*(descriptor|wrapper)$")
_MAX_DESCRIBED = 256
# What the standard library's modules hold, such as `sys.stdout` and the generator behind `random.random`.
_shared: dict[int, object] = {}
# A class that is renamed stays the same to the host, and so do its instances.
_first_names: dict[str, str] = {}


def install() -> None:
    for module in list(sys.modules.values()):
        for value in vars(module).values():
            if type(value) not in PLAIN and not isinstance(value, (type, FunctionType, BuiltinFunctionType)):
                if type(value) not in (tuple, frozenset, bytes):
                    _shared[id(value)] = value


def contents_of(value: Any) -> Contents:
    kind = type(value)
    if id(value) in _shared or issubclass(kind, ModuleType) or (kind is dict and "__builtins__" in value):
        return _itself(value)
    if kind is dict:
        return Contents("data", "dict", Held({}, list(value), list(value.values())))
    if kind is FunctionType:
        return _function(value)
    if kind is set or kind is CellType:  # a library has thousands
        return Contents("data", kind.__name__, NATIVES[kind].read(value))
    if issubclass(kind, type):
        return _class(value)
    if kind is BuiltinFunctionType and (id(owner := value.__self__) in _shared or isinstance(owner, type | None)):
        return Contents("constant", f"{value.__name__} of {id(owner)}")
    layout = layout_of(kind)
    if layout.native not in NATIVES or (layout.native is itertools.count and count_of(value) is None):
        return _unreadable(value, layout)
    is_value = layout.native in (object, int, float, str, bytes) and _hashes_by_value(kind)
    if layout.is_library and is_value:
        return _constant(value)  # a `Path` or a `Fraction`
    return _instance(value, layout)


def _hashes_by_value(kind: type) -> bool:
    return kind.__hash__ not in (None, object.__hash__)


def _itself(value: object) -> Contents:
    return Contents("constant", f"object {id(value)}")


def _constant(value: Any) -> Contents:
    if type(value) is bytes and len(value) > _MAX_DESCRIBED:
        return Contents("constant", f"bytes {len(value)} {hash(value)} {hash(value[1:])}")
    # The `repr` of a long number is an error, and that of a long pattern is cut short.
    shown = hex(value) if type(value) is int else (value.pattern, value.flags) if type(value) is re.Pattern else value
    return Contents("constant", printable(_ADDRESS.sub("", f"{type(value).__name__} {shown!r}")))


def _function(function: FunctionType) -> Contents:
    code = function.__code__
    if is_game_file(code.co_filename) and sites.is_function(code):
        name = sites.label(code)
    elif code.co_filename.startswith(("/", "<frozen")) and "<locals>" not in code.co_qualname:
        return _itself(function)
    else:
        name = _fingerprint(code)  # a decorator's wrapper, or what `dataclass` has generated
    if code.co_name == "__annotate__":
        return Contents("constant", name)
    parts: dict[str, Any] = {}
    if function.__closure__:
        parts = {CELL + name: cell for name, cell in cells_of(function).items() if name != "__classdict__"}
    if function.__defaults__ or function.__kwdefaults__:
        parts |= {DEFAULT + name: value for name, value in defaults_of(function).items()}
    attributes = vars(function)
    return Contents("code", f"function {name}", Held(parts, list(attributes), list(attributes.values())))


def _fingerprint(code: CodeType) -> str:
    constants = [_fingerprint(each) if type(each) is CodeType else each for each in code.co_consts]
    text = repr((code.co_code, code.co_names, code.co_varnames, code.co_freevars, constants))
    return f"{code.co_name} {hash(text)} {hash(text[1:])}"


def _class(kind: type) -> Contents:
    if is_library_class(kind):
        return _itself(kind)
    body = body_of(kind)
    parts = {CLASS: type(kind), NAME: kind.__qualname__}
    name = f"{'enum' if issubclass(kind, Enum) else 'class'} {_name(kind)} on {layout_of(kind).native.__name__}"
    return Contents("code", name, Held(parts, list(body), list(body.values()), kind.__bases__))


def _name(kind: type) -> str:
    name = f"{vars(kind).get('__module__', '')}.{kind.__qualname__}"
    return _first_names.get(name, name)


def note_variable(module: str, name: str, kind: type) -> None:
    """The host has moved a class to a new variable. If it was renamed, its next version will have that name."""
    _first_names[f"{module}.{name}"] = _name(kind)


def attributes_of(instance: object, layout: Layout) -> dict[str, Any]:
    own = dict_of(instance) if layout.has_dict else {}
    return own | slot_values(instance, layout) if layout.slots else own


def has_entries(layout: Layout) -> bool:
    """Its keys are its fields, so its attributes have to be parts."""
    return issubclass(layout.native, (dict, set, frozenset))


def _instance(value: Any, layout: Layout) -> Contents:
    kind, native = layout.kind, layout.native
    parts, keys, values, items = NATIVES[native].read(value)
    attributes = attributes_of(value, layout)
    if has_entries(layout):
        parts |= {ATTRIBUTE + name: each for name, each in attributes.items()}
    elif attributes:
        keys, values = [*keys, *attributes], [*values, *attributes.values()]
    if not layout.is_library:
        parts[CLASS] = kind

    name = _name(kind)
    if issubclass(kind, Enum):
        name += f" {attributes.get('_name_')}"
    if native is int and issubclass(kind, Enum) and int.bit_length(value) < 30:
        parts[NUMBER] = int.__int__(value)  # a new member may renumber the others
    elif native in (int, float, str, bytes):
        name += f" {native.__repr__(value)}"
    elif native is CACHE:
        name += f" {value.cache_info().maxsize}"
    elif native is BuiltinFunctionType:
        name += f" {value.__name__}"
    elif extra := {"deque": "maxlen", "array": "typecode"}.get(native.__name__):
        name += f" {getattr(value, extra)}"
    is_frozen = (NATIVES[native].is_frozen or layout.is_frozen_dataclass) and not issubclass(kind, Enum)
    return Contents("frozen" if is_frozen else "data", name, Held(parts, keys, values, items))


def _unreadable(value: Any, layout: Layout) -> Contents:
    native = layout.native
    if issubclass(native, Future):
        return Contents("opaque", _name(layout.kind))
    if issubclass(native, io.IOBase) and layout.is_library and value.closed:
        return Contents("constant", "closed file")
    is_stateless = _STATELESS.match(f"{native.__module__}.{native.__name__}") and not hasattr(native, "__next__")
    if layout.is_library and native is not memoryview and (is_stateless or _hashes_by_value(native)):
        return _constant(value)
    return Contents("opaque", printable(_describe(value)))


def _describe(value: object) -> str:
    """As much as can be told of a generator or an iterator, from what it refers to."""
    words: list[str] = []
    found = [value]
    for each in found:
        kind = type(each)
        if kind in PLAIN or kind is range:
            words.append(repr(each))
        elif type(each) is FunctionType:
            code = each.__code__
            words.append(sites.label(code) if sites.is_function(code) else _fingerprint(code))
        elif each is value and isinstance(each, io.StringIO | io.BytesIO):
            words.append(str(hash(each.getvalue())))
        else:
            words.append(kind.__name__)
            if each is value and kind is not GeneratorType and layout_of(kind).is_library:
                words.append(_ADDRESS.sub("", repr(each)))
            if each is value or kind in (list, tuple) or hasattr(kind, "__length_hint__"):
                found += gc.get_referents(each)[: max(_MAX_DESCRIBED - len(found), 0)]
    return " ".join(words)
