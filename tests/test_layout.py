"""Imports run one way."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

import nltk_bgi

PACKAGE = Path(nltk_bgi.__file__).parent
LAYERS = "chart corpus grammar search fitting guides post_pass simplifying trainers evaluation cli"


def imports():
    """Each module, and those of the package that it imports."""
    paths = {
        ".".join(p.relative_to(PACKAGE).with_suffix("").parts): p for p in PACKAGE.rglob("*.py")
    }
    found = {}
    for module, path in paths.items():
        nodes = [n for n in ast.walk(ast.parse(path.read_bytes())) if isinstance(n, ast.ImportFrom)]
        names = [n.module for n in nodes] + [f"{n.module}.{a.name}" for n in nodes for a in n.names]
        ours = {name.removeprefix("nltk_bgi.") for name in names if name.startswith("nltk_bgi.")}
        found[module] = ours & paths.keys()
    return found


def test_no_folder_imports_from_a_later_one():
    rank = {name: place for place, name in enumerate(LAYERS.split())}
    backwards = [
        (module, other)
        for module, others in imports().items()
        for other in others
        if rank.get(other.split(".")[0], -1) > rank.get(module.split(".")[0], len(rank))
    ]
    assert backwards == []


def test_no_modules_import_each_other():
    graph = imports()
    assert len(list(TopologicalSorter(graph).static_order())) == len(graph) > 50
