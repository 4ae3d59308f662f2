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


def test_a_bat_crosses_the_screen_and_is_gone() -> None:
    bat = lone_enemy("bat", 30)
    testing.step_until(lambda: not bat.alive)
    assert testing.events("enemy_destroyed") == []


async def test_a_wasp_hovers_then_dives_into_a_plane_that_stays_where_it_is() -> None:
    wasp = lone_enemy("wasp", 30)
    await timers.wait(1.25)
    assert wasp.y == 30
    assert abs(wasp.vx) < 15
    await events.wait("player_crashed")
    assert wasp.alive


def test_a_blimp_fires_three_orbs_at_once() -> None:
    lone_enemy("blimp", 60)
    testing.step_until(lambda: world.count("orb") > 0)
    assert [orb.vx < 0 for orb in world.all("orb")] == [True, True, True]


def test_a_blimp_takes_26_hits_and_drops_a_star() -> None:
    blimp = lone_enemy("blimp", 60)
    while blimp.alive:
        world.spawn({"x": blimp.x, "y": blimp.y + 4, "width": 14, "height": 5, "tags": ["shot"]})
        testing.step()
    assert len(testing.events("enemy_hit")) == 26
    assert world.count("star") == 1
