"""The markup of RSyntaxTree, jsSyntaxTree and syntree, which only tells them how to draw a node."""

import re
from typing import NamedTuple

from nltk_bgi.corpus.formats.trees.dialects import Node
from nltk_bgi.corpus.formats.trees.drawn_trees import SILENT_WORD, is_category

LINE_BREAK = "\\n"  # Within a node. It is a token of its own.

_ARROW = re.compile(r"(?:->|<-|<>)#?[0-9]+|<[0-9]+>")  # jsSyntaxTree's ->1, and syntree's <1>.
# At the end of a node: RSyntaxTree's path +>1, and syntree's arrow t<1>.
_PATH = re.compile(r"(?<=[^\\])(?:(?:\+-?[<>]?[0-9]{1,2})+|<[0-9]{1,2}>)$")
# A triangle, an enclosure, a shade and colours. Before a word, one # may be a hashtag's.
_COLOURS = r"(?:@(?:[a-z]+|#[0-9A-Fa-f]{3,6}):)*"
_BEFORE_LABEL = re.compile(rf"\^?#{{0,3}}%?{_COLOURS}")
_BEFORE_WORD = re.compile(rf"\^?(?:#{{2,3}}|#(?=\\|@))?{_COLOURS}")
_TRIANGLE_AFTER_LABEL = re.compile(r"(?:\^|(?<![*_])\*)$")
_EMPHASIS = re.compile(r"(\*{1,3})([^*]*[a-z][^*]*|[A-Z]P)\1(_\w+_|P|')?")
_OVERLINE = re.compile(r"^=([^=]+)=")  # Over a label, it is a bar.
_STRUCK_OUT = re.compile(r"~[^~]+~(?:_\w+_)?")
# As .NP, _NP or _{NP}, and as LaTeX sets the label of a bracket low.
_DECORATED_LABEL = re.compile(
    r"\$?(?:[._]|\\textsubscript|\\sub)(?:\{(?:\\[a-z]+\{)?([^{}]+)\}?\}\$?|(.+?)\$?)"
)
_SPACE = re.compile(r"(?<=[\w|}*=~])(?:<>)+(?=[\w|{*=~])")
_ESCAPE = re.compile(r"\\(?=[\[\]<>^+*=~|%#-])")
_LONGEST_MARKED = 200  # Bounds the time of the search for a token's marks.


class PlainNode(NamedTuple):
    node: Node
    n_lines_dropped: int  # Of glosses or features, under a word or a label.


def _pieces(token: str, is_label: bool) -> list[str]:
    """The token's words. ``<>`` is RSyntaxTree's space."""
    if len(token) > 2 and token[0] == '"' and '"' in token[1:]:
        return token[1:].replace('"', "", 1).split()
    if _ARROW.fullmatch(token):
        return []
    if len(token) > _LONGEST_MARKED:
        return [token]
    if any(map(str.isalpha, token)):
        token = (_BEFORE_LABEL if is_label else _BEFORE_WORD).sub("", _PATH.sub("", token), count=1)
    if emphasised := _EMPHASIS.fullmatch(token):
        token = emphasised[2] + (emphasised[3] or "")
    elif is_label and token[0].isalpha() and token.count("*") < 2:
        token = _TRIANGLE_AFTER_LABEL.sub("", token)
    if is_label:
        token = _OVERLINE.sub(r"\1'", token)
    if not is_label and (token == "<>" or _STRUCK_OUT.fullmatch(token)):
        return [SILENT_WORD]
    if is_label and (decorated := _DECORATED_LABEL.fullmatch(token)):
        token = decorated[1] or decorated[2]
    return _ESCAPE.sub("", _SPACE.sub(" ", token)).split()


def _first_lines(node: Node) -> PlainNode:
    """Of a word or a label with several lines, only the first; but a tag may stand above a word."""
    if node[1:2] == [LINE_BREAK] and all(isinstance(child, str) for child in node):
        is_tagged = is_category(node[0]) and node[-1] != LINE_BREAK
        node = [node[0], *node[2:]] if is_tagged else node
    kept: Node = []
    n_dropped, is_below = 0, False
    for previous, child in zip([None, *node], node, strict=False):
        is_below = isinstance(child, str) and (is_below or child == LINE_BREAK)
        if not is_below:
            kept.append(child)
        n_dropped += is_below and previous == LINE_BREAK and child != LINE_BREAK
    return PlainNode(kept, n_dropped)


def without_drawing_marks(marked: Node) -> PlainNode:
    """
    >>> without_drawing_marks(['"first clause"', ["^NP", "two<>otters"], "**dive**", "->1"]).node
    ['first_clause', ['NP', 'two', 'otters'], 'dive']
    """
    node, n_dropped = _first_lines(marked)
    plain: Node = []
    for position, child in enumerate(node):
        if isinstance(child, list):
            inner = without_drawing_marks(child)
            is_joint = child[:1] == ["<>"] and len(child) > 1  # It only lengthens a branch.
            plain += inner.node[1:] if is_joint else [inner.node]
            n_dropped += inner.n_lines_dropped
        elif position == 0:
            plain.append("_".join(_pieces(child, is_label=len(node) > 1)) or child)
        elif child != "^" or len(node) == 2:
            plain += _pieces(child, is_label=False)
    return PlainNode(plain, n_dropped)
