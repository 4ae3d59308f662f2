"""Compiles a debugger's code, and runs it among the variables of a stopped frame."""

import ast
import dis
import functools
from inspect import CO_OPTIMIZED
from types import CodeType, FrameType
from typing import Any, NamedTuple

# A call of one of these is not meant to change anything.
_ASKING = frozenset(
    """abs all any bool dict dir enumerate float getattr hasattr id int isinstance len list max min range repr round set
    sorted str sum tuple type vars zip endswith items keys startswith values""".split()
)


class Compiled(NamedTuple):
    statements: CodeType | None
    expression: CodeType | None
    # It only asks, so that whatever it does all the same may be undone.
    is_question: bool


def _is_local(name: str, code: CodeType) -> bool:
    """A comprehension's variable is listed among a function's, but does not hide a global from the rest of it."""
    if not code.co_flags & CO_OPTIMIZED or name not in code.co_varnames + code.co_cellvars + code.co_freevars:
        return False
    return not any(step.opname == "LOAD_FAST_AND_CLEAR" and step.argval == name for step in dis.get_instructions(code))


class Names(dict[str, Any]):
    """Serves as both globals and locals, so that a lambda or a generator in the code sees the frame's variables too."""

    def __init__(self, frame: FrameType) -> None:
        super().__init__(__builtins__=frame.f_builtins)
        self.frame = frame

    def __missing__(self, name: str) -> Any:
        frame = self.frame
        if name in frame.f_locals:
            return frame.f_locals[name]
        if _is_local(name, frame.f_code):
            raise UnboundLocalError(f"the local variable '{name}' has no value here")
        if name in ("globals", "locals") and name not in frame.f_globals:
            return lambda: frame.f_globals if name == "globals" else dict(frame.f_locals)
        return frame.f_globals[name]

    def __setitem__(self, name: str, value: object) -> None:
        self._holder(name)[name] = value

    def __delitem__(self, name: str) -> None:
        del self._holder(name)[name]

    def _holder(self, name: str) -> Any:
        """A name that is new lasts as long as the call."""
        frame = self.frame
        is_global = name in frame.f_globals and name not in frame.f_locals and not _is_local(name, frame.f_code)
        return frame.f_globals if is_global else frame.f_locals


@functools.lru_cache(maxsize=200)
def compile_code(code: str, may_be_statements: bool, class_name: str) -> Compiled:
    """`class_name` is that of the class in which the frame's function is written, for its private names."""
    tree: Any = ast.parse(code.strip(), "<debugger>", "exec" if may_be_statements else "eval")
    body: list[Any] = tree.body if may_be_statements else [ast.Expr(tree.body)]
    nodes = list(ast.walk(tree))
    for node in nodes:
        if class_name and isinstance(node, ast.Attribute) and node.attr[:2] == "__" != node.attr[-2:]:
            node.attr = f"_{class_name.lstrip('_')}{node.attr}"
    last = body.pop().value if body and isinstance(body[-1], ast.Expr) else None
    return Compiled(
        compile(ast.Module(body, []), "<debugger>", "exec", dont_inherit=True) if body else None,
        last and compile(ast.Expression(last), "<debugger>", "eval", dont_inherit=True),
        not body and all(map(_only_asks, nodes)),
    )


def _only_asks(node: ast.AST) -> bool:
    if isinstance(node, ast.Call):
        return getattr(node.func, "attr", getattr(node.func, "id", "")) in _ASKING
    return not isinstance(node, ast.NamedExpr)


def class_of(frame: FrameType) -> str:
    """In a qualified name, only a function is followed by "<locals>"."""
    parts = frame.f_code.co_qualname.split(".")
    return next((name for name, after in list(zip(parts, parts[1:]))[::-1] if "<locals>" not in (name, after)), "")


def run(compiled: Compiled, frame: FrameType) -> Any:
    names = Names(frame)
    if compiled.statements:
        exec(compiled.statements, names)
    return eval(compiled.expression, names) if compiled.expression else None
