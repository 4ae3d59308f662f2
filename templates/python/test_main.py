"""Each test gets a fresh game. Run them with `trestle test`."""

from typing import Any

import pytest
from engine import Key, services, testing, world


def game() -> Any:
    return services.call("status")


@pytest.mark.parametrize("key, direction", [("left", -1), ("right", 1)])
def test_the_arrow_keys_move_the_basket(key: Key, direction: int) -> None:
    basket = world.all("basket")[0]
    start = basket.x
    testing.hold(key)
    testing.step(10)
    assert (basket.x - start) * direction > 0


def test_catching_a_star_scores_a_point() -> None:
    testing.step_until(lambda: world.count("star") > 0)
    testing.move_mouse(world.all("star")[0].x, 0)
    testing.hold_mouse()
    testing.step_until(lambda: game()["score"] == 1)
    assert game()["lives"] == 3


def test_three_misses_end_the_game_and_space_starts_it_again() -> None:
    testing.step_until(lambda: game()["lives"] == 0)
    assert world.count("star") == 0
    testing.press("space")
    testing.step()
    assert game()["lives"] == 3
