"""Rewrites a file's `assert` statements, so that one that fails can show its values.

`assert f(x) == 2` becomes the following. No script can spell these names, and nothing is held afterwards.

    if not (@1 := f((@0 := x))) == 2:
        raise @failed(NUMBER, (@0, @1))
    del @0, @1
"""

import ast
import asyncio
import builtins
import functools
from typing import Any

from .explaining import Explanation
from .outcomes import record_failure, refuse

_LOAD, _STORE, _DELETE, _NOT = ast.Load(), ast.Store(), ast.Del(), ast.Not()
_NOWHERE: dict[str, Any] = {"lineno": 0, "col_offset": 0}
_NOT_RECORDED = ast.Constant, ast.Starred, ast.Lambda, ast.GeneratorExp
_USELESS_ALONE = "wait", "raises", "warns", "assertRaises", "assertRaisesRegex", "assertWarns"
_ALWAYS_TRUE = {
    ast.Tuple: "this asserts a tuple, which is always true. Remove the parentheses.",
    ast.GeneratorExp: "this asserts a generator, which is always true. Put all() around it.",
}

# The file and the rewritten condition of each.
_conditions: list[tuple[str, ast.expr]] = []
files: set[str] = set()


def install() -> None:
    builtins.__dict__.update({"@failed": _failed, "@refuse": refuse, "@dropped": _check_dropped})


def blocks_in(node: Any) -> list[list[Any]]:
    """The lists of statements, handlers or cases that a statement holds. Walking expressions too would be slow."""
    return [getattr(node, name) for name in _block_fields(type(node))]


@functools.cache
def _block_fields(kind: type[ast.AST]) -> list[str]:
    return [name for name in kind._fields if name in ("body", "orelse", "finalbody", "handlers", "cases")]


def rewrite(tree: ast.Module, path: str) -> None:
    files.add(path)
    _rewrite_block(tree.body, path)


def _rewrite_block(block: list[Any], path: str) -> None:
    statements: list[Any] = []
    for node in block:
        kind = type(node)
        if kind is ast.Assert:
            statements += _Assertion(node).statements(path)
            continue
        statements.append(node)
        if kind is ast.Expr:
            called = getattr(node.value, "func", None)
            if getattr(called, "attr", getattr(called, "id", "")) in _USELESS_ALONE:
                node.value = _call("@dropped", [node.value], _place(node))
        else:
            for inner in blocks_in(node):
                _rewrite_block(inner, path)
    block[:] = statements


def _place(node: Any) -> dict[str, Any]:
    return {
        "lineno": node.lineno,
        "col_offset": node.col_offset,
        "end_lineno": node.end_lineno,
        "end_col_offset": node.end_col_offset,
    }


@functools.cache
def _name(name: str, use: ast.expr_context) -> ast.Name:
    """Making nodes is most of the work, so those at which nothing can go wrong are shared, and have no line."""
    return ast.Name(name, use, **_NOWHERE)


@functools.cache
def _values(count: int) -> ast.Tuple:
    return ast.Tuple([_name(f"@{index}", _LOAD) for index in range(count)], _LOAD, **_NOWHERE)


def _call(name: str, args: list[ast.expr], place: dict[str, Any]) -> ast.Call:
    return ast.Call(_name(name, _LOAD), args, [], **place)


class _Assertion:
    def __init__(self, node: ast.Assert) -> None:
        self.node = node
        self.place = _place(node)
        self.count = 0
        self.short_circuits = False

    def statements(self, path: str) -> list[ast.stmt]:
        node, place = self.node, self.place
        if (problem := _ALWAYS_TRUE.get(type(node.test))) and getattr(node.test, "elts", True):
            return [ast.Expr(_call("@refuse", [ast.Constant(problem, **place)], place), **place)]
        condition = self.record(node.test, is_logic=True)
        _conditions.append((path, condition))
        args = [ast.Constant(len(_conditions) - 1, **place), _values(self.count)]
        error = _call("@failed", [*args, node.msg] if node.msg else args, place)
        check = ast.If(ast.UnaryOp(_NOT, condition, **place), [ast.Raise(error, None, **place)], [], **place)
        if self.count == 0:
            return [check]

        def names(use: ast.expr_context) -> list[ast.expr]:
            return [ast.Name(f"@{index}", use, **place) for index in range(self.count)]

        # `...` stands for what was never evaluated.
        start = [ast.Assign(names(_STORE), ast.Constant(..., **place), **place)] if self.short_circuits else []
        return [*start, check, ast.Delete(names(_DELETE), **place)]

    def record(self, node: Any, is_logic: bool = False) -> ast.expr:
        """`is_logic` is true from the top down through `and`, `or` and `not`, where only the parts matter."""
        kind = type(node)
        if kind in _NOT_RECORDED:
            return node
        if kind is ast.Compare:
            self.short_circuits |= len(node.ops) > 1
            node.left = self.record(node.left)
            node.comparators = [self.record(each) for each in node.comparators]
        elif kind is ast.BoolOp:
            self.short_circuits = True
            node.values = [self.record(each, is_logic) for each in node.values]
        elif kind is ast.UnaryOp and type(node.op) is ast.Not:
            node.operand = self.record(node.operand, is_logic)
        else:
            is_logic = False
            if kind is ast.BinOp:
                node.left, node.right = self.record(node.left), self.record(node.right)
            elif kind is ast.Call:
                if type(node.func) is ast.Attribute:
                    node.func.value = self.record(node.func.value)
                node.args = [self.record(each) for each in node.args]
                for keyword in node.keywords:
                    keyword.value = self.record(keyword.value)
        if is_logic:
            return node
        self.count += 1
        return ast.NamedExpr(_name(f"@{self.count - 1}", _STORE), node, **self.place)


def _check_dropped(result: object) -> None:
    """For a call that is a statement. The engine warns of a dropped wait only when that ends, which may be too late."""
    kind = type(result)
    if isinstance(result, asyncio.Future) and not isinstance(result, asyncio.Task):
        record_failure("this wait was never awaited. Put await before the call.")
    elif hasattr(kind, "__enter__") and kind.__module__.startswith((f"{__package__}.", "unittest.case")):
        record_failure("this checks nothing by itself. Use it in a with statement.")


def _failed(number: int, values: tuple[object, ...], *message: object) -> AssertionError:
    """The values go in a note, so that code which catches the error finds the arguments that it gave."""
    error = AssertionError(*message)
    try:
        text = Explanation(*_conditions[number], values).text()
    except Exception as problem:  # it runs the values' own methods
        text = f"The values cannot be shown: that raised {type(problem).__name__}."
    if text:
        error.add_note(text)
    return error
