"""Any value as a debugger shows it. None of the script's code runs: each look goes through a built-in class."""

import enum
import itertools
import types
from array import array
from collections import OrderedDict, deque
from collections.abc import Callable, Iterable, Iterator
from typing import Any, cast

# As in src/host/debug/trees.ts.
_TEXT, _INNER, _PREVIEW = 10_000, 40, 100
_MAX_BITS = 10_000
_IMMUTABLE = 1 << 8
_LISTS: dict[Any, str] = {list: "[]", tuple: "()", set: "{}", frozenset: "{}", deque: "[]", array: "[]"}
# Classes in C whose own `repr` asks nothing of another object, but for a time zone.
_PLAIN = "NoneType bool int float complex range ellipsis Decimal date datetime time timedelta Pattern".split()
_NAMED = types.FunctionType, types.BuiltinFunctionType, types.GeneratorType, types.CoroutineType

Setter = Callable[[Any], None]
Member = tuple[str, Any, Setter | None]


def of_class(kind: type, name: str) -> Any:
    """Past its metaclass."""
    return vars(type)[name].__get__(kind)


def class_name(value: object) -> str:
    return str.__str__(of_class(type(value), "__name__"))


def base_among(value: object, kinds: Iterable[Any]) -> Any:
    return next((base for base in of_class(type(value), "__mro__") for kind in kinds if base is kind), None)


def _is_built_in(kind: type) -> bool:
    """No class that Python code makes is immutable."""
    return bool(of_class(kind, "__flags__") & _IMMUTABLE)


def attributes(value: object) -> list[Member]:
    """What it holds itself, in slots and in its `__dict__`."""
    if base_among(value, [type]):
        kind: Any = value
        names = [(name, each) for name, each in of_class(kind, "__dict__").items() if is_shown(name)]
        return [(name, each, lambda new, name=name: setattr(kind, name, new)) for name, each in names]
    found: list[Member] = []
    own: Any = None
    for base in of_class(type(value), "__mro__"):
        for name, slot in of_class(base, "__dict__").items():
            is_slot = type(slot) is types.MemberDescriptorType
            is_in_c = is_slot or type(slot) is types.GetSetDescriptorType
            if not is_in_c or slot.__objclass__ is not base or type(name) is not str:
                continue
            try:
                if name == "__dict__":
                    own = slot.__get__(value)
                elif (is_slot and (is_shown(name) or name == "__self__")) or (base is BaseException and name == "args"):
                    found.append((name, slot.__get__(value), lambda new, slot=slot: slot.__set__(value, new)))
            except AttributeError:
                pass  # it is not set
    for name, each in dict.items(own) if base_among(own, [dict]) else ():
        if is_shown(name):
            found.append((name, each, lambda new, name=name: dict.__setitem__(own, name, new)))
    return found


def is_shown(name: object) -> bool:
    """A test's rewritten asserts have variables whose names begin with @."""
    return type(name) is str and name[:1] not in "@." and not (name[:2] == name[-2:] == "__")


def item_count(value: object) -> int:
    base = base_among(value, _LISTS)
    return base.__len__(value) if base else 0


def items(value: Any, start: int = 0) -> Iterator[Member]:
    base = base_among(value, _LISTS)
    can_change = hasattr(base, "__setitem__")
    for index, each in itertools.islice(enumerate(base.__iter__(value) if base else ()), start, None):
        yield str(index), each, (lambda new, index=index: base.__setitem__(value, index, new)) if can_change else None


def field_count(value: Any) -> int:
    return (dict.__len__(value) if base_among(value, [dict]) else 0) + len(_other_fields(value))


def fields(value: Any, start: int = 0) -> Iterator[Member]:
    entries = _entries(value) if base_among(value, [dict]) else []
    for index, (key, each) in itertools.islice(enumerate(entries), start, None):
        name = text(key, is_inner=type(key) is not tuple)
        is_exact = _is_literal(key) and "…" not in name and "nan" not in name.strip("()").split(", ")
        yield name if is_exact else f"{name} ({index})", each, lambda new, key=key: value.__setitem__(key, new)
    yield from _other_fields(value)[max(start - len(entries), 0) :]


def _is_literal(key: Any) -> bool:
    if type(key) is tuple:
        return all(type(each) is not tuple and _is_literal(each) for each in key)
    return bool(base_among(key, [str, int, float, bytes, type(None)]))


def _entries(value: Any) -> Any:
    """An OrderedDict has an order of its own. To follow that hashes each key, which may be the script's code."""
    if not base_among(value, [OrderedDict]) or not all(_hashes_in_c(key) for key in dict.keys(value)):
        return dict.items(value)
    return [(key, dict.__getitem__(value, key)) for key in OrderedDict.__iter__(value)]


def _hashes_in_c(key: Any) -> bool:
    if type(key) is tuple:
        return all(_hashes_in_c(each) for each in key)
    owners = [base for base in of_class(type(key), "__mro__") if "__hash__" in of_class(base, "__dict__")]
    return _is_built_in(owners[0]) and not base_among(key, [tuple, frozenset, types.MethodType])


def _names_in_tuple(value: Any) -> list[Member]:
    """The members of a named tuple."""
    if not base_among(value, [tuple]):
        return []
    lists = [of_class(base, "__dict__").get("_fields") for base in of_class(type(value), "__mro__")]
    names = next((each for each in lists if type(each) is tuple), ())
    return [(name, each, None) for name, each in zip(names, tuple.__iter__(value)) if type(name) is str]


def _other_fields(value: object) -> list[Member]:
    kind = type(value)
    module = of_class(kind, "__dict__").get("__module__")
    if type(module) is str and module.partition(".")[0] == "engine" and not base_among(value, [BaseException]):
        return []  # the host shows a handle's properties
    own = [*_names_in_tuple(value), *attributes(value)]
    if base_among(value, [type]):
        bases = [base for base in of_class(cast(type, value), "__bases__") if not _is_built_in(base)]
        own += [(f"(base {index + 1})" if index else "(base)", base, None) for index, base in enumerate(bases)]
    return own if _is_built_in(kind) else [*own, ("(class)", kind, None)]


def text(value: Any, is_inner: bool = False) -> str:
    name = class_name(value)
    if base_among(value, [enum.Enum]):
        member = next((each for key, each, _ in attributes(value) if key == "_name_"), None)
        if type(member) is str:
            return f"{name}.{member}"
    if base := base_among(value, [str, bytes, bytearray]):
        most = _INNER if is_inner else _TEXT
        shown = repr(base.__getitem__(value, slice(most)))
        return shown + "…" if base.__len__(value) > most else shown
    if base_among(value, [int]) and int.bit_length(value) > _MAX_BITS:
        return f"<{name} of {int.bit_length(value)} bits>"
    for base in of_class(type(value), "__mro__"):
        if _is_built_in(base) and of_class(base, "__name__") in _PLAIN:
            zone = base.tzinfo.__get__(value) if hasattr(base, "tzinfo") else None
            return base.__repr__(value) if _is_built_in(type(zone)) else f"<{name}>"
    if base_among(value, _NAMED):
        return f"<{name} {str.__str__(value.__name__)}>"
    if base_among(value, [type]):
        return f"<class {str.__str__(of_class(value, '__name__'))}>"
    if base_among(value, [types.ModuleType]):
        return f"<module {text(vars(types.ModuleType)['__dict__'].__get__(value).get('__name__'), is_inner=True)}>"
    return _container_text(value, name, is_inner)


def _container_text(value: Any, name: str, is_inner: bool) -> str:
    base = None if _names_in_tuple(value) else base_among(value, [*_LISTS, dict])
    if base is dict:
        parts = (f"{text(key, True)}: {text(each, True)}" for key, each in _entries(value))
    elif base:
        parts = (text(each, True) for each in base.__iter__(value))
    else:
        own = [(key, each) for key, each, _ in _other_fields(value) if key != "(class)"]
        if not own:
            return f"<{name}>"
        return f"{name}({'…' if is_inner else _preview(f'{key}={text(each, True)}' for key, each in own)})"
    opening, closing = _LISTS.get(base, "{}")
    count = base.__len__(value)
    inside = "…" if is_inner and count else _preview(parts) + "," * (base is tuple and count == 1)
    is_literal = type(value) is base and (base in (list, tuple, dict) or (base is set and count > 0))
    return f"{opening}{inside}{closing}" if is_literal else f"{name}({opening}{inside}{closing})"


def _preview(parts: Iterable[str]) -> str:
    joined = ""
    for part in parts:
        if len(joined) > _PREVIEW:
            return f"{joined}, …"
        joined += f", {part}" if joined else part
    return joined
