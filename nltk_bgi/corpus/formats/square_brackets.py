"""Labelled square brackets, as a syntax class and LaTeX's qtree and forest write them."""

import re

from nltk_bgi.corpus.formats.dialects import Node, all_nodes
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
_DECORATED_LABEL = re.compile(r"[._]\{(.+)\}|[._](.+)")  # As .NP, _NP or _{NP}.
_SILENT_WORD = re.compile(r"∅|t_\{?(?:[ijk]|[0-9]+)\}?")
_FINAL_PUNCTUATION = re.compile(r"(?<=\])[ \t]*([^\w\s\[\]]+)[ \t]*$")
_OPENING_CHARACTERS = 1000  # More than any asides before the first bracket.


def without_asides(text: str) -> str:
    return _ASIDE.sub("", text)


def opens_square(sample: str) -> bool:
    return without_asides(sample[:_OPENING_CHARACTERS]).lstrip().startswith("[")


def looks_like_square_trees(sample: str) -> bool:
    """Chunks and a transcript's [notes] are in square brackets too, but hold no others."""
    sample = without_asides(sample).strip()
    unindented = [line.strip() for line in sample.split("\n") if line[:1].strip()]
    trees = re.split(r"\n(?=\[)", sample)
    return (
        sample.startswith("[")
        and most(line[0] in "[]" for line in unindented)
        and bool(_NESTED.match(sample) or most(map(_NESTED.match, trees)))
        and most(_FINAL_PUNCTUATION.sub("", tree.strip()).endswith("]") for tree in trees)
    )


def with_stop_inside(line: str) -> str:
    """A full stop after a tree's last bracket belongs to the root."""
    final = _FINAL_PUNCTUATION.search(line)
    if not final or not is_stop(final[1]):
        return line
    last_bracket = final.start() - 1
    return f"{line[:last_bracket]} {final[1]}]"


def has_bracketed_words(roots: list[Node]) -> bool:
    """Whether each word is a bracket of its own, as in ``[NP [D [the]] [N [dog]]]``."""
    nodes = list(all_nodes(roots))
    n_bare_words = sum(isinstance(child, str) for node in nodes for child in node[1:])
    return sum(len(node) == 1 for node in nodes) > n_bare_words


def _plain_label(label: str) -> str:
    decorated = _DECORATED_LABEL.fullmatch(label)
    return (decorated[1] or decorated[2]) if decorated else label


def as_round(node: Node, bracketed_words: bool) -> Node:
    """The node as a treebank would have it: plain labels, and silent words tagged as traces."""
    converted: Node = []
    for index, child in enumerate(node):
        if index == 0 and isinstance(child, str):
            converted.append(_plain_label(child))
            continue
        if isinstance(child, list) and len(child) == 1 and isinstance(child[0], str):
            if bracketed_words:
                child = child[0]
            elif child[0].lstrip("._")[:1].isupper():  # An empty head, such as [C ].
                child = "∅"
        if isinstance(child, list):
            converted.append(as_round(child, bracketed_words))
        else:
            converted.append([EMPTY_TAG, child] if _SILENT_WORD.fullmatch(child) else child)
    return converted
