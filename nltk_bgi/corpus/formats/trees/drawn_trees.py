"""What trees that were written to be drawn have in common, in square brackets and in LaTeX.

A drawing shows more than a treebank's tree: indices, empty heads, and the traces of movement.
"""

import re
from collections.abc import Collection

from nltk_bgi.corpus.formats.trees.dialects import Node, all_nodes
from nltk_bgi.corpus.treebank import EMPTY_TAG

# As _i, _{1} and RSyntaxTree's _i_ or __0__. A longer name, as in NP_SBJ, is part of the label.
_LABEL_INDEX = re.compile(
    r"(?<=.)(?:[_^]\{[^{}]*\}|__?[^_]{1,9}__?|[_^](?:wh|[i-l]{2}|[a-z]|[0-9]+)|[ᵢⱼₖ₀-₉])+(?='*$)"
)
_WORD_INDEX = re.compile(r"(?<=.)(?:_(?:\{[^{}]*\}|[ijk]_?|[0-9]{1,2}_)|\^\{[ik]?\}|[ᵢⱼₖ])$")
_SUPERSCRIPT = re.compile(r"\^\{([^{}]*)\}")  # In a word: its tone, or aspiration.
_RAISED = str.maketrans("0123456789hjwn", "⁰¹²³⁴⁵⁶⁷⁸⁹ʰʲʷⁿ")
_SILENT = re.compile(
    r"[∅Ø]|[te](?:_\{?(?:[a-z]|[0-9]+|wh|[A-Z]\w{0,3})\}?_?|\^\{[ijk]\}|[ᵢⱼₖ])|t[₀-₉]"
    r"|<(?!(?i:unk)>)\w[\w'-]*>|⟨.+⟩|_{2,}"
)
_SILENT_UNDER_A_PHRASE = re.compile(r"t|e|pro|PRO|Op|ø|…|\.\.\.")  # Elsewhere, each may be a word.
_FEATURE = re.compile(r"[+±][A-Za-z]+")
# A word with a hyphen or a plus before it is an affix, unless it is one of these.
_USUAL_FEATURE = re.compile(
    r"(?i:[-+±\u2212\u2013](?:past|pst|pres|fut|tense|fin|finite|wh|agr|def|neg|epp|nom|acc))"
    r"|[-+±\u2212\u2013]Q|\[[-+±\u2212][^\[\]]+\]"
)
_USUAL_PHRASE = re.compile(r"(?:[NVDCTIvn]|Adj|Adv)P|PP|XP|Spec")  # Hardly words, as MP and AP are.
_PHRASE_LABEL = re.compile(r"[A-Za-z]{0,4}[A-Zv]P|[A-Z][a-z]{1,4}P|Spec")
_CATEGORY = re.compile(
    r"(?:[A-Z][A-Z0-9$]{0,5}|[vn]P?|[A-Z][a-z]{1,4}P|Det|Adj|Adv|Aux|Pron?|Prep|Conj|Comp|Neg|Num"
    r"|Noun|Verb|Name|Subj|Obj|Pred|Poss|Part|Infl|Agr|Asp|Voice|Appl|Mod|Top|Foc|Fin|Deg|Tense"
    r"|Spec(?:ifier)?|Complement|Adjunct|Head|Subject|Object|Modal)['°⁰]*"
)
_BAR = re.compile(r"['\u2019\u2032]+|-?bar")
SILENT_WORD = "∅"
_LONGEST_COPY = 20  # In words.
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


def is_category(name: str) -> bool:
    """Whether it is written as a label is. A capital alone is no sign: ``Maria`` is a word."""
    return bool(_CATEGORY.fullmatch(plain_label(name)))


def silent() -> Node:
    return [EMPTY_TAG, SILENT_WORD]


def inner_labels(roots: list[Node]) -> set[str]:
    return {
        plain_label(node[0])
        for node in all_nodes(roots)
        if len(node) > 1 and isinstance(node[0], str)
    }


def _label_of(node: Node) -> str:
    return plain_label(node[0]) if isinstance(node[0], str) else ""


def _is_bar_of(label: str, head: str) -> bool:
    return bool(head) and label.startswith(head) and bool(_BAR.fullmatch(label[len(head) :]))


def _is_phrase(label: str) -> bool:
    return bool(label == "S" or _PHRASE_LABEL.fullmatch(label) or _BAR.search(label))


def _is_empty_head(
    name: str, parent: Node, labels: Collection[str], words_have_brackets: bool
) -> bool:
    """Of a bracket that holds only ``name``, as ``[v]`` and ``[otter]`` do."""
    name, above = plain_label(name), _label_of(parent)
    if _is_bar_of(above, name) or above == f"{name}P":
        return True
    if len(parent) == 2:  # Under a tag, as in [N [MP]], it is a word.
        return _is_phrase(above) and bool(_PHRASE_LABEL.fullmatch(name))
    if name in labels or _PHRASE_LABEL.fullmatch(name):
        return True
    if words_have_brackets:  # A and I are also words, and so is a longer run of capitals.
        return name in ("C", "T", "v", "Infl")
    return is_category(name)


def _word(word: str, parent: Node) -> Node | str:
    if isinstance(word, Literal):
        return str(word)
    label, bare = _label_of(parent), _WORD_INDEX.sub("", word)
    is_alone = len(parent) == 2 and bool(_PHRASE_LABEL.fullmatch(label))
    if _SILENT.fullmatch(word) or (is_alone and _SILENT_UNDER_A_PHRASE.fullmatch(bare)):
        return silent()
    if _USUAL_FEATURE.fullmatch(word):
        return silent()
    # As qtree writes an empty head or phrase. A and I are also words.
    is_head = _is_bar_of(label, bare) or (label == f"{bare}P" and bare not in ("A", "I"))
    is_schema = _USUAL_PHRASE.fullmatch(bare) and _is_phrase(label)
    if len(parent) > 2 and (is_head or is_schema):
        return [bare, silent()]
    return _SUPERSCRIPT.sub(lambda raised: raised[1].translate(_RAISED), bare)


def _with_copies_joined(node: Node) -> Node:
    """The unspoken copy of a moved phrase, ``<the otter>``, becomes one silent word."""
    joined: Node = []
    opened = None
    for child in node:
        joined.append(child)
        if not isinstance(child, str) or isinstance(child, Literal):
            opened = None
        elif child[:1] in "<⟨" and child[1:2].isalnum() and child[-1] not in ">⟩":
            opened = len(joined) - 1
        elif opened and child[-1:] in ">⟩" and len(joined) - opened <= _LONGEST_COPY:
            joined[opened:], opened = [SILENT_WORD], None
    return joined


def as_round(node: Node, labels: Collection[str], words_have_brackets: bool) -> Node:
    """The node as a treebank would have it: with plain labels, and silent words as traces.

    ``labels`` are the file's ``inner_labels``.
    """
    converted: Node = []
    node = _with_copies_joined(node)
    for position, child in enumerate(node):
        if position == 0 and isinstance(child, str):
            converted.append(plain_label(child))
        elif isinstance(child, str):
            converted.append(_word(child, node))
        elif not child or (len(child) == 1 and _FEATURE.fullmatch(str(child[0]))):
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
