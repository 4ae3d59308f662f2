from typing import Any

import engine


def numbers(request: Any) -> float:
    add, total = getattr(engine, request["api"]).add, 0.0
    for _ in range(request["turns"]):
        total += add(1, 2, 3, 4)
    return total


def string(request: Any) -> int:
    length, total = getattr(engine, request["api"]).length, 0
    for _ in range(request["turns"]):
        total += length("hello, world")
    return total


engine.services.provide("numbers", numbers)
engine.services.provide("string", string)
engine.services.provide("back", lambda request: engine.native.call_host(request["turns"]))
