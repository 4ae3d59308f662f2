"""Catch the falling stars. Save this file while you play, and the game changes."""

import engine
from engine import audio, drawing, input, world

WIDTH, HEIGHT = drawing.width(), drawing.height()
BASKET_WIDTH = 48
BASKET_SPEED = 260
LIVES = 3
NIGHT, HILL, GOLD, MINT, ROSE = 0x151632, 0x232650, 0xFFD25E, 0x6FE3C1, 0xFF6B8B

score, lives = 0, LIVES
basket = world.spawn({"x": WIDTH / 2, "y": HEIGHT - 24, "width": BASKET_WIDTH, "height": 8, "tags": ["basket"]})


@engine.timers.every(0.9)
def drop_star() -> None:
    if lives == 0:
        return
    x = engine.random.number(8, WIDTH - 16)
    world.spawn({"x": x, "y": -8, "vy": 60 + score * 4, "width": 8, "height": 8, "tags": ["star"]})


@world.on_overlap("basket", "star")
def catch(_: engine.Entity, star: engine.Entity) -> None:
    global score
    star.destroy()
    score += 1
    audio.tone(520 + score % 8 * 60, 0.12, {"waveform": "triangle", "fade": True})


def miss(star: engine.Entity) -> None:
    global lives
    star.destroy()
    lives -= 1
    audio.tone(180, 0.3, {"slide_to": 60, "fade": True})
    if lives == 0:
        for other in world.all("star"):
            other.destroy()


@engine.on_update
def update(dt: float) -> None:
    global score, lives
    x = basket.x
    if input.held("left"):
        x -= BASKET_SPEED * dt
    if input.held("right"):
        x += BASKET_SPEED * dt
    if input.mouse_held():
        x = input.mouse_x() - BASKET_WIDTH / 2
    basket.x = max(0, min(x, WIDTH - BASKET_WIDTH))

    for star in world.all("star"):
        if star.alive and star.y > HEIGHT:
            miss(star)
    if lives == 0 and (input.pressed("space") or input.mouse_pressed()):
        score, lives = 0, LIVES


@engine.on_draw
def draw() -> None:
    drawing.clear(NIGHT)
    for i in range(1, 41):
        drawing.pixel(i * i * 37 % WIDTH, i * 53 % HEIGHT, 0xFFFFFF, 0.4)
    drawing.fill_circle(70, HEIGHT + 90, 140, HILL)
    drawing.fill_circle(260, HEIGHT + 130, 165, HILL)

    for star in world.all("star"):
        x, y = star.x + 4, star.y + 4
        drawing.fill_circle(x, y, 8, GOLD, 0.15)
        drawing.fill_triangle(x - 5, y + 3, x + 5, y + 3, x, y - 6, GOLD)
        drawing.fill_triangle(x - 5, y - 3, x + 5, y - 3, x, y + 6, GOLD)
    drawing.fill_rect(basket.x, basket.y, basket.width, basket.height, MINT)

    drawing.text(str(score), 8, 8, GOLD, {"scale": 2})
    for life in range(1, lives + 1):
        drawing.fill_circle(WIDTH - life * 12, 14, 4, ROSE)
    if lives == 0:
        drawing.text("GAME OVER", WIDTH / 2, 90, ROSE, {"scale": 3, "align": "center"})
        drawing.text("Press space to play again", WIDTH / 2, 125, 0xFFFFFF, {"align": "center"})


# Other scripts can ask for this, as the tests do.
engine.services.provide("status", lambda _: {"score": score, "lives": lives})
