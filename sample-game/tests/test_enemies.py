"""The enemies, one at a time. Run these with `trestle test sample-game`."""

from engine import Entity, events, services, testing, timers, world


def lone_enemy(kind: str, y: float) -> Entity:
    """Starts a round with this enemy and no other."""
    testing.press("enter")
    testing.step()
    enemy = world.get(services.call("spawn_enemy", {"kind": kind, "y": y, "pace": 1}))
    testing.fake_service("spawn_enemy", lambda _order: 0)
    assert enemy is not None
    return enemy


@testing.test("a bat crosses the screen and is gone")
def bat_leaves() -> None:
    bat = lone_enemy("bat", 30)
    testing.step_until(lambda: not bat.alive)
    testing.assert_equal(testing.events("enemy_destroyed"), [])


@testing.test("a wasp hovers, then dives into a plane that stays where it is")
async def wasp_dives() -> None:
    wasp = lone_enemy("wasp", 30)
    await timers.wait(1.25)
    assert wasp.y == 30
    assert abs(wasp.vx) < 15
    await events.wait("player_crashed")
    assert wasp.alive


@testing.test("a blimp fires three orbs at once")
def blimp_fires() -> None:
    lone_enemy("blimp", 60)
    testing.step_until(lambda: world.count("orb") > 0)
    testing.assert_equal([orb.vx < 0 for orb in world.all("orb")], [True, True, True])


@testing.test("a blimp takes 26 hits, and drops a star")
def blimp_falls() -> None:
    blimp = lone_enemy("blimp", 60)
    while blimp.alive:
        world.spawn({"x": blimp.x, "y": blimp.y + 4, "width": 14, "height": 5, "tags": ["shot"]})
        testing.step()
    assert len(testing.events("enemy_hit")) == 26
    assert world.count("star") == 1
