"""A taught grammar's parses of some sentences, as analyses."""

from collections.abc import Sequence
from typing import NamedTuple

from nltk_bgi.corpus.punctuation import is_punctuation
from nltk_bgi.grammar.engines.compiled import Compiled
from nltk_bgi.grammar.parsing.taught.arc_decoding import (
    ScoredDependencies,
    completed_trees,
    unparsed,
)
from nltk_bgi.grammar.parsing.taught.decoding import LabelledChart
from nltk_bgi.grammar.parsing.taught.ensemble import PosteriorEnsemble
from nltk_bgi.grammar.rules.trust import ARC, PHRASE, TAG
from nltk_bgi.kernels.workers import Workers
from nltk_bgi.labelling.analyses import BARE, Analysis, Phrase


class Parse(NamedTuple):
    analysis: Analysis
    # By kind, of the nodes that scorers count and that the grammar had to guess.
    confidences: dict[str, list[float]]


def _of_words(tokens: list[str], values: list[float]) -> list[float]:
    return [value for token, value in zip(tokens, values, strict=True) if not is_punctuation(token)]


def _guessed_tags(
    ensemble: PosteriorEnsemble, tokens: list[str], values: list[float]
) -> list[float]:
    guessed = [at for at, token in enumerate(tokens) if not ensemble.kept_tag(token)]
    return _of_words([tokens[at] for at in guessed], [values[at] for at in guessed])


def _of_brackets(ensemble: PosteriorEnsemble, tokens: list[str]) -> Parse:
    chart = LabelledChart(ensemble, tokens)
    best = chart.best()
    phrases, bare = chart.phrases(best), ensemble.bare_classes
    tags: list[str | None] = [BARE if tag in bare else tag for tag in chart.tag_names(best)]
    of_tags = ensemble.tag_confidences(chart.posteriors, best.tags)
    return Parse(
        Analysis(tokens, tags, [Phrase(*phrase) for phrase in phrases]),
        {TAG: _guessed_tags(ensemble, tokens, of_tags), PHRASE: chart.counted_by_f1(phrases)},
    )


def _of_arcs(ensemble: PosteriorEnsemble, scored: ScoredDependencies) -> Parse:
    tokens, tags, heads, relations = scored.tree
    of_tags = _guessed_tags(ensemble, tokens, scored.tag_confidences)
    return Parse(
        Analysis(tokens, tags, [], heads, relations),
        {TAG: of_tags, ARC: _of_words(tokens, scored.arc_confidences)},
    )


def parses_by(grammar: Compiled, sentences: Sequence[list[str]], workers: Workers) -> list[Parse]:
    """A dependency tree has no phrases here."""
    ensemble = PosteriorEnsemble([grammar])
    if arcs := grammar.record.arcs:
        trees = completed_trees(ensemble, arcs, [*map(unparsed, sentences)], workers)
        return [_of_arcs(ensemble, tree) for tree in trees]
    return [*workers.map(lambda tokens: _of_brackets(ensemble, tokens), sentences)]
