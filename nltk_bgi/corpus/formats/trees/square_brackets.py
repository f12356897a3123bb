"""Labelled square brackets, as a syntax class writes them, and RSyntaxTree and jsSyntaxTree."""

import re

from nltk_bgi.corpus.formats.sniffing import most
from nltk_bgi.corpus.formats.trees.dialects import Node, all_nodes
from nltk_bgi.corpus.punctuation import is_stop

_QUOTED = r'"[^\s"\[\]][^"\[\]]{0,200}"(?:_\w+)?(?![^\s\[\]])'
_TOKEN = re.compile(rf"[\[\]]|{_QUOTED}|(?:\\[\[\]]|[^\s\[\]])+")  # A backslash escapes a bracket.
# An example's number.
_ASIDE = re.compile(
    r"^[ \t]*(?:(?:\([0-9]+[a-z]?\)|[0-9]+[a-z]?[.)]|[a-z][.)])[ \t]*)+(?=\[)", re.MULTILINE
)
_LABEL = r"\[[ \t]*(?:\"[^\"\[\]]+\"|[._^#*]{0,3}\{?(?:[^\W\d_]|\?)[^\s\[\]\",/]*)"
_NESTED = re.compile(rf"(?:\[\s*)?{_LABEL}(?:\s[^\[\]]*)?\[")
_DECORATED_LABEL = re.compile(r"[._]\{(.+)\}|[._](.+)")  # As .NP, _NP or _{NP}.
# The drawing programs' arrows: jsSyntaxTree's ->1, and RSyntaxTree's +>1 at the end of a node.
_ARROW, _PATH = (
    re.compile(r"(?:->|<-|<>)[0-9]+|<[0-9]+>"),
    re.compile(r"(?<=.)(?:\+-?[<>]?[0-9]{1,2})+$"),
)
_EMPHASIS = re.compile(r"(\*{1,3})([^*]*[a-z][^*]*|[A-Z]P)\1(_\w+_|P|')?")
_FINAL_PUNCTUATION = re.compile(r"(?<=\])[ \t]*([^\w\s\[\]]+)[ \t]*$")
_LONGEST_MARKED = 200  # Bounds the time of the search for a token's drawing marks.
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
    return _TOKEN.findall(_with_stop_inside(line) if closes_the_tree else line)


def has_bracketed_words(roots: list[Node]) -> bool:
    """Whether each word is a bracket of its own, as in ``[NP [D [the]] [N [dog]]]``."""
    nodes = list(all_nodes(roots))
    n_bare_words = sum(isinstance(child, str) for node in nodes for child in node[1:])
    return sum(len(node) == 1 for node in nodes) > n_bare_words


def _pieces(token: str, is_label: bool) -> list[str]:
    """Without what only tells a program how to draw it. ``<>`` is RSyntaxTree's space."""
    if len(token) > 2 and token[0] == '"' and '"' in token[1:]:
        return token[1:].replace('"', "", 1).split()
    if _ARROW.fullmatch(token):
        return []
    if len(token) > _LONGEST_MARKED:
        return [token]
    if any(map(str.isalpha, token)):
        token = _PATH.sub("", token.strip("^").lstrip("#") if is_label else token.lstrip("^"))
    if emphasised := _EMPHASIS.fullmatch(token):
        token = emphasised[2] + (emphasised[3] or "")
    if is_label and (decorated := _DECORATED_LABEL.fullmatch(token)):
        token = decorated[1] or decorated[2]
    return re.sub(r"\\(?=[\[\]])", "", re.sub(r"(?<=\w)<>(?=\w)", " ", token)).split()


def without_drawing_marks(node: Node) -> Node:
    """
    >>> without_drawing_marks(['"first clause"', ["^NP", "two<>otters"], "**dive**", "->1"])
    ['first_clause', ['NP', 'two', 'otters'], 'dive']
    """
    plain: Node = []
    for position, child in enumerate(node):
        if isinstance(child, list):
            plain.append(without_drawing_marks(child))
        elif position == 0:
            plain.append("_".join(_pieces(child, is_label=len(node) > 1)) or child)
        elif child != "^" or len(node) == 2:
            plain += _pieces(child, is_label=False)
    return plain
