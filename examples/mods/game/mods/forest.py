"""A ring of trees that grow. Change TREES or GROWTH, and save."""

import math

import engine
from engine import scene

TREES = 9
GROWTH = 0.5  # of a whole tree, each second


def plant(index: int) -> engine.Node:
    angle = index * math.tau / TREES
    radius = 5 + index % 3 * 0.8
    spot = (radius * math.cos(angle), 0, radius * math.sin(angle))
    tree = scene.group({"parent": forest, "position": spot, "scale": (0.2, 0.2, 0.2)})
    scene.mesh("cylinder", {"parent": tree, "position": (0, 0.3, 0), "scale": (0.3, 0.6, 0.3)}, {"color": 0x6B4226})
    scene.mesh("cone", {"parent": tree, "position": (0, 1.4, 0), "scale": (1.3, 1.8, 1.3)}, {"color": 0x2E7D46})
    return tree


forest = scene.group({"name": "forest"})
trees = [plant(index) for index in range(TREES)]


@engine.on_update
def grow(dt: float) -> None:
    for tree in trees:
        size = min(tree.scale[0] + GROWTH * dt, 1)
        tree.scale = (size, size, size)
