"""Where the instances of a class keep their attributes, and how a class takes the body of its next version."""

import abc
import gc
import sys
from collections.abc import Mapping, Sequence
from types import FunctionType, GetSetDescriptorType, MemberDescriptorType
from typing import Any, NamedTuple

from . import host
from .closures import cells_of, functions_in
from .errors import is_game_file
from .members import Handle
from .natives import NATIVES

_IMMUTABLE, _MANAGED = 1 << 8, 3 << 3
# These have a class's layout, its lines, or caches that Python fills by itself.
_NOT_OF_THE_BODY = frozenset(
    "__dict__ __weakref__ __firstlineno__ __static_attributes__ __annotations_cache__ __slotnames__ _abc_impl".split()
)
# The properties of `type` that take any value, and keep it in the body.
_STORED_BY_TYPE = frozenset("__module__ __doc__ __abstractmethods__ __annotations__ __type_params__".split())
_GONE = object()
_BASE = vars(type)["__base__"]


class AddedSlot:
    """A slot that a class has gained. Its instances have no room for it, so the values are kept here."""

    def __init__(self, owner: type, name: str) -> None:
        self.name = name
        self.values: dict[int, object] = {}
        finalize: Any = getattr(owner, "__del__", None)

        def forget(instance: object) -> None:
            if finalize:
                finalize(instance)
            self.values.pop(id(instance), None)

        setattr(forget, "is_of_a_slot", True)
        type.__setattr__(owner, "__del__", forget)
        type.__setattr__(owner, name, self)

    def __get__(self, instance: object, owner: object = None) -> object:
        if instance is None:
            return self
        if id(instance) not in self.values:
            raise AttributeError(f"{type(instance).__name__!r} object has no attribute {self.name!r}")
        return self.values[id(instance)]

    def __set__(self, instance: object, value: object) -> None:
        self.values[id(instance)] = value

    def __delete__(self, instance: object) -> None:
        self.__get__(instance)
        del self.values[id(instance)]


class Layout(NamedTuple):
    kind: type
    # The class of C that it is built on.
    native: type
    slots: dict[str, Any]
    has_dict: bool
    is_library: bool
    is_frozen_dataclass: bool


_layouts: dict[int, Layout] = {}
# The instances whose `__dict__` has been asked for.
_opened: list[object] = []


def layout_of(kind: type) -> Layout:
    layout = _layouts.get(id(kind))
    if layout is None:
        native: Any = BaseException if issubclass(kind, BaseException) else kind
        while not _is_native(native):
            native = native.__base__
        slots = {name: vars(native)[name] for name in NATIVES[native].members} if native in NATIVES else {}
        for owner in reversed(kind.__mro__):
            if not _is_native(owner):
                slots |= {name: each for name, each in vars(owner).items() if _is_slot(each)}
        is_frozen = getattr(class_attribute(kind, "__dataclass_params__"), "frozen", False)
        layout = Layout(kind, native, slots, kind.__dictoffset__ != 0, is_library_class(kind), is_frozen)
        _layouts[id(kind)] = layout
    return layout


def forget() -> None:
    """Call this after reading or writing objects."""
    _layouts.clear()
    if _opened:
        host.call("drop_dicts", _opened)
        _opened.clear()


def _is_native(kind: type) -> bool:
    return bool(kind.__flags__ & _IMMUTABLE) or getattr(vars(kind).get("__new__"), "__self__", None) is kind


def _is_slot(value: object) -> bool:
    return type(value) in (MemberDescriptorType, AddedSlot)


def is_library_class(kind: type) -> bool:
    """Whether it is of Python or of the engine. One that `namedtuple` has made for the game is not."""
    module = str(vars(kind).get("__module__"))
    if _is_native(kind) or issubclass(kind, Handle) or module.partition(".")[0] in ("engine", "_trestle"):
        return True
    namespace = getattr(sys.modules.get(module), "__dict__", {})
    return namespace.get(kind.__name__) is kind and not is_game_file(namespace.get("__file__") or "/")


def class_attribute(kind: type, name: str) -> object:
    return next((vars(each)[name] for each in kind.__mro__ if name in vars(each)), None)


def body_of(kind: type) -> dict[str, Any]:
    def is_layout(value: Any) -> bool:
        if type(value) is FunctionType:
            return "is_of_a_slot" in vars(value)
        return _is_slot(value) or type(value) is GetSetDescriptorType

    return {name: value for name, value in vars(kind).items() if name not in _NOT_OF_THE_BODY and not is_layout(value)}


def set_in_body(kind: type, name: str, value: object) -> None:
    """As the `class` statement would. An assignment would go to a property of that name in the metaclass."""
    taker = class_attribute(type(kind), name)
    if not hasattr(type(taker), "__set__") or (name in _STORED_BY_TYPE and taker is vars(type)[name]):
        return type.__delattr__(kind, name) if value is _GONE else type.__setattr__(kind, name, value)
    namespace = _namespace_of(kind)
    replaced = namespace.get(name)  # Python's caches borrow it, until an attribute is set in the usual way
    if value is _GONE:
        del namespace[name]
    else:
        namespace[name] = value
    type.__setattr__(kind, "<replaced>", replaced)
    type.__delattr__(kind, "<replaced>")


def set_body(kind: type, body: Mapping[str, Any]) -> None:
    _layouts.clear()
    present = body_of(kind)
    for name in present.keys() - body.keys() - {"__doc__", "__module__"}:
        set_in_body(kind, name, _GONE)
    for name, value in body.items():
        if name not in present or present[name] is not value:
            set_in_body(kind, name, value)
            _read_annotations_in(kind, value)
    if "__annotate_func__" in body and present.get("__annotate_func__") is not body["__annotate_func__"]:
        _namespace_of(kind).pop("__annotations_cache__", None)
    slots = body.get("__slots__", ())
    for name in [slots] if isinstance(slots, str) else slots if kind.__dictoffset__ == 0 else ():
        name = mangled(kind.__name__, name)
        if name not in vars(kind) and name not in _NOT_OF_THE_BODY:
            AddedSlot(kind, name)


def _read_annotations_in(kind: type, member: object) -> None:
    """Annotations capture the namespace of their class, and would keep a version that is not used alive."""
    for function in functions_in(member):
        for each in (function, function.__annotate__):
            cell = cells_of(each).get("__classdict__") if type(each) is FunctionType else None
            if cell is not None and function.__code__.co_qualname.rpartition(".")[0] == kind.__qualname__:
                cell.cell_contents = _namespace_of(kind)


def _namespace_of(kind: type) -> dict[str, Any]:
    return gc.get_referents(vars(kind))[0]


def mangled(class_name: str, name: str) -> str:
    return f"_{class_name.lstrip('_')}{name}" if name.startswith("__") and not name.endswith("__") else name


def set_bases(kind: type, bases: Sequence[type]) -> None:
    if tuple(bases) == kind.__bases__:
        return
    old: Any = kind.__base__
    # Python refuses to go between `object` and a plain class, though their instances are alike.
    if object in (old, *bases) and all(base.__basicsize__ == object.__basicsize__ for base in (old, *bases)):
        if all(base.__flags__ & _MANAGED & ~kind.__flags__ == 0 for base in bases):
            host.call("set_member", kind, _BASE, bases[0])
    try:
        type.__setattr__(kind, "__bases__", tuple(bases))
    except TypeError as error:
        raise TypeError(f"The instances of {kind.__name__} cannot take its new bases ({error}). Restart.") from None


def set_class(instance: object, kind: type) -> bool:
    """False if the instance has no room for the slots of that class. It keeps its attributes."""
    try:
        vars(object)["__class__"].__set__(instance, kind)
        return True
    except TypeError:
        old = type(instance)
    if isinstance(instance, type) and kind.__basicsize__ == old.__basicsize__:  # a class has another metaclass
        host.call("set_class", instance, kind)
        if issubclass(kind, abc.ABCMeta) and "_abc_impl" not in vars(instance):
            getattr(abc, "_abc_init")(instance)
        return True
    before, after = layout_of(old), layout_of(kind)
    fits = kind.__basicsize__ <= old.__basicsize__ and (kind.__flags__ ^ old.__flags__) & _MANAGED == 0
    if not fits or before.native is not object or after.native is not object or before.has_dict or after.has_dict:
        return False
    values = slot_values(instance, before)
    for name in values:
        before.slots[name].__delete__(instance)
    host.call("set_class", instance, kind)
    for name in values.keys() & after.slots.keys():
        after.slots[name].__set__(instance, values[name])
    return True


def slot_values(instance: object, layout: Layout) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for name, slot in layout.slots.items():
        try:
            values[name] = slot.__get__(instance)
        except AttributeError:
            pass
    return values


def dict_of(instance: object) -> dict[str, Any]:
    _opened.append(instance)
    return object.__getattribute__(instance, "__dict__")
