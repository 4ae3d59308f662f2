"""Those of pytest's settings that decide which tests there are, and whether they pass."""

import os.path
import re
import sys
from fnmatch import fnmatchcase

GAME = "/game"
_SECTIONS = {
    "pytest.ini": r"pytest",
    "pyproject.toml": r"tool\.pytest(?:\.ini_options)?",
    "tox.ini": r"pytest",
    "setup.cfg": r"tool:pytest",
}

values: dict[str, list[str]] = {
    "python_classes": ["Test"],
    "python_functions": ["test"],
    "pythonpath": [],
    "usefixtures": [],
    "filterwarnings": [],
    "xfail_strict": ["false"],
}


def has_file(*parts: str) -> bool:
    return os.path.exists(os.path.join(GAME, *parts))


def read(folders: list[str]) -> None:
    """From the innermost folder with a file that has them. `tomllib` and `configparser` would take long to import."""
    for folder in reversed(folders):
        for file, heading in _SECTIONS.items():
            if not has_file(folder, file):
                continue
            with open(os.path.join(GAME, folder, file), errors="replace") as stream:
                section = re.search(rf"^\[{heading}\](.*?)(?=^\[|\Z)", stream.read(), re.M | re.S)
            if section:
                _take(re.sub(r"(?m)^[ \t]*[#;].*", "", section[1]), file.endswith(".toml"))
                sys.path[:0] = [os.path.normpath(os.path.join(GAME, folder, each)) for each in values["pythonpath"]]
                return


def _take(section: str, is_toml: bool) -> None:
    for key, text in re.findall(r"^(\w+) *=(.*?)(?=^\w+ *=|\Z)", section, re.M | re.S):
        if key not in values:
            continue
        quoted = re.findall(r""""((?:[^"\\]|\\.)*)"|'([^']*)'|#.*""", text) if is_toml else []
        items = [re.sub(r"\\(.)", r"\1", basic) or literal for basic, literal in quoted if basic or literal]
        items = items or [line.strip() for line in text.splitlines() if line.strip("[] \t")]
        values[key] = items if key == "filterwarnings" else " ".join(items).split()


def is_named(key: str, name: str) -> bool:
    """Each pattern is a prefix or a glob."""
    patterns = values[key]
    return name.startswith(tuple(patterns)) or any(fnmatchcase(name, one) for one in patterns if not one.isidentifier())
