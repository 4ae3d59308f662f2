"""Finds a set whose order comes from addresses, which any edit to the script moves."""

import gc


def _hashed_by_address(item: object) -> object | None:
    if type(item) in (tuple, frozenset):
        parts = gc.get_referents(item)
        return next((found for part in parts if (found := _hashed_by_address(part)) is not None), None)
    return item if type(item).__hash__ is object.__hash__ else None


def unstable_order() -> str:
    """The name of the class of such a set's members, or nothing. The library's own sets are frozen out of the search."""
    for each in gc.get_objects():
        if not isinstance(each, (set, frozenset)) or len(each) < 2:
            continue
        for item in gc.get_referents(each):
            if (found := _hashed_by_address(item)) is not None and not isinstance(found, type):
                return type(found).__name__
    return ""
