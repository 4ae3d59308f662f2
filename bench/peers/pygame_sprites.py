"""scripts/sprites.py on pygame. For each line it reads, it draws that many frames and prints their milliseconds."""

import os
import sys
import time

import pygame
from moving import sprites

# The cores of a virtual machine can differ in speed by two times, so both sides take turns on the same one.
if hasattr(os, "sched_setaffinity"):
    core = min(os.sched_getaffinity(0))
    for process in (os.getpid(), os.getppid()):
        os.sched_setaffinity(process, {core})

pygame.display.init()
screen = pygame.display.set_mode((640, 480), depth=32)
image = pygame.image.load(sys.argv[1]).convert_alpha()


def frame() -> None:
    draw = screen.blit
    screen.fill((0x10, 0x20, 0x30))
    for s in sprites:
        s.x = x = s.x + s.vx
        s.y = y = s.y + s.vy
        if x < 0 or x > 624:
            s.vx = -s.vx
        if y < 0 or y > 464:
            s.vy = -s.vy
        draw(image, (x, y))


for line in sys.stdin:
    started = time.perf_counter()
    for _ in range(int(line)):
        frame()
    print((time.perf_counter() - started) * 1000, flush=True)
