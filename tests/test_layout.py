"""Imports run one way, and every folder has its place."""

import ast
import re
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import pytest

import nltk_bgi

PACKAGE = Path(nltk_bgi.__file__).parent
GUIDE = (Path(__file__).parents[1] / "docs" / "contributing.md").read_text(encoding="utf-8")
LAYERS = re.findall(r"(?m)^\| `(\w+)/` \|", GUIDE)
ON_TOP = {
    "__init__",
    "__main__",
    "_pickles",
    "_public",
}  # The other loose modules lie under every folder.


def imported(node, module):
    if isinstance(node, ast.Import):
        return [alias.name for alias in node.names]
    if not isinstance(node, ast.ImportFrom):
        return []
    parents = ["nltk_bgi", *module.split(".")][: -node.level] if node.level else []
    origin = ".".join([*parents, *filter(None, [node.module])])
    return [origin, *(f"{origin}.{alias.name}" for alias in node.names)]


def imports(package):
    """Each module, and those of the package that it imports."""
    paths = {
        ".".join(p.relative_to(package).with_suffix("").parts): p for p in package.rglob("*.py")
    }
    found = {}
    for module, path in paths.items():
        nodes = ast.walk(ast.parse(path.read_bytes()))
        names = {name for node in nodes for name in imported(node, module)}
        ours = {name.removeprefix("nltk_bgi.") for name in names if name.startswith("nltk_bgi.")}
        if module == "__init__":
            continue  # It imports the public names only when one is used.
        found[module] = (ours | {f"{name}.__init__" for name in ours}) & paths.keys()
    return found


def rank(module):
    top = module.split(".")[0]
    return LAYERS.index(top) if top in LAYERS else len(LAYERS) if top in ON_TOP else -1


def has_cycle(graph):
    try:
        TopologicalSorter(graph).prepare()
    except CycleError:
        return True
    return False


def between_parts(graph, folder):
    """The imports among a folder's subfolders and its top, whose modules together are one part."""

    def part(module):
        *path, _ = module.split(".")
        if tuple(path[: len(folder)]) == folder:
            return path[len(folder)] if len(path) > len(folder) else "the top"

    parts = {}
    for module, targets in graph.items():
        if part(module):
            parts.setdefault(part(module), set()).update(
                {*map(part, targets)} - {part(module), None}
            )
    return parts


def faults(package):
    graph = imports(package)
    folders = {module.split(".")[0] for module in graph if "." in module}
    found = [f"{name}/ has no place" for name in sorted(folders - set(LAYERS))]
    found += [f"{a} imports {b}" for a in graph for b in sorted(graph[a]) if rank(b) > rank(a)]
    found += ["a cycle"] * has_cycle(graph)
    return found + [
        f"imports run both ways inside {'/'.join(folder)}/"
        for folder in sorted({tuple(module.split(".")[:-1]) for module in graph} - {()})
        if has_cycle(between_parts(graph, folder))
    ]


def test_imports_run_down_the_guides_table():
    assert faults(PACKAGE) == []


def test_the_guide_lists_the_folders():
    folders = [path.parent for path in PACKAGE.glob("*/**/__init__.py")]
    assert sorted(LAYERS) == sorted(f.name for f in folders if f.parent == PACKAGE)
    assert [folder.name for folder in folders if f"`{folder.name}/`" not in GUIDE] == []


def test_the_guide_names_real_files():
    named = re.findall(r"`(\w+/[\w/]+\.py)`", GUIDE)
    roots = PACKAGE, PACKAGE.parent
    assert named and [n for n in named if not any((r / n).exists() for r in roots)] == []


@pytest.mark.parametrize(
    ("path", "text", "fault"),
    [
        ("corpus/a.py", "import nltk_bgi.cli.b", "corpus.a imports cli.b"),
        ("corpus/a.py", "from nltk_bgi.cli import b", "corpus.a imports cli.b"),
        ("corpus/a.py", "from ..cli.b import c", "corpus.a imports cli.b"),
        ("_text.py", "import nltk_bgi.cli.b as b", "_text imports cli.b"),
        ("extras/a.py", "", "extras/ has no place"),
        ("cli/c.py", "from . import b", "a cycle"),
        ("cli/inner/e.py", "import nltk_bgi.cli.b", "imports run both ways inside cli/"),
    ],
)
def test_the_check_can_fail(tmp_path, path, text, fault):
    for name, content in (
        ("cli/b.py", "import nltk_bgi.cli.c, nltk_bgi.cli.inner.d"),
        ("cli/inner/d.py", ""),
        (path, text),
    ):
        (tmp_path / name).parent.mkdir(exist_ok=True, parents=True)
        (tmp_path / name).write_text(content)
    assert faults(tmp_path) == [fault]
