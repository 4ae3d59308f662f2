"""The loops that are timed. `api` is Trestle's binding, or the library's usual one."""

from collections.abc import Callable
from typing import Any


def fib(n: int) -> int:
    return n if n < 2 else fib(n - 1) + fib(n - 2)


def own_sum(a: float, b: float, c: float, d: float) -> float:
    return a + b + c + d


def sum_with(add: Callable[..., float], turns: int) -> float:
    total = 0.0
    for i in range(turns):
        total = add(total, 1.5, i, 0.25)
    return total


def make_work(api: Any, send: Callable[..., None]) -> dict[str, Callable[..., Any]]:
    body = api.body()
    seen = 0.0

    def string(turns: int) -> int:
        length, total = api.length, 0
        for _ in range(turns):
            total += length("player_hit_sound")
        return total

    def struct(turns: int) -> float:
        area, point, total = api.area, {"x": 1.5, "y": 2.5}, 0.0
        for _ in range(turns):
            total += area(point)
        return total

    def method(turns: int) -> float:
        total = 0.0
        for _ in range(turns):
            total += body.push(1.5)
        return total

    def read_property(turns: int) -> float:
        total = 0.0
        for _ in range(turns):
            total += body.x
        return total

    def tick(dt: float) -> None:
        nonlocal seen
        seen += dt

    def emit(turns: int) -> None:
        for i in range(turns):
            send("from python", {"x": i, "y": 2.5, "kind": "hit"})

    def receive(hit: dict[str, Any]) -> None:
        nonlocal seen
        seen += hit["x"] + hit["y"] + len(hit["kind"])

    def received(_: int) -> float:
        nonlocal seen
        total, seen = seen, 0.0
        return total

    def arithmetic(turns: int) -> float:
        total = 0.0
        for i in range(turns):
            total += (i % 7) * 0.5
        return total

    def objects(turns: int) -> int:
        total = 0
        for _ in range(turns):
            units: list[dict[str, Any]] = [{"rank": i * 37 % 50, "name": f"unit{i}"} for i in range(50)]
            units.sort(key=lambda unit: unit["rank"])
            total += len(units[0]["name"])
        return total

    api.keep(tick)
    return {
        "numbers": lambda turns: sum_with(api.sum, turns),
        "own": lambda turns: sum_with(own_sum, turns),
        "string": string,
        "struct": struct,
        "method": method,
        "property": read_property,
        "emit": emit,
        "receive": receive,
        "received": received,
        "arithmetic": arithmetic,
        "recursion": lambda turns: sum(fib(12) for _ in range(turns)),
        "objects": objects,
    }
