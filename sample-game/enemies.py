"""The enemies: how each kind flies, shoots and falls."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypedDict

import engine
from engine import Bitmap, Entity, bitmaps, drawing, events, random, services, world

ORB_SPEED = 70  # pixels a second
FLASH_FRAMES = 3

orb_image = bitmaps.load("art/orb.png")


def centre(entity: Entity) -> tuple[float, float]:
    return entity.x + entity.width / 2, entity.y + entity.height / 2


def angle_to_player(enemy: Entity) -> float:
    player = world.first("player")
    if player is None:
        return math.pi
    (x, y), (player_x, player_y) = centre(enemy), centre(player)
    return math.atan2(player_y - y, player_x - x)


def leave_with_screen(entity: Entity, dt: float) -> None:
    if not (-60 < entity.x < drawing.width() + 60 and -60 < entity.y < drawing.height() + 60):
        entity.destroy()


def fire(enemy: Entity, angle: float) -> None:
    x, y = centre(enemy)
    speed = ORB_SPEED * enemy.get("pace")
    vx, vy = math.cos(angle) * speed, math.sin(angle) * speed
    orb = world.spawn({"x": x - 12, "y": y, "vx": vx, "vy": vy, "width": 5, "height": 5, "tags": ["orb", "hazard"]})
    orb.on_update(leave_with_screen)


def flutter(bat: Entity, age: int) -> None:
    """Follows the bat ahead of it along a wave."""
    bat.vx = -62 * bat.get("pace")
    bat.vy = 55 * math.cos(age / 22)


def dive(wasp: Entity, age: int) -> None:
    """Slows to a hover, then darts at the player."""
    if age < 80:
        wasp.vx = -1.7 * (80 - age)
    elif age == 80:
        angle, speed = angle_to_player(wasp), 150 * wasp.get("pace")
        wasp.vx, wasp.vy = math.cos(angle) * speed, math.sin(angle) * speed


def bombard(blimp: Entity, age: int) -> None:
    """Drifts in, and fires fans of orbs."""
    blimp.vx = -50 if age < 80 else -16
    blimp.vy = 14 * math.sin(age / 40)
    if age % 90 == 50:
        for spread in (-0.35, 0, 0.35):
            fire(blimp, angle_to_player(blimp) + spread)


@dataclass(frozen=True)
class Kind:
    sheet: Bitmap  # two frames, side by side
    steer: Callable[[Entity, int], None]
    health: int
    points: int
    star_chance: float


KINDS = {
    "bat": Kind(bitmaps.load("art/bat.png"), flutter, health=1, points=50, star_chance=0.04),
    "wasp": Kind(bitmaps.load("art/wasp.png"), dive, health=2, points=120, star_chance=0.1),
    "blimp": Kind(bitmaps.load("art/blimp.png"), bombard, health=26, points=600, star_chance=1),
}


def steer(enemy: Entity, dt: float) -> None:
    KINDS[enemy.get("kind")].steer(enemy, engine.frame() - enemy.get("born"))
    leave_with_screen(enemy, dt)


class Order(TypedDict):
    kind: str
    y: float
    pace: float


@services.provide("spawn_enemy")
def spawn_enemy(order: Order) -> int:
    kind = KINDS[order["kind"]]
    enemy = world.spawn({
        "x": drawing.width(),
        "y": order["y"],
        "width": kind.sheet.width / 2,
        "height": kind.sheet.height,
        "tags": ["enemy", "hazard"],
        "data": {"kind": order["kind"], "pace": order["pace"], "health": kind.health, "born": engine.frame()},
    })
    enemy.on_update(steer)
    return enemy.id


@world.on_overlap("shot", "enemy")
def take_hit(shot: Entity, enemy: Entity) -> None:
    events.emit("enemy_hit", {"x": shot.x + shot.width, "y": shot.y + 2})
    shot.destroy()
    enemy.set("health", enemy.get("health") - 1)
    enemy.set("flash_until", engine.frame() + FLASH_FRAMES)
    if enemy.get("health") > 0:
        return
    kind, (x, y) = KINDS[enemy.get("kind")], centre(enemy)
    star = random.chance(kind.star_chance)
    events.emit("enemy_destroyed", {"x": x, "y": y, "size": enemy.width, "points": kind.points, "drops_star": star})
    enemy.destroy()


@events.on("round_started")
def clear_the_sky(_round: object) -> None:
    for hazard in world.all("hazard"):
        hazard.destroy()


@engine.on_draw
def draw() -> None:
    now = engine.frame()
    for enemy in world.all("enemy"):
        sheet = KINDS[enemy.get("kind")].sheet
        width = sheet.width // 2
        frame = sheet.region((now - enemy.get("born")) // 7 % 2 * width, 0, width, sheet.height)
        drawing.bitmap(frame, enemy.x, enemy.y, {"fill": 0xFFFFFF} if now < enemy.get("flash_until", 0) else None)
    for orb in world.all("orb"):
        drawing.bitmap(orb_image, orb.x - 3, orb.y - 3)
