"""What the arc scorer is told of a sentence: the grammar's tags, classes and span posteriors."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.arcs.templates import MOST_TAGS, TokenDescriptions, span_codes
from nltk_bgi.corpus.punctuation import is_punctuation
from nltk_bgi.grammar.parsing.taught.ensemble import PosteriorEnsemble
from nltk_bgi.grammar.tree_building.minimum_risk import crossing_mass
from nltk_bgi.kernels.rules import offsets
from nltk_bgi.kernels.sentences import span_ends
from nltk_bgi.lexicon.annotation_features import signature_of


class ArcInputs(NamedTuple):
    tokens: TokenDescriptions
    pair_codes: Array
    tags: list[str | None]  # None for a word that the trees would leave without.
    tag_confidences: list[float]


def arc_inputs(ensemble: PosteriorEnsemble, tokens: list[str]) -> ArcInputs:
    posteriors = ensemble.posteriors(tokens, with_latent_tags=True)
    sentence, best_tags = posteriors.sentence, posteriors.tags.argmax(1).tolist()
    tags = ensemble.original_tags(sentence, best_tags)
    names = [ensemble.tag_names[tag] if ensemble.tags[tag] else None for tag in tags]
    is_word = np.array([not is_punctuation(token) for token in tokens])
    # Unknown punctuation was not parsed, and stands where the token before it does.
    parsed = (np.searchsorted(sentence.positions, np.arange(len(tokens)), "right") - 1).clip(0)
    description = TokenDescriptions(
        np.array([0, len(tokens)]),
        tokens,
        (np.array(tags) % MOST_TAGS + 1) * is_word,
        posteriors.latent_tags[parsed][:, [0, -1]],
        [signature_of(token) if ensemble.uses_annotation else () for token in tokens],
    )

    starts, ends = span_ends(len(sentence.tokens))
    by_span = posteriors.phrases.sum(1) * (ends - starts > 1)
    tables = np.zeros((2, len(sentence.tokens), len(sentence.tokens)))
    tables[:, starts, ends - 1] = by_span, crossing_mass(starts, ends, by_span)
    first, last = np.minimum.outer(parsed, parsed).ravel(), np.maximum.outer(parsed, parsed).ravel()
    kept = [ensemble.kept_tag(token) or name for token, name in zip(tokens, names, strict=True)]
    guessed = zip(tokens, ensemble.tag_confidences(posteriors, best_tags), strict=True)
    confidences = [1.0 if ensemble.kept_tag(token) else value for token, value in guessed]
    return ArcInputs(description, span_codes(*tables[:, first, last]), kept, confidences)


def joined(sentences: Sequence[ArcInputs]) -> tuple[TokenDescriptions, Array]:
    parts = [sentence.tokens for sentence in sentences]
    tokens = TokenDescriptions(
        offsets([len(part.words) for part in parts]),
        [word for part in parts for word in part.words],
        np.concatenate([part.tags for part in parts]),
        np.concatenate([part.classes for part in parts]),
        [signature for part in parts for signature in part.signatures],
    )
    return tokens, np.concatenate([sentence.pair_codes for sentence in sentences])
