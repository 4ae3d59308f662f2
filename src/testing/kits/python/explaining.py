"""The values of an `assert` that has failed, from the condition as asserts.py has rewritten it."""

import ast
import inspect
import linecache
from collections.abc import Coroutine, Iterator
from typing import Any

from .showing import difference, shown

_OPERATORS: dict[type, str] = {
    ast.Eq: "==",
    ast.NotEq: "!=",
    ast.Lt: "<",
    ast.LtE: "<=",
    ast.Gt: ">",
    ast.GtE: ">=",
    ast.Is: "is",
    ast.IsNot: "is not",
    ast.In: "in",
    ast.NotIn: "not in",
}


class Explanation:
    def __init__(self, path: str, condition: ast.expr, values: tuple[object, ...]) -> None:
        self.path = path
        self.condition = condition
        self.values = values
        # Those whose values the first line shows.
        self.operands: list[ast.expr] = []

    def text(self) -> str:
        if isinstance(self.condition, ast.Constant):
            return ""
        heading = f"assert {self.logic(self.condition)}"
        inner = [node for node in ast.walk(self.condition) if _is_recorded(node) and node not in self.operands]
        pairs = {self.source(node): self.value(node) for node in inner if _says_something(self.value(node))}
        wheres = [f"  where {source} = {shown(value)}" for source, value in pairs.items() if source != shown(value)]
        return "\n".join([heading, *wheres, *self.difference()])

    def logic(self, node: ast.expr) -> str:
        if isinstance(node, ast.BoolOp):
            parts = [("({})" if type(each) is ast.BoolOp else "{}").format(self.logic(each)) for each in node.values]
            return f" {type(node.op).__name__.lower()} ".join(parts)
        if isinstance(node, ast.UnaryOp):
            inner = self.logic(node.operand)
            return f"not ({inner})" if isinstance(node.operand, (ast.BoolOp, ast.Compare)) else f"not {inner}"
        if isinstance(node, ast.Compare):
            rest = [f"{_OPERATORS[type(op)]} {self.logic(each)}" for op, each in zip(node.ops, node.comparators)]
            return " ".join([self.logic(node.left), *rest])
        self.operands.append(node)
        return self.source(node) if self.value(node) is ... else shown(self.value(node))

    def difference(self) -> list[str]:
        """For the `==` that made the condition false, if one did."""
        node = self.condition
        while isinstance(node, ast.BoolOp) and isinstance(node.op, ast.And):
            node = next((each for each in reversed(node.values) if self.was_reached(each)), node.values[0])
        if not isinstance(node, ast.Compare) or [type(op) for op in node.ops] != [ast.Eq]:
            return []
        return difference(self.value(node.left), self.value(node.comparators[0]))

    def was_reached(self, node: ast.expr) -> bool:
        return any(_is_recorded(each) and self.value(each) is not ... for each in ast.walk(node))

    def value(self, node: Any) -> object:
        if _is_recorded(node):
            return self.values[int(node.target.id[1:])]
        return node.value if isinstance(node, ast.Constant) else ...

    def source(self, node: Any) -> str:
        node = node.value if _is_recorded(node) else node
        lines = [linecache.getline(self.path, line).encode() for line in range(node.lineno, node.end_lineno + 1)]
        lines[-1] = lines[-1][: node.end_col_offset]
        lines[0] = lines[0][node.col_offset :]
        return " ".join(line.decode(errors="replace").strip() for line in lines)


def _is_recorded(node: ast.AST) -> bool:
    return isinstance(node, ast.NamedExpr) and node.target.id.startswith("@")


def _says_something(value: object) -> bool:
    is_code = inspect.ismodule(value) or inspect.isclass(value) or inspect.isroutine(value)
    return not (value is ... or is_code or isinstance(value, (Iterator, Coroutine)))
