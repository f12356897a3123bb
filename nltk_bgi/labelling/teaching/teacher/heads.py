"""Phrases by way of their head words, where the user's trees are flat enough to show those.

In such trees each phrase is a word with all its dependents. An arc-factored model then learns from
every word of a few trees, where a span classifier learns from every phrase. Head rules are guessed
from the trees, in place of the tables of Magerman (1995).
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.arcs.scorer import Schedule, fit_heads, head_scores
from nltk_bgi.grammar.tree_building.minimum_risk import words_among
from nltk_bgi.kernels.eisner import best_projective_trees
from nltk_bgi.kernels.rules import offsets, ranges
from nltk_bgi.labelling.analyses import Analysis
from nltk_bgi.labelling.span_posteriors import SpanPosteriors, span_index
from nltk_bgi.labelling.teaching.teacher.arc_features import TeachersArcFeatures

# Of phrases. In trees that were made from dependencies all have a word as a child, and in those
# with a phrase for every subject and predicate, far fewer.
_SHARE_WITH_WORDS = 0.8
_ONE_WORD_SHARE = 0.03  # Of phrases. It leaves room for a slip or two in a few trees.
# A few trees need many epochs and a strong regulariser. From the first number of trees to the
# second, the epochs fall, to keep the time down.
_GOLD_EPOCHS, _FEW_TREES, _GOLD_DROPOUT = (15, 4), (200, 1500), 0.5
_SAMPLES = 32  # Trees for each sentence. A span's share of them is then good to about a tenth.


def gold_schedule(sentences: Array, generator: np.random.Generator) -> Schedule:
    epochs = round(np.interp(len(sentences), _FEW_TREES, _GOLD_EPOCHS))
    return Schedule.shuffled(sentences, epochs, _GOLD_DROPOUT, generator)


class _Node(NamedTuple):
    label: str | None
    start: int
    words: list[int]  # The positions of the words that are its children.
    bare_words: list[int]  # Those of them that are no phrase by themselves.
    punctuation: list[int]
    phrases: list["_Node"]

    @property
    def possible_heads(self) -> list[int]:
        """A word that is a phrase by itself, as a pronoun may be, heads no larger one."""
        return self.bare_words or self.words


def _nodes(tree: Analysis) -> Iterator[_Node]:
    """Bottom up. A phrase of one word counts as that word, and a chain as its lowest phrase."""
    is_word = words_among(tree.tokens, tags=False)
    highest: list[tuple[_Node | None, int]] = [(None, at + 1) for at in range(len(tree.tokens))]
    is_phrase = np.zeros(len(is_word), bool)
    for start, end, label in reversed(tree.phrases):
        is_root = end - start == len(tree.tokens)
        if is_word[start:end].sum() < 2 and not is_root:
            is_phrase[start:end] = True
            continue
        if highest[start][0] and highest[start][1] == end:
            continue
        node, position = _Node(label, start, [], [], [], []), start
        while position < end:
            child, next_position = highest[position]
            if child:
                node.phrases.append(child)
            else:
                (node.words if is_word[position] else node.punctuation).append(position)
            position = next_position
        node.bare_words.extend(word for word in node.words if not is_phrase[word])
        highest[start] = node, end
        yield node


def have_head_words(trees: Iterable[Analysis]) -> bool:
    """Whether nearly every phrase of several words has a word as a child."""
    flags = [bool(node.words) for tree in trees for node in _nodes(tree)]
    return sum(flags) >= _SHARE_WITH_WORDS * len(flags)


def are_like_dependencies(trees: Iterable[Analysis]) -> bool:
    """Whether hardly any word is a phrase by itself, as in trees that were made from arcs."""
    widths = [end - start for tree in trees for start, end, _ in tree.phrases[1:]]
    return widths.count(1) <= _ONE_WORD_SHARE * len(widths)


def guessed_heads(trees: Sequence[Analysis]) -> list[list[int]]:
    """Each token's. A label's head is the child whose tag most phrases of that label have."""
    nodes = [(tree, node) for tree in trees for node in _nodes(tree)]
    phrases_with = defaultdict[str | None, Counter[str | None]](Counter)
    for tree, node in nodes:
        phrases_with[node.label].update({tree.tags[word] for word in node.possible_heads})
    overall = sum(phrases_with.values(), Counter[str | None]())

    def candidates(tree: Analysis, node: _Node) -> list[int]:
        words = node.possible_heads
        tags = [tree.tags[word] for word in words]
        ranks = [(phrases_with[node.label][tag], -overall[tag]) for tag in tags]
        return [word for word, rank in zip(words, ranks, strict=True) if rank == max(ranks)]

    # Among children of one tag, the head is on the side where the label's other heads are.
    comes_last = Counter[str | None]()
    for tree, node in nodes:
        if len(words := candidates(tree, node)) == 1:
            children = [*node.words, *(phrase.start for phrase in node.phrases)]
            comes_last[node.label] += (words[0] == max(children)) - (words[0] == min(children))

    heads = {id(tree): [0] * len(tree.tokens) for tree in trees}
    head_of: dict[int, int] = {}
    for tree, node in nodes:
        below = [head_of[id(phrase)] for phrase in node.phrases]
        options = candidates(tree, node) or below or node.punctuation
        head = head_of[id(node)] = options[-1 if comes_last[node.label] > 0 else 0]
        for child in *node.words, *node.punctuation, *below:
            heads[id(tree)][child] = head
    return [heads[id(tree)] for tree in trees]


class HeadModel:
    def __init__(
        self,
        text: SpanPosteriors,
        features: TeachersArcFeatures,
        heads: Array,
        gold_sentences: Array,
        generator: np.random.Generator,
    ) -> None:
        self._text, self._pairs = text, features.pairs
        self._gold_arcs = self._pairs.one_hot(heads)
        schedule = gold_schedule(gold_sentences, generator)
        weights = fit_heads(features.hashed, self._gold_arcs, schedule)
        self._arcs = self._pairs.softmax(head_scores(features.hashed, weights))
        self._arcs_before = np.r_[0, np.cumsum(self._arcs)]

    def phrase_probabilities(self, sentences: Array, generator: np.random.Generator) -> Array:
        """[span]: the share of random trees in which it is a word with all its dependents.

        They are the best trees under Gumbel noise (Papandreou and Yuille 2011).
        """
        text, probabilities = self._text, np.zeros(len(self._text.spans.start))
        for sentence in sentences.tolist():
            table = self._pairs.log_table(self._arcs, sentence)
            _, edges = best_projective_trees(
                table + generator.gumbel(size=(_SAMPLES, *table.shape))
            )
            is_word = text.is_word[text.token_range(sentence)]
            words_before = offsets(is_word)
            starts, ends = (
                words_before[edges[:, is_word, 0]],
                words_before[edges[:, is_word, 1] + 1],
            )
            counts = np.bincount(span_index(starts, ends - starts, words_before[-1]).ravel())
            first_span = text.spans.ptr[sentence]
            probabilities[first_span : first_span + len(counts)] = counts / _SAMPLES
        return probabilities

    def of_head_words(self, spans: Array, values: Array) -> Array:
        """[span, column]: the mean ``values`` [token, column] of the words that may be its head.

        That is the word whose own head lies outside the span.
        """
        text, pairs = self._text, self._pairs
        first_words, widths = text.edge_words[0][spans], text.spans.width[spans]
        all_tokens = text.word_tokens
        tokens = all_tokens[ranges(first_words, widths)]
        first = np.repeat(all_tokens[first_words], widths)
        last = np.repeat(all_tokens[first_words + widths - 1], widths)
        rows = pairs.first_pair[tokens] - pairs.first_token[tokens]  # Add a token, for its pair.
        inside = self._arcs_before[rows + last + 1] - self._arcs_before[rows + first]
        leaves_span = (1 - inside + self._arcs[rows + tokens]).clip(1e-4) ** 2
        bounds = offsets(widths)[:-1]
        sums = np.add.reduceat(leaves_span[:, None] * values[tokens], bounds)
        return (sums / np.add.reduceat(leaves_span, bounds)[:, None]).astype(np.float32)
