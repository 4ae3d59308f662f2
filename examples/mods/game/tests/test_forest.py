from engine import Mesh, scene, testing


def test_the_trees_grow_to_their_full_size() -> None:
    forest = scene.find("forest")
    assert forest and forest.children
    assert all(tree.scale[1] < 1 for tree in forest.children)
    testing.step(600)
    for tree in forest.children:
        assert tree.scale[1] == 1
        assert all(isinstance(part, Mesh) for part in tree.children)
    assert scene.census()["mods/forest.py"] == 1 + 3 * len(forest.children)
