"""Gives cached code the order of `{"a", "b", "c"}` that compiling it here would have given.

Such a display is a constant. `marshal` sorts its members, and the order in which they go in decides the order in which
they come out. The compiler's own depends on the names that the instance has seen, so the displays are compiled here.
"""

import dis
import keyword
import sys
from types import CodeType
from typing import Any

from .sites import codes_in


def sets_in(module: CodeType) -> list[frozenset[Any]]:
    return [each for code in codes_in(module) for each in code.co_consts if type(each) is frozenset]


def _members(constant: frozenset[Any]) -> frozenset[str]:
    """It tells 1 from 1.0."""
    return frozenset(map(repr, constant))


def excerpt(module: CodeType, source: str) -> str | None:
    """A source with the same constant sets, if there can be one."""
    texts: dict[frozenset[str], str] = {}
    for code in codes_in(module):
        if frozenset not in map(type, code.co_consts):
            continue
        lines = source.encode().splitlines(keepends=True)
        for instruction in dis.get_instructions(code):
            if type(instruction.argval) is frozenset:
                text = _text_at(lines, instruction.positions)
                if texts.setdefault(_members(instruction.argval), text) != text:
                    return None  # the compiler has made one constant of two displays
    if not texts:
        return ""
    names = sorted({each for constant in sets_in(module) for each in constant if _is_known_name(each)})
    text = "\n".join([*names, *[f"for _ in ({display}): pass" for display in texts.values()]])
    made = sets_in(compile(text, "<sets>", "exec", dont_inherit=True))
    return text if set(map(_members, made)) == set(map(_members, sets_in(module))) else None


def _text_at(lines: list[bytes], place: Any) -> str:
    span = lines[place.lineno - 1 : place.end_lineno]
    span[-1] = span[-1][: place.end_col_offset]
    return b"".join(span)[place.col_offset :].decode()


def _is_known_name(member: object) -> bool:
    """The parser makes each name in a file immortal."""
    is_name = type(member) is str and member.isidentifier() and not keyword.iskeyword(member)
    return is_name and getattr(sys, "_is_immortal")(member)


def with_sets(module: CodeType, ordered: list[frozenset[Any]]) -> CodeType:
    """The same code, with these in place of its own."""
    models = {_members(each): each for each in ordered}

    def convert(constant: Any) -> Any:
        if type(constant) is frozenset:
            return models[_members(constant)]
        if type(constant) is CodeType and sets_in(constant):
            return constant.replace(co_consts=tuple([convert(each) for each in constant.co_consts]))
        return constant

    return convert(module)
