"""The fixture `monkeypatch`."""

import contextlib
import importlib
import os
import sys
from collections.abc import Callable, Generator, Iterator
from typing import Any, NoReturn, Self

from .fixtures import fixture
from .outcomes import refuse

_UNSET: Any = object()


def _resolve(path: object) -> tuple[object, str]:
    """The owner and the name, for "package.module.Class.name"."""
    if not isinstance(path, str) or "." not in path:
        raise TypeError(f'expected an object and a name, or a path such as "module.name", got {path!r}')
    first, *middle, name = path.split(".")
    owner = importlib.import_module(first)
    for part in middle:
        first += f".{part}"
        owner = getattr(owner, part) if hasattr(owner, part) else importlib.import_module(first)
    return owner, name


class MonkeyPatch:
    def __init__(self) -> None:
        self._undoing: list[Callable[[], object]] = []

    @classmethod
    @contextlib.contextmanager
    def context(cls) -> Generator[Self]:
        patch = cls()
        try:
            yield patch
        finally:
            patch.undo()

    def setattr(self, target: Any, name: Any, value: Any = _UNSET, raising: bool = True) -> None:
        if value is _UNSET:
            value = name
            target, name = _resolve(target)
        undo = self._restorer(target, name, raising)
        setattr(target, name, value)
        self._undoing.append(undo)

    def delattr(self, target: Any, name: str = _UNSET, raising: bool = True) -> None:
        if name is _UNSET:
            target, name = _resolve(target)
        undo = self._restorer(target, name, raising)
        if hasattr(target, name):
            delattr(target, name)
            self._undoing.append(undo)

    def _restorer(self, target: object, name: str, must_exist: bool) -> Callable[[], None]:
        old = getattr(target, name) if must_exist else getattr(target, name, _UNSET)
        if isinstance(target, type):
            old = vars(target).get(name, _UNSET)  # a static method stays one, and what is inherited stays so
        return lambda: delattr(target, name) if old is _UNSET else setattr(target, name, old)

    def setitem(self, dic: Any, name: Any, value: Any) -> None:
        self._keep_item(dic, name)
        dic[name] = value

    def delitem(self, dic: Any, name: Any, raising: bool = True) -> None:
        if name in dic:
            self._keep_item(dic, name)
            del dic[name]
        elif raising:
            raise KeyError(name)

    def _keep_item(self, dic: Any, name: Any) -> None:
        old = dic.get(name, _UNSET)
        self._undoing.append(lambda: dic.pop(name, None) if old is _UNSET else dic.__setitem__(name, old))

    def setenv(self, name: str, value: object, prepend: str | None = None) -> None:
        rest = f"{prepend}{os.environ[name]}" if prepend and name in os.environ else ""
        self.setitem(os.environ, name, f"{value}{rest}")

    def delenv(self, name: str, raising: bool = True) -> None:
        self.delitem(os.environ, name, raising)

    def syspath_prepend(self, path: object) -> None:
        self.setattr(sys, "path", [str(path), *sys.path])

    def chdir(self, path: object) -> NoReturn:
        refuse("monkeypatch.chdir is not supported: a script's working directory is the game's folder.")

    def undo(self) -> None:
        while self._undoing:
            self._undoing.pop()()


@fixture
def monkeypatch() -> Iterator[MonkeyPatch]:
    with MonkeyPatch.context() as patch:
        yield patch
