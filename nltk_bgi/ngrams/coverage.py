"""Which sentences an n-gram model holds whole, which tells of a text whether it was trained on it.

A sentence is *covered* if the model has every one of its n-grams, as it has a training sentence's.
"""

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.kernels.sentences import Sentences
from nltk_bgi.ngrams.keys import UNSEEN, events, find
from nltk_bgi.ngrams.model import NgramModel


def _longest_grams(model: NgramModel, sentences: Sentences) -> Array:
    """[event]: its longest n-gram, numbered through all the levels; or ``UNSEEN``."""
    tokens, history = events(sentences, model.edge, model.order)
    history_length = np.count_nonzero(history != UNSEEN, axis=0)
    longest, first_gram = np.full(len(tokens), UNSEEN), 0
    for length, context in enumerate(model.contexts(history)):
        level, ends_here = model.levels[length], np.flatnonzero(history_length == length)
        gram = find(level.grams, context[ends_here], tokens[ends_here], model.radix)
        longest[ends_here] = np.where(gram == UNSEEN, UNSEEN, first_gram + gram)
        first_gram += len(level.grams)
    return longest


def is_covered(model: NgramModel, sentences: Sentences) -> Array:
    """[sentence]"""
    return sentences.sum_events(_longest_grams(model, sentences) == UNSEEN) == 0


def count_unique_sentences(
    model: NgramModel, train: Sentences, unknown: int, min_count: int
) -> int:
    """How many of its training sentences the others would not cover: a leave-one-out count."""
    grams = _longest_grams(model, train)
    is_unique = np.bincount(grams)[grams] == 1
    if min_count > 1:
        # A word that only just reached the vocabulary is unknown once its sentence is left out.
        is_marginal = np.bincount(train.tokens)[train.tokens] == min_count
        masked = train._replace(tokens=np.where(is_marginal, unknown, train.tokens))
        masked_grams = _longest_grams(model, masked)
        is_unique = np.where(masked_grams == grams, is_unique, masked_grams == UNSEEN)
    return int(np.count_nonzero(train.sum_events(is_unique)))
