"""Other engines call the hooks that a script assigns. Here that hides the function which registers one."""

import contextlib
import sys
from collections.abc import Generator
from types import BuiltinFunctionType

from . import host


@contextlib.contextmanager
def hooks_checked(path: str) -> Generator[None]:
    """For a top level. It finds the engine's own functions, and is warned if it replaces one."""
    for name in _replaced_hooks():
        delattr(sys.modules["engine"], name)
    yield
    for name in _replaced_hooks():
        advice = f"Put @engine.{name} above the function."
        host.call("log", "warn", f"{path} replaced engine.{name}, which registers nothing. {advice}")


def _replaced_hooks() -> list[str]:
    members = getattr(sys.modules.get("engine"), "__dict__", {})
    replaced = [name for name, value in members.items() if name[:3] == "on_" and type(value) is not BuiltinFunctionType]
    return replaced and [name for name in replaced if name in host.call("names", sys.modules["engine"])]
