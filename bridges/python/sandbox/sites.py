"""Ties code objects to the functions of a file's outline, through every version of the file."""

import weakref
from collections.abc import Iterator, Sequence
from inspect import CO_OPTIMIZED
from types import CodeType
from typing import NamedTuple

from . import host

# As in reload/outline.ts: a site and a first line, and for a lambda the line and the byte where its body begins.
Place = Sequence[int]


class Tie(NamedTuple):
    code: weakref.ref[CodeType]
    site: int  # 0 for the code of a module, a class or a generator expression


# By the code's id, since a code object hashes by its lines, and those change.
ties: dict[str, dict[int, Tie]] = {}
# The code of each site in a file's present version.
newest: dict[str, dict[int, CodeType]] = {}
# What a function was called before its file's first revision gave it a site.
_first_labels: dict[int, str] = {}


def is_function(code: CodeType) -> bool:
    """Whether a `def` or a `lambda` stands for it."""
    name = code.co_name
    return bool(code.co_flags & CO_OPTIMIZED) and (name == "<lambda>" or name[0] != "<" and name != "__annotate__")


def codes_in(code: CodeType) -> list[CodeType]:
    """Itself, and all that are inside it."""
    found = [code]
    for outer in found:
        found += [inner for inner in outer.co_consts if type(inner) is CodeType]
    return found


def locate(module: CodeType, places: list[Place]) -> Iterator[tuple[CodeType, int]]:
    """Each code object with its site. The compiler leaves out functions that nothing can reach."""
    definitions = {line: site for site, line, body_line, _ in places if not body_line}
    lambdas: dict[int, list[Place]] = {}
    for place in places:
        if place[2]:
            lambdas.setdefault(place[1], []).append(place)
    for code in codes_in(module):
        if not is_function(code):
            yield code, 0
        elif code.co_name == "<lambda>":
            yield code, _lambda_site(code, lambdas.get(code.co_firstlineno, []))
        else:
            yield code, definitions.get(code.co_firstlineno, 0)


def _lambda_site(code: CodeType, on_its_line: list[Place]) -> int:
    if len(on_its_line) == 1:
        return on_its_line[0][0]
    spans = [(line, byte) for line, _, byte, end in code.co_positions() if line and byte is not None and end]
    start = min(spans, default=(0, 0))
    return max([(line, byte, site) for site, _, line, byte in on_its_line if (line, byte) <= start], default=(0,))[-1]


def tie_loaded(file: str, module: CodeType, places: list[Place]) -> None:
    """For the code that a load has run."""
    located = list(locate(module, places))
    _first_labels.update((site, label(code)) for code, site in located if site)
    _tie(file, located, {})


def tie_revised(file: str, excerpt: CodeType, places: list[Place], kept: list[list[int]]) -> None:
    """`kept` are the sites whose code stays, each with the number of lines by which it has moved."""
    staying = {site: newest[file][site] for site, _ in kept if site in newest[file]}
    moves = [(staying[site], lines) for site, lines in kept if lines and site in staying]
    moved = {id(code): (code, lines) for outer, lines in moves for code in codes_in(outer)}
    for code, lines in moved.values():
        host.call("shift_lines", code, lines)
    _tie(file, list(locate(excerpt, places)), staying)


def _tie(file: str, located: list[tuple[CodeType, int]], kept: dict[int, CodeType]) -> None:
    newest[file] = kept | {site: code for code, site in located if site}
    known = ties.setdefault(file, {})
    for code, site in located:
        if code.co_name != "__annotate__":
            known[id(code)] = Tie(weakref.ref(code), site)


def old_code(file: str) -> list[CodeType]:
    """The file's code that is still in use, and is not that of its functions' present versions."""
    known, present = ties.get(file, {}), newest.get(file, {})
    others = {key: tie.code() for key, tie in known.items() if present.get(tie.site, known) is not tie.code()}
    for key in [key for key, code in others.items() if code is None]:
        del known[key], others[key]
    if others:
        for code in present.values():
            for inner in codes_in(code):
                others.pop(id(inner), None)
    return [code for code in others.values() if code]


def tie_of(code: CodeType) -> Tie | None:
    tie = ties.get(code.co_filename, {}).get(id(code))
    return tie if tie and tie.code() is code else None


def site_of(code: CodeType) -> int:
    tie = tie_of(code)
    return tie.site if tie else 0


def newest_for(code: CodeType) -> CodeType:
    revised = newest.get(code.co_filename)
    return revised.get(site_of(code), code) if revised else code


def label(code: CodeType) -> str:
    """The same for all versions of a function."""
    site = site_of(code) if ties else 0
    return _first_labels.get(site, f"site {site}") if site else f"{code.co_qualname} {id(code)}"
