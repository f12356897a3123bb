"""What a treebank has: its rules, the order of their parts, its relations and its words' tags.

Each is a key of a ``Concordance``, whose matches are its count.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Hashable, Sequence
from itertools import accumulate, combinations, pairwise
from typing import NamedTuple

from nltk import Tree

from nltk_bgi.corpus.constituents import Span, constituents
from nltk_bgi.corpus.dependencies import Dependencies
from nltk_bgi.corpus.punctuation import is_sign
from nltk_bgi.corpus.treebank import is_preterminal, leaves
from nltk_bgi.display.grammar_page.concordance import Concordance, Match

# The kinds of a rule's parts. A head stands among its dependents' relations, under its tag.
PHRASE, TAG, RELATION, HEAD, WORD, SIGN = "phrase", "tag", "relation", "head", "word", "sign"


class Part(NamedTuple):
    kind: str
    label: str  # For a bare word, nothing; for bare punctuation, itself.


class Rule(NamedTuple):
    parent: Part
    children: tuple[Part, ...]


class Order(NamedTuple):
    """That the first part comes before the second. Each pair of sisters is a match."""

    parent: Part
    first: Part
    second: Part


class Side(NamedTuple):
    relation: Part
    is_before_head: bool


class Example(NamedTuple):
    sentence: Sequence[str]  # With its annotation, if it has any.
    tree: Tree | Dependencies
    is_users: bool
    as_written: Tree | None = None  # To draw: the user's tree, with its function tags and traces.


class TreebankCounts:
    def __init__(self, examples: Sequence[Example], tags: Collection[str], direction: str) -> None:
        """A node over one word is a tag if its label is among the ``tags``."""
        self.examples, self.concordance, self._tags = examples, Concordance(direction), tags
        self.tags_of_word = defaultdict[str, Counter[Part]](Counter)
        for sentence, tree, is_users, as_written in examples:
            number = self.concordance.add(sentence, tree, is_users, as_written)
            self._add("sentences", (number,))
            if isinstance(tree, Tree):
                self._add_brackets(number, tree)
            else:
                self._add_dependencies(number, tree)

    def _add(self, key: Hashable, match: Match) -> None:
        self.concordance.matches[key].append(match)

    def counts(self, key: Hashable) -> tuple[int, int]:
        """In the user's trees, and in the parser's."""
        matches = self.concordance.matches.get(key, [])
        n_users = sum(self.examples[number].is_users for number, *_ in matches)
        return n_users, len(matches) - n_users

    def _add_word(self, number: int, position: int, word: str, tag: str | None) -> None:
        if tag:
            self._add(Part(TAG, tag), (number, position, position + 1))
        self.tags_of_word[str(word)].update([Part(TAG, tag)] if tag else [])

    def _add_rule(self, rule: Rule, match: Match, spans: Sequence[Span]) -> None:
        """``spans`` are those of its children."""
        self._add(rule.parent, match)
        self._add(rule, match)
        number, sentence = match[0], self.examples[match[0]].sentence
        sisters = [
            (part, (start, end))
            for part, (start, end) in zip(rule.children, spans, strict=True)
            if not all(map(is_sign, sentence[start:end]))
        ]
        for (first, first_span), (second, second_span) in combinations(sisters, 2):
            if first != second:
                self._add(Order(rule.parent, first, second), (number, *first_span, *second_span))

    def _part(self, node: Tree | str) -> Part:
        if not isinstance(node, Tree):
            return Part(SIGN, str(node)) if is_sign(node) else Part(WORD, "")
        is_tag = is_preterminal(node) and node.label() in self._tags
        return Part(TAG if is_tag else PHRASE, node.label())

    def _add_brackets(self, number: int, tree: Tree) -> None:
        tags: dict[int, str] = {}
        for start, end, node in constituents(tree):
            if (parent := self._part(node)).kind == TAG:
                tags[start] = parent.label
                continue
            widths = (len(leaves(child)) if isinstance(child, Tree) else 1 for child in node)
            spans = [*pairwise(accumulate(widths, initial=start))]
            self._add_rule(Rule(parent, tuple(map(self._part, node))), (number, start, end), spans)
        for position, word in enumerate(self.examples[number].sentence):
            self._add_word(number, position, word, tags.get(position))

    def _add_dependencies(self, number: int, tree: Dependencies) -> None:
        for position, (word, tag, head, relation) in enumerate(zip(*tree, strict=True)):
            self._add_word(number, position, word, tag)
            if relation and head is not None and head != position:
                match: Match = (number, position, position + 1, head, head + 1)
                self._add(Part(RELATION, relation), match)
                self._add(Side(Part(RELATION, relation), position < head), match)
            if dependents := [at for at in tree.dependents(position) if tree.relations[at]]:
                members, parent = sorted([position, *dependents]), Part(PHRASE, tag or "")
                children = tuple(
                    Part(HEAD, tag or "")
                    if at == position
                    else Part(RELATION, tree.relations[at] or "")
                    for at in members
                )
                spans = [(at, at + 1) for at in members]
                match = (number, *(edge for span in spans for edge in span))
                self._add_rule(Rule(parent, children), match, spans)
