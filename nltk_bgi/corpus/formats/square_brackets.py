"""Labelled square brackets, as a syntax class and LaTeX's qtree and forest write them."""

import re

from nltk_bgi.corpus.formats.dialects import Node, within
from nltk_bgi.corpus.formats.sniffing import most
from nltk_bgi.corpus.punctuation import is_stop
from nltk_bgi.corpus.treebank import EMPTY_TAG

# An example's number, or LaTeX's commands around the tree.
_ASIDE = re.compile(
    r"^[ \t]*(?:(?:\([0-9]+[a-z]?\)|[0-9]+[a-z]?[.)]|[a-z][.)])[ \t]*)+(?=\[|\\Tree)"
    r"|\\Tree\b[ \t]*|\\(?:begin|end)\{forest\}[ \t]*",
    re.MULTILINE,
)
_LABEL = r"\[[ \t]*[._]?\{?(?:[^\W\d_]|\?)[^\s\[\]\",/]*"
_NESTED = re.compile(rf"(?:\[\s*)?{_LABEL}(?:\s[^\[\]]*)?\[")
_LABEL_MARKS = re.compile(r"[._]\{(.+)\}|[._](.+)")
_SILENT = re.compile(r"∅|t_\{?(?:[ijk]|[0-9]+)\}?")
_FINAL = re.compile(r"(?<=\])[ \t]*([^\w\s\[\]]+)[ \t]*$")


def without_asides(text: str) -> str:
    return _ASIDE.sub("", text)


def opens_square(body: str) -> bool:
    return without_asides(body[:1000]).lstrip().startswith("[")


def looks_like_square_trees(body: str) -> bool:
    """Chunks and a transcript's [notes] are in square brackets too, but hold no others."""
    body = without_asides(body).strip()
    margin = [line.strip() for line in body.split("\n") if line[:1].strip()]
    trees = re.split(r"\n(?=\[)", body)
    return (
        body.startswith("[")
        and most(line[0] in "[]" for line in margin)
        and bool(_NESTED.match(body) or most(map(_NESTED.match, trees)))
        and most(_FINAL.sub("", tree.strip()).endswith("]") for tree in trees)
    )


def with_stop_inside(line: str) -> str:
    """A full stop after a tree's last bracket belongs to the root."""
    final = _FINAL.search(line)
    return f"{line[: final.start() - 1]} {final[1]}]" if final and is_stop(final[1]) else line


def has_bracketed_words(roots: list[Node]) -> bool:
    """Whether each word is a bracket of its own, as in ``[NP [D [the]] [N [dog]]]``."""
    nodes = list(within(roots))
    bare = sum(isinstance(child, str) for node in nodes for child in node[1:])
    return sum(len(node) == 1 for node in nodes) > bare


def as_round(node: Node, bracketed_words: bool) -> Node:
    """The node as a treebank would have it: plain labels, and silent words marked as such."""
    converted: Node = []
    for place, child in enumerate(node):
        if isinstance(child, str) and not place:
            marked = _LABEL_MARKS.fullmatch(child)
            converted.append(marked[1] or marked[2] if marked else child)
            continue
        if isinstance(child, list) and len(child) == 1 and isinstance(child[0], str):
            is_empty_head = not bracketed_words and child[0].lstrip("._")[:1].isupper()
            child = child[0] if bracketed_words else "∅" if is_empty_head else child
        if isinstance(child, list):
            converted.append(as_round(child, bracketed_words))
        else:
            converted.append([EMPTY_TAG, child] if _SILENT.fullmatch(child) else child)
    return converted
