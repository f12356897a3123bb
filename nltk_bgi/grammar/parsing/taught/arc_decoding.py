"""Dependency trees from a grammar's arc scorer, with the confidence of each arc and tag."""

from collections.abc import Iterator, Sequence
from functools import partial
from statistics import fmean
from typing import NamedTuple

import numpy as np

from nltk_bgi.arcs.model import ArcModel
from nltk_bgi.corpus.dependencies import Dependencies
from nltk_bgi.grammar.parsing.taught.arc_inputs import arc_inputs, joined
from nltk_bgi.grammar.parsing.taught.ensemble import PosteriorEnsemble
from nltk_bgi.grammar.rules.trust import ARC
from nltk_bgi.grammar.tree_building.minimum_risk import words_among
from nltk_bgi.kernels.workers import Workers


class ScoredDependencies(NamedTuple):
    tree: Dependencies
    arc_confidences: list[float]  # [token]: that its head and its relation are both right.
    tag_confidences: list[float]

    @property
    def confidence(self) -> float:
        """The expected share of its words whose tag and arc are both right.

        On development trees, that picks out the best parses better than the arcs alone do.
        """
        of_tokens = np.multiply(self.arc_confidences, self.tag_confidences)
        return fmean(of_tokens[words_among(self.tree.tokens, tags=False)])


def unparsed(tokens: list[str]) -> Dependencies:
    return Dependencies(tokens, [None] * len(tokens), [None] * len(tokens), [None] * len(tokens))


def completed_trees(
    ensemble: PosteriorEnsemble, arcs: ArcModel, sentences: Sequence[Dependencies], workers: Workers
) -> Iterator[ScoredDependencies]:
    """Each sentence keeps the tags, heads and relations that it has."""
    inputs = [*workers.map(partial(arc_inputs, ensemble), [given.tokens for given in sentences])]
    given_heads = [-1 if head is None else head for given in sentences for head in given.heads]
    heads, relations, posteriors = arcs.parse(*joined(inputs), np.array(given_heads))
    is_given = np.c_[
        np.array(given_heads) >= 0, [bool(name) for given in sentences for name in given.relations]
    ]
    confidences = ensemble.trust.confidence(ARC, np.where(is_given, 1, posteriors).prod(1))
    confidences[is_given.all(1)] = 1
    first = 0
    for given, guessed in zip(sentences, inputs, strict=True):
        tokens = slice(first, first := first + len(given.tokens))
        names = [arcs.relations[number] for number in relations[tokens].tolist()]
        tree = Dependencies(
            given.tokens,
            [tag or guess for tag, guess in zip(given.tags, guessed.tags, strict=True)],
            heads[tokens].tolist(),
            [name or guess for name, guess in zip(given.relations, names, strict=True)],
        )
        of_tags = zip(given.tags, guessed.tag_confidences, strict=True)
        tag_confidences = [1.0 if tag else confidence for tag, confidence in of_tags]
        yield ScoredDependencies(tree, confidences[tokens].tolist(), tag_confidences)
