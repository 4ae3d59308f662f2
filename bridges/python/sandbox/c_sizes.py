"""`from ctypes import c_long, sizeof`, by which a library learns how wide the machine is. It reaches no memory.

Any other import of `ctypes` fails, so that code which tries for the real one goes on without it.
"""

import re
import struct
import sys
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

from .errors import running_statement

_FORMATS = dict[str, str](
    zip(
        """char bool byte ubyte short ushort int uint long ulong longlong ulonglong size_t ssize_t float double
        void_p voidp char_p""".split(),
        "c?bBhHiIlLqQNnfdPPP",
    )
)
_STATEMENT = re.compile(r"from\s+ctypes\s+import\b([\w\s,()]*)(#.*)?")


def sizeof(kind: Any) -> int:
    return struct.calcsize(kind._type_)


class _Number:
    def __init__(self, *_: object) -> None:
        raise RuntimeError(f"ctypes.{type(self).__name__} is not available to scripts, except to sizeof.")


class _Loader:
    def __init__(self, names: list[str]) -> None:
        self.members = {name: _member(name) for name in names}

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = self.give

    def give(self, name: str) -> object:
        if name not in self.members:
            raise AttributeError(name)
        sys.modules.pop("ctypes", None)  # it serves this one statement
        return self.members[name]


def _member(name: str) -> object:
    return sizeof if name == "sizeof" else type(name, (_Number,), {"_type_": _FORMATS[name[2:]]})


def find_spec() -> ModuleSpec | None:
    """If the import under way asks for nothing but sizes."""
    match = _STATEMENT.fullmatch(running_statement())
    names = re.findall(r"\w+", re.sub(r"\bas\s+\w+", "", match[1])) if match else []
    if "sizeof" not in names or not set(names) <= {"sizeof", *[f"c_{each}" for each in _FORMATS]}:
        return None
    loader: Any = _Loader(names)
    return ModuleSpec("ctypes", loader)
