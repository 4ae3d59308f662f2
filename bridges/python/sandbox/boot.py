"""Runs once, to make the start image: it imports the prelude and the modules that most games use."""

import builtins
import sys
import zipimport

TYPE_CHECKING = False  # nothing is imported from the library before `library_file` is in place
if TYPE_CHECKING:
    from typing import Any

PACKAGE = "_trestle"
PRELOADED = """array asyncio bisect collections contextlib copy dataclasses decimal enum functools heapq itertools
    json math operator random re string struct time typing weakref encodings.ascii encodings.latin_1""".split()

host: Any = sys.modules[f"{PACKAGE}.host"]
own_builtins = dict(vars(builtins))  # a script that replaces `len` does not change the prelude's


class PreludeImporter:
    """The bridge has put the text of each file on `host`."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> Any:
        from importlib.machinery import ModuleSpec

        loader: Any = self
        return ModuleSpec(name, loader, is_package=name == PACKAGE) if name.startswith(PACKAGE) else None

    def create_module(self, spec: object) -> None:
        return None

    def exec_module(self, module: Any) -> None:
        file = module.__name__.partition(".")[2] + ".py"
        module.__builtins__ = own_builtins
        module.host = host
        exec(compile(vars(host).pop(file, ""), f"/trestle/{file}", "exec"), vars(module))


def library_file(self: Any, name: str) -> str:
    """zipimport's own version compiles the module only to learn its file's name."""
    tail = name.rpartition(".")[2] + ("/__init__" if self.is_package(name) else "")
    return f"{self.archive}/{self.prefix}{tail}.py"


def boot() -> None:
    import gc

    setattr(zipimport.zipimporter, "get_filename", library_file)
    for name in PRELOADED:
        __import__(name)
    sys.meta_path.insert(0, PreludeImporter())
    __import__(f"{PACKAGE}.entry")
    del sys.meta_path[0]
    host.entry = sys.modules[f"{PACKAGE}.entry"]
    host.entry.prepare()
    gc.collect()
    gc.freeze()  # no later collection has to walk the library


boot()
