"""What reload/editor.ts and reload/things.ts call, under the rule "keep"."""

import __future__

import ast
from json import loads
from types import AsyncGeneratorType, CodeType, CoroutineType, FunctionType, GeneratorType
from typing import Any

from . import caches, endings, fields, host, importing, layouts, rehashing, sites, state, swapping, tasks, tracing
from . import writing
from .contents import Contents, contents_of
from .errors import printable
from .natives import Held
from .scopes import OF_THE_MODULE, Scope


class Key(str):
    """The key of a part, which is a symbol in the host."""

    __slots__ = ()


_STATE = "engine.state"
_FUTURE_ANNOTATIONS = __future__.annotations.compiler_flag
_SUSPENDED: dict[type, str] = {GeneratorType: "gi_frame", CoroutineType: "cr_frame", AsyncGeneratorType: "ag_frame"}
_shared_scope = Scope("", {})
_scopes: dict[str, Scope] = {}


def check_syntax(file: str, source: str) -> None:
    if file not in importing.loaded or importing.loaded[file].source != source:
        importing.compile_file(file, source)


def revise(file: str, source: str, text: str) -> list[int]:
    plan = loads(text)
    for module in importing.untied.pop(file, ()):
        sites.tie_first(file, module, plan["before"])
    loaded = importing.loaded[file]
    loaded.source, loaded.code = source, importing.compile_file(file, source)
    importing.note_source(file, source, loaded.code)
    old = [code for code, site in sites.alive(file) if site]
    sites.tie_newest(file, loaded.code, plan["after"])

    found = host.call("instances", [FunctionType, *caches.KINDS], old)
    stuck = swapping.swap(file, [each for each in found if type(each) is FunctionType], plan["defaults"])
    if edited := set(plan["edited"]):
        kept = [each for each in found if type(each) is not FunctionType]
        caches.empty(kept, lambda function, _namespace, _name: sites.site_of(function.__code__) in edited)
    return stuck


def old_code(file: str) -> list[CodeType]:
    """The code of earlier versions that is still in use. The bridge moves it to the new lines."""
    old = _old_code(file)
    for code in old:
        swapping.renew_inner_functions(code)
    return old


def _old_code(file: str) -> list[CodeType]:
    present = set(map(id, sites.codes_in(importing.loaded[file].code)))
    return [code for code, _ in sites.alive(file) if id(code) not in present]


def waiting_sites() -> list[int]:
    frames = (getattr(call, _SUSPENDED[type(call)]) for call in host.call("instances", list(_SUSPENDED)))
    return sorted({sites.site_of(frame.f_code) for frame in frames if frame} - {0})


def run_statement(file: str, source: str, text: str) -> None:
    plan, loaded = loads(text), importing.loaded[file]
    namespace = vars(loaded.module)
    flags = ast.PyCF_ALLOW_TOP_LEVEL_AWAIT | (loaded.code.co_flags & _FUTURE_ANNOTATIONS)
    # The functions that it makes have the code of the whole file's, and so are tied to their sites already.
    whole = {index: code for code, index in sites.locate(loaded.code, plan["places"]) if index}
    alone = compile(source, file, "exec", flags, dont_inherit=True)
    code = _with_functions(alone, {id(code): whole.get(index, code) for code, index in sites.locate(alone, plan["places"]) if index})
    # Alone, any string would be the module's docstring, and any annotation its only one.
    own = {name: namespace[name] for name in OF_THE_MODULE & namespace.keys() if name != "__doc__" or not plan["is_first"]}
    rehashing.finish()
    tracing.go_to((file, plan["line"]))
    with tasks.top_level(), tasks.running_again():
        queued = len(tasks.ready)
        importing.run_code(code, namespace)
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
    rehashing.finish()
    rehashing.forget()
    tasks.abandon_twins()
    state.end_version()
    written = {id(each.namespace): each for each in _scopes.values() if each.before is not None}
    if written:
        caches.empty_dispatchers()
        caches.empty(
            host.call("instances", caches.KINDS),
            lambda _, namespace, name: id(namespace) in written and written[id(namespace)].has_changed(name),
        )
    for each in written.values():
        each.serve_old_code(_old_code(each.file))
        each.before = None
    layouts.forget()
    endings.drop_quietly(dropped)
