"""The Python side of the engine's modules, handles, structs and callbacks."""

import dataclasses
import inspect
import operator
from collections.abc import Callable
from importlib.machinery import ModuleSpec
from types import FunctionType, MethodType, ModuleType
from typing import Any, Literal, NoReturn, Self, cast

from . import host

Function = Callable[..., Any]


def no_member(owner: str, name: str, known: list[str]) -> str:
    return f'{owner} has no member "{name}".{host.call("suggest", name, known)}'


def new_module(name: str, doc: str) -> ModuleType:
    module = ModuleType(name, doc or None)
    # As a package, it sends a failed `from engine import x` to the finder, which has a hint.
    vars(module).update(__path__=[], __spec__=ModuleSpec(name, None, is_package=True))
    vars(module)["__dir__"] = lambda: {*vars(module), *_members(module)} - {"__dir__"}
    return module


def _members(module: ModuleType) -> list[str]:
    return [*host.call("names", module), *_public(type(module))]


def module_attribute(module: ModuleType, name: str) -> object:
    """Called for a name that the module's dict lacks."""
    if name == "__all__":
        return host.call("names", module)
    member = host.call("member", module, name)
    if member is None:
        raise AttributeError(no_member(module.__name__, name, [] if name[:2] == "__" else _members(module)))
    return vars(module).setdefault(name, member)


def _set_on_interface(module: ModuleType, name: str, value: object) -> None:
    """A misspelt property must not become a variable of the module."""
    known = vars(type(module)).get(name)
    if isinstance(known, property) and known.fset is None:
        raise AttributeError(f"{module.__name__}.{name} is read-only")
    if known is None and name[:2] != "__":
        getattr(module, name)
    ModuleType.__setattr__(module, name, value)


def add_property(module: ModuleType, how: list[str], function: Function) -> None:
    """Only a class can have properties, so a module with one gets a class of its own."""
    if type(module) is ModuleType:
        body = {"__slots__": (), "__module__": "engine", "__setattr__": _set_on_interface}
        module.__class__ = type("module", (ModuleType,), body)
    _add_accessor(type(module), how, lambda _, *args: function(*args), function.__doc__)


def _add_accessor(owner: type, how: list[str], function: Function, doc: str | None) -> None:
    name, role = how
    known = vars(owner).get(name)
    known = known if isinstance(known, property) else property(doc=doc)
    made = known.getter(function) if role == "get" else known.setter(function)
    setattr(made, "__name__", name)  # for Python's own messages
    setattr(owner, name, made)


def _public(kind: type) -> list[str]:
    return [name for name in dir(kind) if not name.startswith("_")]


class Handle(host.Opaque):
    """An object of the engine. Only the engine can make one."""

    __slots__ = ("__weakref__",)
    __module__ = "engine"

    def __new__(cls, *args: object, **keywords: object) -> Self:
        raise TypeError(f"{cls.__name__} is a handle: only the engine can make one")

    def __init_subclass__(cls, *, sealed: bool = False) -> None:
        if not sealed:
            raise TypeError(f"{cls.__mro__[1].__name__} is a handle and cannot be subclassed. Hold one in your class.")

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(no_member(type(self).__name__, name, _public(type(self))))

    def __repr__(self) -> str:
        return f"<{host.call('handle_name', self, type(self).__name__)}>"

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: object) -> Self:
        return self


def refuse_attribute(handle: Handle, name: str) -> NoReturn:
    """Called when setting or deleting an attribute has failed."""
    kind = type(handle)
    if hasattr(kind, name):
        raise AttributeError(f"{kind.__name__}.{name} is read-only")
    raise AttributeError(no_member(kind.__name__, name, _public(kind)))


class _Subscribed:
    """What a Subscription has beyond its spec: it stands in for the function that it decorated."""

    __wrapped__: Function  # the bridge fills this slot

    def __call__(self, /, *args: object, **keywords: object) -> object:
        return self.__wrapped__(*args, **keywords)

    def __getattr__(self, name: str) -> object:
        if name in ("__name__", "__qualname__"):
            return getattr(self.__wrapped__, name)
        return Handle.__getattr__(self, name)  # pyright: ignore[reportArgumentType]


def handle_class(about: list[str], base: type, is_subscription: bool) -> type:
    name, module, doc = about
    body: dict[str, object] = {"__slots__": (), "__module__": module, "__doc__": doc or None}
    if is_subscription:
        body.update(__slots__=("__wrapped__",), __call__=_Subscribed.__call__, __getattr__=_Subscribed.__getattr__)

    def class_attribute(kind: type, member: str) -> NoReturn:
        raise AttributeError(no_member(name, member, _public(kind)))

    # Static properties and subscripts live on a metaclass, so each class has its own.
    metaclass = type(f"{name}Class", (type(base),), {"__getattr__": class_attribute, "__module__": module})
    return metaclass(name, (base,), body, sealed=True)


def add_member(kind: type, how: list[str], is_static: bool, function: Function) -> None:
    name, role = how
    owner: type = type(kind) if is_static else kind
    bound: Function = (lambda _, *args: function(*args)) if is_static else function
    if role in ("get", "set"):
        _add_accessor(owner, how, bound, function.__doc__)
        return
    type.__setattr__(kind, name, staticmethod(function) if is_static else function)
    if role == "construct" and name == "new":
        setattr(kind, "__new__", staticmethod(lambda _, /, *args, **keywords: function(*args, **keywords)))
    elif role == "getItem":
        setattr(owner, "__getitem__", lambda self, key: bound(self, *_indexes(key)))
        setattr(owner, "__iter__", None)  # Python would count up from 0 for ever
    elif role == "setItem":
        setattr(owner, "__setitem__", lambda self, key, value: bound(self, *_indexes(key), value))


def _indexes(key: Any) -> tuple[object, ...]:
    return key if type(key) is tuple else (key,)


class Struct(dict[str, Any]):
    """A dict whose fields are also attributes."""

    __slots__ = ()
    __module__ = "engine"
    _fields: tuple[str, ...] = ()

    def __init__(self, /, *args: object, **fields: object) -> None:
        if len(args) > len(self._fields):
            raise TypeError(f"{type(self).__name__} has {len(self._fields)} fields, but got {len(args)}")
        for name in fields:
            if name not in self._fields:
                raise TypeError(no_member(type(self).__name__, name, list(self._fields)))
        super().__init__(zip(self._fields, args), **fields)

    def __repr__(self) -> str:
        fields = ", ".join(f"{name}={value!r}" for name, value in dict.items(self))
        return f"{type(self).__name__}({fields})"


def struct_class(about: list[str], names: list[str], docs: list[str]) -> type:
    def field(name: str, doc: str) -> property:
        return property(operator.itemgetter(name), lambda self, value: operator.setitem(self, name, value), doc=doc)

    body = {"__slots__": (), "__module__": "engine", "__doc__": about[1] or None, "_fields": tuple(names)}
    return type(about[0], (Struct,), body | {name: field(name, doc) for name, doc in zip(names, docs)})


def enum_type(names: list[str]) -> object:
    """An enum's values are strings, so its name is only for annotations."""
    return operator.getitem(cast(Any, Literal), tuple(names))


def flags_type(names: list[str]) -> object:
    return operator.getitem(cast(Any, list), enum_type(names))


def fields_of(value: Any) -> dict[str, object] | None:
    """The fields of a named tuple or a dataclass."""
    kind = type(value)
    if issubclass(kind, tuple) and hasattr(kind, "_fields"):
        return dict(zip(value._fields, value))
    if hasattr(kind, "__dataclass_fields__"):
        return {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    return None


def decorator(register: Function, others: list[object], parameter: str) -> Function:
    """What a call gives when only its callback is left out."""

    def decorate(function: Function) -> object:
        result = register(*others, **{parameter: function})
        return function if result is None else result

    return decorate


def adapt_callback(callback: Any) -> Function:
    """A Python function for any callable. Like the rest, it may take fewer arguments than it is given."""
    if isinstance(callback, Handle):
        callback = callback.__wrapped__
    if isinstance(callback.__func__ if isinstance(callback, MethodType) else callback, FunctionType):
        return callback
    try:
        kinds = [parameter.kind for parameter in inspect.signature(callback).parameters.values()]
    except (TypeError, ValueError):
        kinds = [inspect.Parameter.VAR_POSITIONAL]
    takes_all = inspect.Parameter.VAR_POSITIONAL in kinds
    count = None if takes_all else sum(kind <= inspect.Parameter.POSITIONAL_OR_KEYWORD for kind in kinds)

    def call(*args: object) -> object:
        return callback(*args[:count])

    return call
