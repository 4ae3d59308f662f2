from engine import bitmaps, drawing, on_draw
from moving import sprites

image = bitmaps.load("sprite.png")


@on_draw
def frame() -> None:
    draw = drawing.bitmap
    drawing.clear(0x102030)
    for s in sprites:
        s.x = x = s.x + s.vx
        s.y = y = s.y + s.vy
        if x < 0 or x > 624:
            s.vx = -s.vx
        if y < 0 or y > 464:
            s.vy = -s.vy
        draw(image, x, y)
