"""What the bridge calls. prelude.ts has the list."""

import ast
import gc
import posixpath
import random
import sys
from array import array
from types import ModuleType

from . import (
    compiling,
    contents,
    debugging,
    errors,
    finding,
    importing,
    kit,
    listing,
    missing,
    output,
    rebinding,
    refusals,
    tasks,
)
from .compiling import compile_alone
from .debugging import codes_of, debug
from .editing import (
    Key,
    add_field,
    changed_archive,
    check_syntax,
    copied_libraries,
    count_untied,
    old_code,
    read,
    revise,
    run_statement,
    scope,
    settle,
    tie,
    unload,
    waiting_sites,
    write,
)
from .endings import empty, finalize
from .errors import EngineError, printable
from .hooks import hooks_checked
from .kit import compile_kit
from .members import (
    Handle,
    adapt_callback,
    add_member,
    add_property,
    decorator,
    enum_type,
    fields_of,
    flags_type,
    handle_class,
    module_attribute,
    new_module,
    refuse_attribute,
    struct_class,
)
from .orders import unstable_order
from .state import end_version, state, state_copy, state_handles
from .tasks import (
    awaitable,
    check_result,
    drain,
    ready,
    waiting,
)
from .tracing import trace

# The host looks these up here by name, beside the functions below.
__all__ = [
    "EngineError",
    "Handle",
    "Key",
    "adapt_callback",
    "add_field",
    "add_member",
    "add_property",
    "array",
    "awaitable",
    "changed_archive",
    "check_result",
    "check_syntax",
    "codes_of",
    "compile_alone",
    "compile_kit",
    "copied_libraries",
    "count_untied",
    "debug",
    "decorator",
    "drain",
    "empty",
    "enum_type",
    "fields_of",
    "flags_type",
    "finalize",
    "handle_class",
    "module_attribute",
    "new_module",
    "old_code",
    "read",
    "ready",
    "refuse_attribute",
    "revise",
    "run_statement",
    "scope",
    "settle",
    "state",
    "state_copy",
    "state_handles",
    "struct_class",
    "tie",
    "trace",
    "unload",
    "unstable_order",
    "waiting",
    "waiting_sites",
    "write",
]

# An old version's classes are cycles, and each one that lingers is patched by every later reload.
RELOADS_PER_COLLECTION = 8
_script = ModuleType("__main__")
_runs = 0
generator = getattr(random, "_inst")


def prepare() -> None:
    """The last step before the start image."""
    for part in (finding, compiling, listing, output, refusals, tasks, contents, debugging):
        part.install()


def run(path: str, seed: int, keeps: bool, is_test: bool) -> None:
    global _runs
    importing.keeps = keeps
    if _runs == 0:
        for name in [name for name in sys.modules if name.startswith("_trestle")]:
            del sys.modules[name]
        sys.modules["__main__"] = _script
        _script.__file__ = path
        sys.argv[:] = [path]
        if folder := posixpath.dirname(path):
            sys.path.insert(0, f"{listing.GAME}/{folder}")
        random.seed(seed)
    tasks.cancel_top_level()
    with hooks_checked(path), tasks.top_level():
        (kit if is_test else importing).run_script(_script, path)
        tasks.drain(0)
    end_version()
    if _runs > 0:
        rebinding.move_instances()
    _runs += 1
    if _runs % RELOADS_PER_COLLECTION == 0:
        gc.collect()


def describe(error: BaseException) -> list[str]:
    return errors.describe(error, missing.advice)


def evaluate(code: str) -> str:
    """Shows the value of the last statement, if that is an expression."""
    namespace = vars(_script)
    statements = ast.parse(code.strip(), "<prompt>")
    last = statements.body[-1] if statements.body else None
    if isinstance(last, ast.Expr):
        statements.body.pop()
    exec(compile(statements, "<prompt>", "exec"), namespace)
    if not isinstance(last, ast.Expr):
        return ""
    return printable(repr(eval(compile(ast.Expression(last.value), "<prompt>", "eval"), namespace)))
