"""The sprites of sprites.py and of the pygame peer."""


class Sprite:
    def __init__(self, i: int) -> None:
        self.x = i * 37 % 624 + 0.5
        self.y = i * 91 % 464 + 0.5
        self.vx = i % 7 - 3.25
        self.vy = i % 5 - 2.25


sprites = [Sprite(i) for i in range(10_000)]
