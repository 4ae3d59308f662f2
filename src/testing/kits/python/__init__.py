"""Runs around a Python test file: pytest and unittest, as a front end of the runner."""

from types import ModuleType

from . import asserts, awaiting, declared, modules, outcomes
from .collecting import declare_tests
from .modules import Bridge
from .outline import Outline


def run_file(module: ModuleType, path: str, bridge: Bridge) -> None:
    """Runs the file's top level, and then declares the tests that it has left."""
    outline = Outline(path, *bridge.parse(path))
    for part in (asserts, awaiting, declared, modules):
        part.install()
    try:
        if outline.is_script:
            conftests, module.__package__ = None, modules.package_of(path)
        else:
            conftests = modules.load_conftests(path, bridge)
            modules.register(module, path)
        asserts.rewrite(outline.tree, path)
        has_ended = bridge.execute(module, path, outline.source, outline.tree)
        declare_tests(module, outline, has_ended, conftests, bridge)
    except BaseException as error:
        if not outcomes.is_skip(error):
            raise
        outcomes.skip_file(error, path)
