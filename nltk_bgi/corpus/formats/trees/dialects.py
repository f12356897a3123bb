"""What a treebank's brackets mean: which tokens are labels, words, lemmas, traces or notes."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import starmap
from statistics import median_low
from typing import Any, NamedTuple

from nltk import Tree

from nltk_bgi._errors import InputError
from nltk_bgi.corpus.annotation import Token
from nltk_bgi.corpus.formats.entry import INDEX, TRACE
from nltk_bgi.corpus.formats.lines import split_tag
from nltk_bgi.corpus.formats.sniffing import (
    most,
    nearly_all,
    over_share,
)
from nltk_bgi.corpus.treebank import EMPTY_TAG, UNNAMED, phrase_label
from nltk_bgi.corpus.words import Word

Node = list[Any]  # A bracket's tokens and inner brackets, in order.

_NOTE_LABELS = {"CODE", "META", "METADATA", "VERSION", "ALT-ORTHO"}
_TRACE = re.compile(r"\*(?:(?:T|ICH|RNR|EXP|PRO|pro|con|exp|arb|0)\*(?:[-=]\d+)*|-\d+)")
_HISTORICAL_TRACE = re.compile(r"(?:\*(?:[^*]+\*)?|0)(?:[-=]\d+)*")
_NUMBERED_LEAF = re.compile(r"[0-9]{1,6}=.+")
# The SPMRL's N##lem=otter##, and a feature grammar's NP[NUM=sg] and S[].
_LABEL_BEFORE_FEATURES = re.compile(r"(.+?)##|(\w+)\[(?:[^=]*=.*)?\]$")
_SPLIT_OR_EMENDED = re.compile(r"^@(?=.)|(?<=.)@$|^\$(?=[^\W\d])")  # In a historical corpus.
_FEATURE = re.compile(
    r":[A-Za-z]+|[\[{]?[A-Za-z_]+=.+|\{.*[A-Za-z].*"
)  # As :t, lemma=otter or {word.

# The shares that tell dialects apart. Each lies between what the two kinds of file would show.
_CAPITALISED_SHARE = 0.7  # Of first tokens: nearly all labels have a capital, and few words do.
_LOWER_CASE_SHARE = 0.4  # Of first tokens, likewise.
_NO_LABEL_SHARE = 0.1  # Of brackets: in a treebank, only the outermost may open with a bracket.
_ALSO_A_WORD_SHARE = 0.2  # Of first tokens: a word recurs in other positions, and a label does not.
_BARE_WORDS_SHARE = 0.1  # Of phrases: tagged trees have at most a stray word without its tag.
_LEMMA_SHARE = 0.8  # Of leaves: a treebank with lemmas has one for all but its punctuation.
_SAME_STEM_SHARE = 0.4  # Of words and lemmas: irregular and very short words show no stem.
_STEM_LETTERS = 4  # Fewer are often shared by accident.
_MIN_PAIRS_FOR_INITIALS = 20  # Among so many pairs, most do not share a first letter by accident.


def all_nodes(roots: list[Node]) -> Iterator[Node]:
    """These brackets and all inside them, in no particular order."""
    pending = list(roots)
    while pending:
        yield (node := pending.pop())
        pending += [child for child in node if isinstance(child, list)]


def _label(node: Any) -> str:
    return node[0] if isinstance(node, list) and node and isinstance(node[0], str) else ""


def _bare_words(node: Node) -> list[str]:
    return [child for child in node[1:] if isinstance(child, str)]


def _is_id(node: Any) -> bool:
    return _label(node) == "ID" and len(node) == 2


def _is_unlabelled(roots: list[Node], nodes: list[Node]) -> bool:
    """Brackets that open with a bracket, or with what is elsewhere a word."""
    labels = [label for node in nodes if (label := _label(node))]
    words_stand_alone = most(len(node) == 2 for node in nodes if _bare_words(node))
    have_capitals = (not label.islower() for label in labels)
    if words_stand_alone and over_share(_CAPITALISED_SHARE, have_capitals):
        return False
    if over_share(_NO_LABEL_SHARE, (not _label(node) and len(node) > 1 for node in nodes)):
        return True
    if not over_share(_LOWER_CASE_SHARE, (label.islower() for label in labels)):
        return False
    is_right_branching = all(len(node) <= 2 for node in nodes) and len(nodes) > len(roots)
    words = {word for node in nodes for word in _bare_words(node) if word != _label(node)}
    words -= {node[0] for node in nodes if node[:1] == node[1:]}  # Tagged as itself, as in (, ,).
    are_words = (label in words for label in labels)
    return is_right_branching or over_share(_ALSO_A_WORD_SHARE, are_words)


def _share_an_initial(word: str, lemma: str) -> bool:
    return word[:1].lower() == lemma[:1].lower()


def _share_a_stem(word: str, lemma: str) -> bool:
    """Two words of a phrase often share a letter or two: *the tiger*, *watoto wadogo*."""
    if word.lower()[:_STEM_LETTERS] == lemma.lower()[:_STEM_LETTERS]:
        return True
    return len(lemma) == _STEM_LETTERS - 1 and word.lower().startswith(lemma.lower())


def _is_word_pair(children: Node) -> bool:
    return len(children) == 2 and all(isinstance(child, str) for child in children)


def _has_lemmas(nodes: list[Node]) -> bool:
    """Whether the leaves are written ``(tag word lemma)``."""
    lexical = [node for node in nodes if _bare_words(node) and not _TRACE.fullmatch(str(node[1]))]
    pairs = [node[1:] for node in lexical if _is_word_pair(node[1:])]
    if len(pairs) <= _LEMMA_SHARE * len(lexical):
        return False
    if len(pairs) >= _MIN_PAIRS_FOR_INITIALS and most(starmap(_share_an_initial, pairs)):
        return True
    return over_share(_SAME_STEM_SHARE, starmap(_share_a_stem, pairs))


def _has_joined_lemmas(words: list[str]) -> bool:
    """Whether the leaves are written ``(tag word-lemma)``."""
    hyphenated = [word.split("-") for word in words if "-" in word[1:-1]]
    if len(hyphenated) <= max(_LEMMA_SHARE * len(words), 1):
        return False
    return most(_share_an_initial(parts[0], parts[-1]) for parts in hyphenated)


def _named_after_tags(nodes: list[Node]) -> frozenset[str]:
    """The labels of phrases like ``N-ACCP`` over the tag ``N-ACC``, and those tags."""
    labels = set()
    for node in nodes:
        for child in node[1:]:
            tag = _label(child)
            if tag != phrase_label(tag) and _label(node) in (f"{tag}P", f"{tag}'"):
                labels |= {tag, _label(node)}
    return frozenset(labels)


def _labels_over_bare_words(nodes: list[Node]) -> frozenset[str]:
    """The phrases' labels, if words stand in phrases with no tag between."""
    phrases = [node for node in nodes if len(node) > 2 or not _bare_words(node)]
    if not over_share(_BARE_WORDS_SHARE, map(_bare_words, phrases)):
        return frozenset()
    return frozenset(phrase_label(_label(node)) for node in phrases)


def _form_and_lemma(word: str) -> tuple[str, str | None]:
    """IcePaHC writes ``word-lemma``, either of which may hold hyphens, and ``$`` at a split."""
    hyphens = [index for index in range(1, len(word) - 1) if word[index] == "-"]
    cut = median_low(hyphens) if hyphens else len(word)
    return word[:cut].strip("$") or word[:cut], word[cut + 1 :] or None


def _refuse_features(nodes: list[Node]) -> None:
    if any(_label(node) == "<L" and len(node) > 2 for node in nodes):
        raise InputError(
            "this is CCGbank's AUTO format, whose leaves are bundles of features; export the trees "
            "with a plain word under each tag, as (N otters)"
        )
    leaves = [words for node in nodes if (words := _bare_words(node))]
    if most(len(words) > 1 and any(map(_FEATURE.fullmatch, words)) for words in leaves):
        raise InputError(
            "these leaves are bundles of features, and not words; export the trees with a plain "
            "word under each tag, as (N otters)"
        )


@dataclass
class Reading:
    """What one tree holds."""

    words: list[Word] = field(default_factory=list)
    tree: Tree | None = None
    id: str | None = None
    dropped: list[str] = field(default_factory=list)  # As an `Entry` has them.


class Dialect(NamedTuple):
    """How one file writes its trees."""

    labelled: bool = True  # Whether a bracket's first token is its label.
    lemmas: bool = False  # (tag word lemma)
    joined_lemmas: bool = False  # (tag word-lemma)
    joined_tags: bool = False  # (NP word/tag word/tag)
    historical: bool = False  # With ids, notes, and traces such as (C 0).
    numbered_nodes: bool = False  # (3 NP-SBJ ...), as CorpusSearch prints them.
    numbered_leaves: bool = False  # (tag 3=word), in a tree whose branches may cross.
    tagged_traces: bool = False  # Every trace is under -NONE-, so no other leaf is one.
    phrase_labels: frozenset[str] = frozenset()  # Labels that are no tags, even above one word.
    whole_labels: frozenset[str] = frozenset()  # Labels whose hyphen begins no function tag.

    @classmethod
    def of(cls, roots: list[Node], file_name: str, labelled: bool | None) -> "Dialect":
        """The dialect of a file's first trees. ``labelled`` is None if that is not known."""
        nodes = list(all_nodes(roots))
        beside_trees = [child for root in roots if not _label(root) for child in root]
        historical = ".psd" in file_name.lower() or any(map(_is_id, beside_trees))
        _refuse_features(nodes)
        if labelled is None:
            labelled = historical or not _is_unlabelled(roots, nodes)
        if not labelled:
            return cls(labelled=False)
        words = [
            word
            for node in nodes
            for word in _bare_words(node)
            if _label(node) not in {"ID", *_NOTE_LABELS} and not _HISTORICAL_TRACE.fullmatch(word)
        ]
        numbered_nodes = historical and most(_label(node).isdecimal() for node in nodes)
        lemmas = not numbered_nodes and _has_lemmas(nodes)
        return cls(
            lemmas=lemmas,
            phrase_labels=frozenset()
            if lemmas or numbered_nodes
            else _labels_over_bare_words(nodes),
            whole_labels=_named_after_tags(nodes),
            joined_lemmas=_has_joined_lemmas(words),
            joined_tags=len(words) > 1 and nearly_all(split_tag(word, "/") for word in words),
            historical=historical,
            numbered_nodes=numbered_nodes,
            numbered_leaves=nearly_all(map(_NUMBERED_LEAF.fullmatch, words)),
            tagged_traces=any(_label(node) == EMPTY_TAG for node in nodes),
        )

    def _is_trace(self, word: str, label: str) -> bool:
        if word[0] not in "*0" or self.tagged_traces:
            return False
        if (word == "*" and label.startswith("NP-")) or (word == "0" and label == "SBAR"):
            return True
        if self.historical and not label.startswith(("NUM", "CD", "SYM", "PU")):
            return bool(_HISTORICAL_TRACE.fullmatch(word))
        return bool(_TRACE.fullmatch(word))

    def _label_and_children(self, node: Node, reading: Reading) -> tuple[str, Node]:
        if not self.labelled and node:
            return UNNAMED, node
        if self.numbered_nodes and _label(node).isdecimal():
            node = node[1:]
        label = _label(node)
        if not node:
            raise InputError("a bracket holds no word (a bracket that is a word is written -LRB-)")
        if node == [label]:
            raise InputError(f"the bracket {label!r} holds no word")
        if bare_label := _LABEL_BEFORE_FEATURES.match(label):
            label = bare_label[1] or bare_label[2]
            reading.dropped.append(INDEX)
        if label == EMPTY_TAG or (self.historical and label in _NOTE_LABELS):
            return label, []
        children = node[1:] if _label(node) else node
        if self.historical:  # In the "deep" format, a word is under ORTHO, beside its notes.
            children = [child[-1] if _label(child) == "ORTHO" else child for child in children]
            children = [child for child in children if _label(child) not in _NOTE_LABELS]
        # Above one word, a phrase would later pass for a tag, and so keep its function tags.
        may_be_cut = self.phrase_labels and label not in self.whole_labels
        if may_be_cut and phrase_label(label) in self.phrase_labels:
            label = phrase_label(label)
        return label, children

    def _word_and_lemma(self, leaf: str) -> tuple[str, str | None]:
        word, lemma = _form_and_lemma(leaf) if self.joined_lemmas else (leaf, None)
        return _SPLIT_OR_EMENDED.sub("", word) if self.historical else word, lemma

    def _convert(
        self, node: Node, reading: Reading, wants_tree: bool, annotations: bool
    ) -> Tree | None:
        """Add the bracket's words to the reading, and return its tree if that is wanted."""
        label, children = self._label_and_children(node, reading)
        if label == EMPTY_TAG:
            reading.dropped.append(TRACE)
        given_lemma = None
        if self.lemmas and _is_word_pair(children):
            children, given_lemma = children[:1], children[1]
        converted: list[Tree | str] = []
        for child in children:
            if not label and _is_id(child[self.numbered_nodes :]) and isinstance(child, list):
                reading.id = str(child[-1])
            elif isinstance(child, list):
                if (subtree := self._convert(child, reading, wants_tree, annotations)) is not None:
                    converted.append(subtree)
            elif self.joined_tags and (tagged := split_tag(child, "/")):
                reading.words.append(tagged)
                word, tag = tagged
                converted.append(Tree(tag, [word]))
            elif self._is_trace(child, label):
                reading.dropped.append(TRACE)
            else:
                word, lemma = self._word_and_lemma(child)
                leaf_tag = label if self.labelled and len(children) == 1 else None
                if annotations and (given_lemma or lemma):
                    word = Token(word, leaf_tag, given_lemma or lemma)
                reading.words.append((word, leaf_tag))
                converted.append(word)
        return Tree(label, converted) if wants_tree and converted else None

    def read(self, node: Node, wants_tree: bool, annotations: bool = False) -> Reading:
        reading = Reading()
        reading.tree = self._convert(node, reading, wants_tree, annotations)
        return reading
