"""A module's variables as the host sees them, and what becomes of those that an edit deletes."""

import builtins
import dis
import sys
import weakref
from types import CodeType
from typing import Any

from . import host
from .contents import note_variable
from .layouts import is_library_class
from .natives import Held, same_value

# Python sets these, and no statement has to.
OF_THE_MODULE = frozenset(
    """__name__ __doc__ __file__ __path__ __package__ __loader__ __spec__ __cached__ __builtins__ __annotate__
    __annotations__ __conditional_annotations__ __warningregistry__""".split()
)
# Between a deleted variable's name and its file. No source can spell the result.
_FORMER = " of "
_NAMES = vars(CodeType)["co_names"]
_GLOBAL_USES = {dis.opmap[name] for name in ("LOAD_GLOBAL", "STORE_GLOBAL")}


class Scope:
    def __init__(self, file: str, namespace: dict[str, Any]) -> None:
        self.file = file
        self.namespace = namespace
        # The variables as they were before this reload first wrote to them.
        self.before: dict[str, Any] | None = None

    def _names(self) -> list[str]:
        return [name for name in self.namespace if name not in OF_THE_MODULE and _FORMER not in str(name)]

    def read(self) -> Held:
        names = self._names()
        return Held({}, names, [self.namespace[name] for name in names])

    def write(self, held: Held) -> None:
        if self.before is None:
            self.before = dict(self.namespace)
        for name, value in zip(held.keys, held.values):
            if isinstance(value, type) and name not in self.before and self.before.get(value.__qualname__) is value:
                note_variable(self.namespace["__name__"], name, value)
        for name in set(self._names()).difference(held.keys):
            del self.namespace[name]
        self.namespace.update(zip(held.keys, held.values))

    def has_changed(self, name: str) -> bool:
        before = self.before
        return before is not None and name in before and not same_value(before[name], self.namespace.get(name))

    def replaced_classes(self) -> list[weakref.ref[type]]:
        """Those whose variable has another class of the same name, which the host could not merge them with."""
        pairs = [(old, self.namespace.get(name)) for name, old in (self.before or {}).items() if isinstance(old, type)]
        replaced = [(old, new) for old, new in pairs if isinstance(new, type) and new is not old]
        return [weakref.ref(old) for old, new in replaced if old.__name__ == new.__name__ and not is_library_class(old)]

    def serve_old_code(self, codes: list[CodeType]) -> None:
        """Old code that names a deleted variable finds its last value among the built-ins, under another name."""
        suffix, shared = _FORMER + self.file, builtins.__dict__
        former = {key.removesuffix(suffix): shared.pop(key) for key in list(shared) if key.endswith(suffix)}
        former |= self.before or {}
        for code in codes:
            names = [name.removesuffix(suffix) for name in code.co_names]
            deleted = {name for name in names if name in former and name not in self.namespace}
            for name in deleted and deleted - _other_uses(code):
                shared[name + suffix] = former[name]
                names[names.index(name)] += suffix
            if tuple(names) != code.co_names:
                host.call("set_member", code, _NAMES, tuple(map(sys.intern, names)))


def _other_uses(code: CodeType) -> set[str]:
    """One entry of `co_names` serves a variable and an attribute alike."""
    named = [each for each in dis.get_instructions(code) if each.opcode in dis.hasname]
    return {each.argval for each in named if each.opcode not in _GLOBAL_USES}
