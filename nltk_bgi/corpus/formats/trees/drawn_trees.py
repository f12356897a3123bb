"""What trees that were written to be drawn have in common, in square brackets and in LaTeX.

A drawing shows more than a treebank's tree: indices, empty heads, and the traces of movement.
"""

import re
from collections.abc import Collection

from nltk_bgi.corpus.formats.trees.dialects import Node, all_nodes
from nltk_bgi.corpus.treebank import EMPTY_TAG

# As _i, _{1} and RSyntaxTree's _i_ or __0__. A longer name, as in NP_SBJ, is part of the label.
_LABEL_INDEX = re.compile(r"(?<=.)(?:[_^]\{[^{}]*\}|__?[^_]{1,9}__?|[_^](?:[a-z]|[0-9]+))+(?='*$)")
_WORD_INDEX = re.compile(r"(?<=.)_(?:\{[^{}]*\}|[ijk]_?|[0-9]{1,2}_)$")
_SILENT = re.compile(r"[∅Ø]|[te]_\{?(?:[a-z]|[0-9]+)\}?_?|<(?!(?i:unk)>)\w+>|⟨.+⟩|_{2,}")
_SILENT_UNDER_A_PHRASE = re.compile(r"t|e|pro|PRO|Op|ø")  # Each is also a word of some language.
_PHRASE_LABEL = re.compile(r"[A-Za-z]{0,4}[A-Zv]P|[A-Z][a-z]{1,4}P|Spec")
_PROJECTION = re.compile(r"(?:P|'+|\u2032|-?bar)")
_LONGEST_LABEL = 60  # Bounds the time of the search for its index.


class Literal(str):
    """A word or label that its file spells out, so that it holds no index and is no trace."""

    __slots__ = ()


def plain_label(label: str) -> str:
    """
    >>> [plain_label(label) for label in ("NP_i", "DP_{1}", "V_i_'", "NP_SBJ")]
    ['NP', 'DP', "V'", 'NP_SBJ']
    """
    is_plain = isinstance(label, Literal) or len(label) > _LONGEST_LABEL
    return str(label) if is_plain else _LABEL_INDEX.sub("", label)


def silent() -> Node:
    return [EMPTY_TAG, "∅"]


def inner_labels(roots: list[Node]) -> set[str]:
    return {
        plain_label(node[0])
        for node in all_nodes(roots)
        if len(node) > 1 and isinstance(node[0], str)
    }


def _is_empty_head(
    name: str, parent: Node, labels: Collection[str], words_have_brackets: bool
) -> bool:
    """Of a bracket that holds only ``name``, as ``[v]`` and ``[otter]`` do."""
    name, above = plain_label(name), plain_label(parent[0]) if isinstance(parent[0], str) else ""
    if name and above.startswith(name) and _PROJECTION.fullmatch(above[len(name) :]):
        return True
    if _PHRASE_LABEL.fullmatch(name):
        return True
    has_sisters = len(parent) > 2
    return has_sisters and (name in labels or (name[:1].isupper() and not words_have_brackets))


def _word(word: str, parent: Node) -> Node | str:
    if isinstance(word, Literal):
        return str(word)
    label = plain_label(parent[0]) if isinstance(parent[0], str) else ""
    is_alone = len(parent) == 2 and bool(_PHRASE_LABEL.fullmatch(label))
    bare = _WORD_INDEX.sub("", word)
    if _SILENT.fullmatch(word) or (is_alone and _SILENT_UNDER_A_PHRASE.fullmatch(bare)):
        return silent()
    return bare


def as_round(node: Node, labels: Collection[str], words_have_brackets: bool) -> Node:
    """The node as a treebank would have it: with plain labels, and silent words as traces.

    ``labels`` are the file's ``inner_labels``.
    """
    converted: Node = []
    for position, child in enumerate(node):
        if position == 0 and isinstance(child, str):
            converted.append(plain_label(child))
        elif isinstance(child, str):
            converted.append(_word(child, node))
        elif not child:
            converted.append(silent())
        elif len(child) > 1 or not isinstance(child[0], str):
            converted.append(as_round(child, labels, words_have_brackets))
        elif _is_empty_head(child[0], node, labels, words_have_brackets):
            converted.append([plain_label(child[0]), silent()])
        else:
            converted.append(_word(child[0], node))
    return converted


def n_indices(node: Node) -> int:
    """How many labels ``as_round`` makes plain."""
    labels = (inner[0] for inner in all_nodes([node]) if inner and isinstance(inner[0], str))
    return sum(plain_label(label) != label for label in labels)
