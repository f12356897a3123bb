"""Trees in the user's labels and shapes, from the spans with the most votes (Goodman 1996)."""

from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from nltk import Tree

from nltk_bgi._types import Array
from nltk_bgi.grammar.parsing.consensus import tree_of
from nltk_bgi.grammar.parsing.runners_up import Change, cheapest_sets
from nltk_bgi.grammar.parsing.trees import PrintableTree, ScoredTree, bracketed
from nltk_bgi.grammar.parsing.votes import Voters, Votes
from nltk_bgi.grammar.user_labels import UserLabels
from nltk_bgi.kernels.chart.best_tree import in_best_trees
from nltk_bgi.kernels.chart.lattice import Spans
from nltk_bgi.kernels.rules import offsets
from nltk_bgi.kernels.sentences import span_ends

_WORTH = 0.4  # F1 gains by a phrase whose chance is over half of F1 itself.
_FLOOR, _RIVAL = 1e-6, 1e-4
_TRIES_PER_TREE = 50


class _Choice(NamedTuple):
    phrases: dict[int, int]  # By span, its chain. The root comes first.
    tags: list[int]


class _Sentence:
    def __init__(self, voters: Voters, votes: Votes) -> None:
        self._voters, self._votes, self._before = voters, votes, offsets(votes.is_word)
        self._start, self._end = span_ends(len(votes.is_word))
        self._chances, self._root = votes.phrases.sum(1), len(self._start) - 1
        self._words = self._before[self._start], self._before[self._end]
        self._by_words = np.zeros((self._before[-1] + 1,) * 2)
        np.add.at(self._by_words, self._words, self._chances)
        lowest = np.array([chain[-1] for chain in voters.chains])
        self._akin = lowest[:, None] == lowest

    def _crossed(self, span: int, others: list[int]) -> list[int]:
        start, end, starts, ends = (
            at[s] for s in (span, others) for at in (self._start, self._end)
        )
        crosses = (starts < start) & (start < ends) & (ends < end)
        crosses |= (start < starts) & (starts < end) & (end < ends)
        return [others[place] for place in np.flatnonzero(crosses)]

    def _wanted(self) -> Array:
        """[first word, end]: the phrases, whatever marks they may take in."""
        spans = Spans.every(self._before[-1:])
        ends = spans.start + spans.width
        chances = np.minimum(self._by_words[spans.start, ends], 1)
        gains = np.maximum(chances - np.where(spans.width > 1, _WORTH, 0.5), 0)
        wanted = np.zeros(self._by_words.shape, bool)
        wanted[spans.start, ends] = in_best_trees(spans, gains) & (gains > 0)
        wanted[0, -1] = True
        return wanted

    def _chain(self, votes: Array) -> int:
        """The likeliest of those whose lowest label is the likeliest."""
        return int(np.argmax(votes * self._akin[np.argmax(self._akin @ votes)]))

    def best(self) -> _Choice:
        roots, votes, (first, end) = self._voters.roots, self._votes.phrases, self._words
        phrases, served = {self._root: roots[votes[-1, roots].argmax()]}, {(0, self._before[-1])}
        offered = np.flatnonzero(self._wanted()[first, end][:-1])
        for span in offered[np.argsort(-self._chances[offered], kind="stable")].tolist():
            words = first[span], end[span]
            is_needed = words not in served or self._chances[span] > 0.5
            if is_needed and not self._crossed(span, [*phrases]):
                phrases[span] = self._chain(votes[span])
                served.add(words)
        return _Choice(phrases, self._votes.tags.argmax(1).tolist())

    def _odds(self, span: int) -> float:
        """In bits, for the span's being worth a node."""
        chance = np.clip(self._chances[span], _FLOOR, 1 - _FLOOR)
        return float(np.log2(chance / (1 - chance) * (1 - _WORTH) / _WORTH))

    def changes(self, best: _Choice) -> Iterator[Change]:
        def rivals(kind: str, place: int, votes: Array, own: int, among: Any) -> Iterator[Change]:
            for other in among:
                if other != own and votes[other] > _FLOOR**2:
                    bits = np.log2(max(votes[own] / votes[other], 1))
                    yield Change(float(bits), {(kind, place): other})

        votes, chosen = self._votes, [*best.phrases]
        shown = [tag for tag, chain in enumerate(self._voters.tags) if chain]
        for place, tag in enumerate(best.tags[: len(votes.form.places)]):
            yield from rivals("tag", place, votes.tags[place], tag, shown)
        for span, chain in best.phrases.items():
            among = (
                self._voters.roots
                if span == self._root
                else np.flatnonzero(votes.phrases[span] > _RIVAL)
            )
            yield from rivals("phrase", span, votes.phrases[span], chain, among)
            if span != self._root:
                yield Change(max(self._odds(span), 0), {("phrase", span): None})
        for span in set(np.flatnonzero(self._chances > _RIVAL).tolist()).difference(chosen):
            crossed = self._crossed(span, chosen)
            bits = sum(max(self._odds(one), 0) for one in crossed) + max(-self._odds(span), 0)
            gone = {("phrase", one): None for one in crossed}
            yield Change(bits, {**gone, ("phrase", span): self._chain(votes.phrases[span])})

    def changed(self, best: _Choice, edits: dict[Any, Any]) -> _Choice | None:
        """None if its phrases would cross."""
        new = {span: chain for (kind, span), chain in edits.items() if kind == "phrase"}
        phrases = {span: own for span, own in (best.phrases | new).items() if own is not None}
        if any(self._crossed(span, [*phrases]) for span in phrases.keys() & new.keys()):
            return None
        return _Choice(phrases, [edits.get(("tag", at), tag) for at, tag in enumerate(best.tags)])

    def bits(self, choice: _Choice) -> float:
        votes = [self._votes.phrases[span, chain] for span, chain in choice.phrases.items()]
        votes += [own[tag] for own, tag in zip(self._votes.tags, choice.tags, strict=True)]
        return float(-np.log2(np.clip(votes, _FLOOR, 1)).sum())

    def nodes(self, choice: _Choice) -> dict[tuple[int, int, str], float]:
        """Each phrase's start, end and label, before those inside it, with its vote."""
        found: dict[tuple[int, int, str], float] = {}
        for span in sorted(choice.phrases, key=lambda own: (self._start[own], -self._end[own])):
            chain = choice.phrases[span]
            if extent := self._votes.form.extent(int(self._start[span]), int(self._end[span])):
                for label in self._voters.chains[chain]:
                    found.setdefault((*extent, label), float(self._votes.phrases[span, chain]))
        return found

    def tree(self, choice: _Choice, leaves: list[Any], bits: float) -> Tree:
        """Each node has its vote as ``confidence``. A leaf that has a tag keeps it."""
        children, nodes, form = list(leaves), [], self._votes.form
        votes = dict(zip(form.places, self._votes.tags, strict=False))
        for place, tag in enumerate(self._voters.all_tags(form, choice.tags)):
            for label in () if isinstance(leaves[place], Tree) else self._voters.tags[tag]:
                children[place] = PrintableTree(label, [leaves[place]])
                children[place].confidence = float(votes[place][tag]) if place in votes else 0.0
        for (start, end, label), vote in reversed(self.nodes(choice).items()):
            nodes.append(((start, end), node := PrintableTree(label, [])))
            node.confidence = vote
        root = tree_of(nodes, children)
        scored = ScoredTree(root.label(), root, logprob=-bits)
        scored.confidence = root.confidence
        return scored


def user_trees(voters: Voters, tokens: list[str], leaves: list[Any], most: int) -> Iterator[Tree]:
    """The best tree, and then those that differ from it at the least cost in votes."""
    sentence = _Sentence(voters, voters.votes(tokens))
    bits = sentence.bits(best := sentence.best())
    yield (tree := sentence.tree(best, leaves, bits))
    seen = {bracketed(tree)}
    for change in islice(cheapest_sets(sentence.changes(best)), (most - 1) * _TRIES_PER_TREE):
        if choice := sentence.changed(best, change.edits):
            tree = sentence.tree(choice, leaves, bits + change.bits)
            if (text := bracketed(tree)) not in seen:
                seen.add(text)
                yield tree
        if len(seen) == most:
            return


def spans_and_tags(
    voters: Voters, tokens: list[str]
) -> tuple[list[tuple[int, int, str]], list[str]]:
    """The best tree's phrases, each before those inside it, and each word's tag or class."""
    sentence = _Sentence(voters, votes := voters.votes(tokens))
    tags = voters.all_tags(votes.form, (best := sentence.best()).tags)
    return [*sentence.nodes(best)], [voters.tag_names[tag] for tag in tags]


def in_user_labels(derivation: Tree, labels: UserLabels, leaves: list[Any]) -> Tree:
    """From a derivation's tree without its helpers. It keeps the derivation's ``logprob()``."""
    nodes, tagged = [derivation], {id(leaf) for leaf in leaves if isinstance(leaf, Tree)}
    for node in nodes:
        nodes += [child for child in node if isinstance(child, Tree) and id(child) not in tagged]
    shown: dict[int, list[Any]] = {}
    for node in reversed(nodes):
        children = [one for child in node for one in shown.get(id(child), [child])]
        is_tag = len(node) == 1 and id(node[0]) in tagged
        for label in () if is_tag else reversed(labels.chains.get(node.label(), [])):
            children = [PrintableTree(label, children)]
        shown[id(node)] = children
    top = shown[id(derivation)]
    if (
        len(top) > 1
        or not isinstance(top[0], Tree)
        or top[0].label() not in {c[0] for c in labels.roots}
    ):
        for label in reversed(labels.roots[0]):
            top = [PrintableTree(label, top)]
    return ScoredTree(top[0].label(), top[0], logprob=derivation.logprob())
