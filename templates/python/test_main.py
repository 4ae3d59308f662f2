"""Each test gets a fresh game. Run them with `trestle test`."""

from typing import Any

from engine import services, testing, world


def game() -> Any:
    return services.call("status")


@testing.test("the arrow keys move the basket")
def moving() -> None:
    basket = world.all("basket")[0]
    start = basket.x
    testing.hold("right")
    testing.step(10)
    assert basket.x > start


@testing.test("catching a star scores a point")
def catching() -> None:
    testing.step_until(lambda: world.count("star") > 0)
    testing.move_mouse(world.all("star")[0].x, 0)
    testing.hold_mouse()
    testing.step_until(lambda: game()["score"] == 1)
    testing.assert_equal(game()["lives"], 3)


@testing.test("three misses end the game, and space starts it again")
def losing() -> None:
    testing.step_until(lambda: game()["lives"] == 0)
    testing.assert_equal(world.count("star"), 0)
    testing.press("space")
    testing.step()
    testing.assert_equal(game()["lives"], 3)
