"""Labelled square brackets, as a syntax class writes them, and RSyntaxTree and jsSyntaxTree."""

import re

from nltk_bgi.corpus.formats.sniffing import most
from nltk_bgi.corpus.formats.trees.dialects import Node, all_nodes
from nltk_bgi.corpus.formats.trees.drawing_marks import LINE_BREAK
from nltk_bgi.corpus.punctuation import is_stop

_QUOTED = r'"(?=[^\s"])(?:[^"\[\]]|\[[^"\[\]\s]{1,20}\]){1,200}"(?:_\w+)?(?![^\s\[\]])'
_TOKEN = re.compile(rf"[\[\]]|{_QUOTED}|(?:\\[\[\]]|[^\s\[\]])+")  # A backslash escapes a bracket.
# RSyntaxTree's. A backslash that stands alone is a word, and s\np is a category.
_LINE_BREAK = re.compile(r"(?<=[^\s\\\[$])\\(?:n(?!p\b)|(?=\s|$))|(?<=\\n)\\n")
# An example's number.
_ASIDE = re.compile(
    r"^[ \t]*(?:(?:\([0-9]+[a-z]?\)|[0-9]+[a-z]?[.)]|[a-z][.)])[ \t]*)+(?=\[)", re.MULTILINE
)
_BEFORE_LABEL = r"(?:[._^#*%$=]{0,5}|\\[a-z]{1,20}|@#?\w{1,20}:)\{?"
_LABEL = rf"\[[ \t]*(?:\"[^\"\[\]]+\"|{_BEFORE_LABEL}(?:[^\W\d_]|\?)[^\s\[\]\",/]*)"
_NESTED = re.compile(rf"(?:\[\s*)?{_LABEL}(?:\s[^\[\]]*)?\[")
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


def _with_stop_inside(line: str) -> str:
    """A full stop after a tree's last bracket belongs to the root."""
    final = _FINAL_PUNCTUATION.search(line)
    if not final or not is_stop(final[1]):
        return line
    last_bracket = final.start() - 1
    return f"{line[:last_bracket]} {final[1]}]"


def tokens_of(line: str, depth: int) -> list[str]:
    """``depth`` is how many brackets are open before the line."""
    closes_the_tree = depth + line.count("[") == line.count("]")
    line = _with_stop_inside(line) if closes_the_tree else line
    return _TOKEN.findall(_LINE_BREAK.sub(lambda _: f" {LINE_BREAK} ", line))


def has_bracketed_words(roots: list[Node]) -> bool:
    """Whether each word is a bracket of its own, as in ``[NP [D [the]] [N [dog]]]``."""
    nodes = list(all_nodes(roots))
    n_bare_words = sum(isinstance(child, str) for node in nodes for child in node[1:])
    return sum(len(node) == 1 for node in nodes) > n_bare_words
