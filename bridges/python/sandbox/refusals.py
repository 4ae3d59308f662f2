"""Clear errors for what the sandbox cannot do.

This is for the script's author, and is not the wall: the instance has no import that could do any of it.
"""

import builtins
import os
import signal
import socket
import sys
import time
from collections.abc import Callable
from typing import NoReturn


def _refusal(name: str, error: type[Exception], advice: str) -> Callable[..., NoReturn]:
    def refuse(*_args: object, **_keywords: object) -> NoReturn:
        raise error(f"{name} is not available to scripts. {advice}")

    return refuse


def _help(thing: object = None) -> None:
    """Prints the documentation of a module, a class or a function."""
    import pydoc

    print(pydoc.plain(pydoc.render_doc(thing or "engine", "Help on %s:")).rstrip())


def install() -> None:
    no_exit = RuntimeError, "Use engine.quit() to end the game."
    no_process = PermissionError, "They cannot start or signal programs."
    no_network = PermissionError, "They have no network."
    refused = [
        (os, "_exit abort", no_exit),
        (os, "system popen fork execv execve posix_spawn kill killpg", no_process),
        (signal, "raise_signal", no_process),
        (socket, "getaddrinfo gethostbyname gethostbyname_ex gethostbyaddr socketpair", no_network),
        (time, "sleep", (RuntimeError, "It would stop the whole game: use await engine.timers.wait(seconds).")),
        (builtins, "input", (RuntimeError, "Read the player through engine.input.")),
    ]
    built_ins: dict[object, str] = {os: "posix", signal: "_signal", socket: "_socket"}
    for module, names, (error, advice) in refused:
        for name in names.split():
            shown = name if module is builtins else f"{module.__name__}.{name}"
            setattr(module, name, _refusal(shown, error, advice))
            if twin := built_ins.get(module):
                setattr(sys.modules[twin], name, getattr(module, name))
    setattr(socket.socket, "__init__", _refusal("socket.socket", *no_network))
    builtins.__dict__.update(help=_help, exit=sys.exit, quit=sys.exit)
    os.environ.clear()
