"""What a treebank's brackets mean: which tokens are labels, words, lemmas, traces or notes."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from nltk import Tree

from nltk_bgi._errors import InputError
from nltk_bgi.corpus.formats.lines import split_tag
from nltk_bgi.corpus.formats.sniffing import most
from nltk_bgi.corpus.treebank import EMPTY_TAG, UNNAMED, phrase_label
from nltk_bgi.corpus.words import Word

Node = list[Any]  # A bracket's tokens and inner brackets, in order.

_NOTES = {"CODE", "META", "METADATA"}
_TRACE = re.compile(r"\*(?:(?:T|ICH|RNR|EXP|PRO|pro|con|exp|arb|0)\*(?:[-=]\d+)*|-\d+)")
_HISTORICAL_TRACE = re.compile(r"(?:\*(?:[^*]+\*)?|0)(?:[-=]\d+)*")


def within(nodes: list[Node]) -> Iterator[Node]:
    pending = list(nodes)
    while pending:
        yield (node := pending.pop())
        pending += [child for child in node if isinstance(child, list)]


def _label(node: Any) -> str:
    return node[0] if isinstance(node, list) and node and isinstance(node[0], str) else ""


def _leaves(node: Node) -> list[str]:
    return [child for child in node[1:] if isinstance(child, str)]


def _is_id(node: Any) -> bool:
    return _label(node) == "ID" and len(node) == 2


def _is_unlabelled(roots: list[Node], nodes: list[Node]) -> bool:
    """Brackets that open with a bracket, or with what is elsewhere a word."""
    labels = [label for node in nodes if (label := _label(node))]
    alone = (len(node) == 2 for node in nodes if _leaves(node))
    if most(alone) and most((not label.islower() for label in labels), 0.7):
        return False
    bare = sum(not _label(node) and len(node) > 1 for node in nodes)
    if bare > len(nodes) / 10:
        return True
    words = {word for node in nodes for word in _leaves(node) if word != _label(node)}
    words -= {node[0] for node in nodes if node[:1] == node[1:]}
    chains = all(len(node) <= 2 for node in nodes) and len(nodes) > len(roots)
    lower = most((label.islower() for label in labels), 0.4)
    return lower and (chains or most((label in words for label in labels), 0.2))


def _share_a_stem(word: str, lemma: str) -> bool:
    """Two words of a phrase often share a letter or two: *the tiger*, *watoto wadogo*."""
    return word.lower()[:4] == lemma.lower()[:4] or (
        len(lemma) == 3 and word.lower().startswith(lemma.lower())
    )


def _has_lemmas(nodes: list[Node]) -> bool:
    lexical = [node for node in nodes if _leaves(node) and not _TRACE.fullmatch(str(node[1]))]
    pairs = [node[1:] for node in lexical if len(_leaves(node)) == len(node) - 1 == 2]
    many = len(pairs) >= 20 and most(word[0].lower() == lemma[0].lower() for word, lemma in pairs)
    alike = many or most((_share_a_stem(*pair) for pair in pairs), 0.4)
    return alike and len(pairs) > 0.8 * len(lexical)


def _named_after_tags(nodes: list[Node]) -> frozenset[str]:
    """The labels of phrases like ``N-ACCP`` over the tag ``N-ACC``, and those tags."""
    labels = set()
    for node in nodes:
        for child in node[1:]:
            tag = _label(child)
            if tag != phrase_label(tag) and _label(node) in (f"{tag}P", f"{tag}'"):
                labels |= {tag, _label(node)}
    return frozenset(labels)


def _phrases_of_words(nodes: list[Node]) -> frozenset[str]:
    """The phrases' labels, if words stand in phrases with no tag between."""
    phrases = [node for node in nodes if len(node) > 2 or not _leaves(node)]
    untagged = most(map(_leaves, phrases), 0.1)
    return frozenset(phrase_label(_label(node)) for node in phrases if untagged)


def _without_lemma(word: str) -> str:
    """IcePaHC writes ``word-lemma``, either of which may hold hyphens, and ``$`` at a split."""
    hyphens = [place for place, c in enumerate(word[:-1]) if c == "-" and place]
    form = word[: hyphens[(len(hyphens) - 1) // 2]] if hyphens else word
    return form.strip("$") or form


class Dialect(NamedTuple):
    labelled: bool = True
    lemmas: bool = False  # (tag word lemma)
    joined_lemmas: bool = False  # (tag word-lemma)
    joined_tags: bool = False  # (NP word/tag word/tag)
    historical: bool = False  # With ids, notes, and traces such as (C 0).
    tagged_traces: bool = False  # Every trace is under -NONE-, so no other leaf is one.
    phrases: frozenset[str] = frozenset()  # Labels that are no tags, even above one word.
    whole_labels: frozenset[str] = frozenset()  # Labels whose hyphen begins no function tag.

    @classmethod
    def of(cls, roots: list[Node], name: str, labelled: bool | None) -> "Dialect":
        """The dialect of a file's first trees. ``labelled`` is None if that is not known."""
        nodes = list(within(roots))
        outer = [child for root in roots if not _label(root) for child in root]
        historical = ".psd" in name.lower() or any(map(_is_id, outer))
        if labelled is None:
            labelled = historical or not _is_unlabelled(roots, nodes)
        if not labelled:
            return cls(labelled=False)
        words = [
            word
            for node in nodes
            for word in _leaves(node)
            if _label(node) not in {"ID", *_NOTES} and not _HISTORICAL_TRACE.fullmatch(word)
        ]
        joined = [word.split("-") for word in words if "-" in word[1:-1]]
        return cls(
            lemmas=(lemmas := _has_lemmas(nodes)),
            phrases=frozenset() if lemmas else _phrases_of_words(nodes),
            whole_labels=_named_after_tags(nodes),
            joined_lemmas=len(joined) > max(0.8 * len(words), 1)
            and most(parts[0][:1].lower() == parts[-1][:1].lower() for parts in joined),
            joined_tags=len(words) > 1 and most((split_tag(word, "/") for word in words), 0.9),
            historical=historical,
            tagged_traces=any(_label(node) == EMPTY_TAG for node in nodes),
        )

    def _is_trace(self, word: str, label: str) -> bool:
        if word[0] not in "*0" or self.tagged_traces:
            return False
        if self.historical and not label.startswith(("NUM", "CD", "SYM", "PU")):
            return bool(_HISTORICAL_TRACE.fullmatch(word))
        return bool(_TRACE.fullmatch(word))

    def _parts(self, node: Node) -> tuple[str, Node]:
        """The label and the children."""
        if not self.labelled and node:
            return UNNAMED, node
        label = _label(node)
        children = node[1:] if label else [child for child in node if not _is_id(child)]
        if len(node) <= bool(label):
            raise InputError(f"the bracket {label!r} holds no word")
        if label == EMPTY_TAG or (self.historical and label in _NOTES):
            return label, []
        if self.phrases and label not in self.whole_labels and phrase_label(label) in self.phrases:
            label = phrase_label(label)
        has_lemma = self.lemmas and len(_leaves(node)) == len(children) == 2
        return label, children[:1] if has_lemma else children

    def _convert(self, node: Node, words: list[Word], build: bool) -> Tree | None:
        (label, children), kept = self._parts(node), list[Any]()
        for child in children:
            if isinstance(child, list):
                kept.append(self._convert(child, words, build))
            elif self.joined_tags and (pair := split_tag(child, "/")):
                words.append(pair)
                kept.append(Tree(pair[1], [pair[0]]))
            elif not self._is_trace(child, label):
                kept.append(word := _without_lemma(child) if self.joined_lemmas else child)
                words.append((word, label if self.labelled and len(children) == 1 else None))
        kept = [child for child in kept if child is not None] if build else []
        return Tree(label, kept) if kept else None

    def read(self, node: Node, build: bool) -> tuple[list[Word], Tree | None]:
        """A bracket's words, and with ``build`` its tree."""
        words: list[Word] = []
        return words, self._convert(node, words, build)
