"""What reload/editor.ts and reload/things.ts call, under the rule "keep"."""

import __future__

import ast
from json import loads
from types import AsyncGeneratorType, CodeType, CoroutineType, FunctionType, GeneratorType
from typing import Any

from . import (
    archives,
    caches,
    endings,
    fields,
    host,
    importing,
    layouts,
    rehashing,
    replacing,
    sites,
    state,
    swapping,
    tasks,
    tracing,
    twins,
    writing,
)
from .contents import Contents, contents_of
from .errors import printable
from .hooks import hooks_checked
from .natives import Held
from .scopes import OF_THE_MODULE, Scope


class Key(str):
    """The key of a part, which is a symbol in the host."""

    __slots__ = ()


_STATE = "engine.state"
_POSTPONING = __future__.annotations.compiler_flag
_SUSPENDED: dict[type, str] = {GeneratorType: "gi_frame", CoroutineType: "cr_frame", AsyncGeneratorType: "ag_frame"}
_shared_scope = Scope("", {})
_scopes: dict[str, Scope] = {}


def check_syntax(file: str, source: str, postpones_annotations: bool) -> None:
    if file not in importing.loaded or importing.loaded[file].source != source:
        importing.compile_file(file, source, _flags(file, postpones_annotations))


def _flags(file: str, postpones_annotations: bool) -> int:
    return (ast.PyCF_ALLOW_TOP_LEVEL_AWAIT if file == importing.script else 0) | postpones_annotations * _POSTPONING


def changed_archive(files: list[str]) -> str:
    """One of these that modules have come from and that is not what it was, or nothing."""
    importing.forget_libraries()
    return next((file for file in files if file in archives.opened and archives.opened[file].has_changed()), "")


def copied_libraries(edited: list[str]) -> list[str]:
    """The folders of the packages that look like another's work: they have a version, and know nothing of the engine."""
    folders: list[str] = []
    for file, package in importing.loaded.items():
        folder = file.removesuffix("__init__.py")
        if not folder.endswith("/") or "." in package.module.__name__ or any(each.startswith(folder) for each in edited):
            continue
        if "__version__" in package.source or archives.kind_of(f"{folder}py.typed"):
            sources = (each.source for path, each in importing.loaded.items() if path.startswith(folder))
            if not any("import engine" in source or "from engine" in source for source in sources):
                folders.append(folder)
    return folders


def count_untied(file: str) -> list[int]:
    return [len(importing.untied.get(file, ()))]


def tie(file: str, places: str) -> None:
    for module in importing.untied.pop(file):
        sites.tie_loaded(file, module, loads(places))


def revise(file: str, source: str, excerpt: str, postpones_annotations: bool, text: str) -> list[int]:
    """reload/revision.ts describes the excerpt and the plan."""
    plan = loads(text)
    code = importing.compile_file(file, excerpt, _flags(file, postpones_annotations))
    importing.forget_compiled(file)
    importing.loaded[file].source = source
    importing.note_source(file, source, code)
    sites.tie_revised(file, code, plan["places"], plan["kept"])
    outdated = [each for each in sites.old_code(file) if sites.newest_for(each) is not each]
    found = host.call("instances", [FunctionType, *caches.KINDS], outdated) if outdated else []
    stuck = swapping.swap(file, [each for each in found if type(each) is FunctionType], plan["defaults"])
    if edited := set(plan["edited"]):
        kept = [each for each in found if type(each) is not FunctionType]
        caches.empty(kept, lambda function, _namespace, _name: sites.site_of(function.__code__) in edited)
    return stuck


def old_code(file: str) -> list[CodeType]:
    """The code of earlier versions that is still in use. The bridge moves it to the new lines."""
    for code in sites.old_code(file):
        swapping.renew_inner_functions(code)
    return sites.old_code(file)


def waiting_sites() -> list[int]:
    """Only of calls in old code, which spares most reloads a walk over the heap."""
    old = {sites.site_of(code) for file in sites.ties for code in sites.old_code(file)} - {0}
    calls = host.call("instances", list(_SUSPENDED)) if old else []
    frames = (getattr(call, _SUSPENDED[type(call)]) for call in calls)
    return sorted({sites.site_of(frame.f_code) for frame in frames if frame} & old)


def run_statement(file: str, source: str, postpones_annotations: bool, text: str) -> None:
    plan, namespace = loads(text), vars(importing.loaded[file].module)
    alone = compile(source, file, "exec", _flags(file, postpones_annotations), dont_inherit=True)
    # The functions that it makes get the code that their earlier versions have now.
    newest = sites.newest[file]
    functions = {id(code): newest.get(site, code) for code, site in sites.locate(alone, plan["places"]) if site}
    # Alone, any string would be the module's docstring, and any annotation its only one.
    own = {name: namespace[name] for name in OF_THE_MODULE & namespace.keys()}
    if plan["is_first"]:
        own.pop("__doc__", None)
    rehashing.finish()
    tracing.go_to((file, plan["line"]))
    with hooks_checked(file), tasks.top_level(), twins.watching():
        queued = len(tasks.ready)
        importing.run_code(_with_functions(alone, functions), namespace)
        tasks.drain(queued)
    namespace.update(own)


def _with_functions(code: CodeType, functions: dict[int, CodeType]) -> CodeType:
    if id(code) in functions:
        return functions[id(code)]
    constants = [_with_functions(each, functions) if type(each) is CodeType else each for each in code.co_consts]
    return code.replace(co_consts=tuple(constants))


def add_field(file: str, owner: str, name: str, method: str, assignment: str) -> list[int]:
    lacking = fields.add_field(vars(importing.loaded[file].module), owner, name, method, assignment)
    rehashing.finish()
    rehashing.forget()
    layouts.forget()
    return [lacking]


def unload(file: str) -> None:
    importing.unload(file)
    sites.newest.pop(file, None)
    _scopes.pop(file, None)


def scope(file: str) -> Scope:
    if file and file not in _scopes:
        _scopes[file] = Scope(file, vars(importing.loaded[file].module))
    return _scopes.get(file, _shared_scope)


def read(value: Any) -> list[object]:
    if value is _shared_scope:
        contents = Contents("data", "scope", Held({} if state.kept is None else {_STATE: state.kept}))
    else:
        contents = Contents("data", "scope", value.read()) if type(value) is Scope else contents_of(value)
    parts, keys, values, items = contents.held
    return [contents.kind, printable(contents.type), [*keys, *map(Key, parts)], [*values, *parts.values()], list(items)]


def write(value: Any, keys: list[Any], values: list[Any], items: list[Any]) -> None:
    parts = {str(key): each for key, each in zip(keys, values) if type(key) is Key}
    own = [at for at, key in enumerate(keys) if type(key) is not Key]
    held = Held(parts, [keys[at] for at in own], [values[at] for at in own], items)
    if value is _shared_scope:
        state.kept = parts.get(_STATE)
    elif type(value) is Scope:
        value.write(held)
    else:
        writing.write(value, held)


def settle(dropped: list[Any]) -> None:
    """The end of a load or a reload. `dropped` has the last references of the host to what it does not need."""
    for kind in list(writing.enums):
        replacing.renew_members(kind)
    writing.enums.clear()
    rehashing.finish()
    rehashing.forget()
    twins.abandon()
    state.end_version()
    written = {id(each.namespace): each for each in _scopes.values() if each.before is not None}
    if written:
        caches.empty_dispatchers()
        caches.empty(
            host.call("instances", caches.KINDS),
            lambda _, namespace, name: id(namespace) in written and written[id(namespace)].has_changed(name),
        )
    replaced = [kind for each in written.values() for kind in each.replaced_classes()]
    for each in written.values():
        each.serve_old_code(sites.old_code(each.file))
        each.before = None
    layouts.forget()
    endings.drop_quietly(dropped)
    for kind in {reference() for reference in replaced}:
        if kind and host.call("instances", [kind]):
            problem = f"{kind.__name__} is a new class now, and the instances that exist keep the old one"
            host.call("log", "warn", f"{problem}. Restart the script to see the edit there.")
