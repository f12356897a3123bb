"""A sketch's counts as a grammar."""

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.corpus.vocabulary import Vocabulary
from nltk_bgi.grammar.rules.table import BACKOFF, CLASS, PLAIN, Table
from nltk_bgi.kernels.rules import Rules
from nltk_bgi.labelling.sketching.categories import Labels

_LEAST_SHARE, _AMPLE_COUNT = 0.25, 4.0  # For a word to be in a class beside its likeliest.
_LEAST_COUNT, _DISCOUNT = 0.5, 1.0
_RARE = 0.01  # The count of a rule that is there only so that every sentence has a parse.


def _memberships(masses: Array, unknown: int) -> Array:
    """The masses that stay as rules. The rest go through ``ANYWORD``."""
    kept = (masses >= _LEAST_SHARE * masses.sum(1, keepdims=True)) | (masses >= _AMPLE_COUNT)
    kept[unknown] = masses[unknown] >= _LEAST_COUNT
    kept[np.arange(len(masses)), masses.argmax(1)] = True
    return kept * masses**2 / (masses + _DISCOUNT)


def sketch_table(
    labels: Labels, alone: Array, masses: Array, is_word: Array, vocabulary: Vocabulary
) -> Table:
    """Each symbol is named by its number. ``alone`` counts the classes of one-word sentences."""
    size, categories = labels.rules.shape[1:]
    members, (chances, detours, backoff) = (
        _memberships(masses, vocabulary.unknown),
        labels.chances(),
    )
    in_use = np.r_[chances.any((0, 1)), members.any(0)]
    in_use[:2] = True
    chances *= np.outer(in_use, in_use)[..., None]
    left, right, parent = np.nonzero(chances)
    phrases, below = np.flatnonzero(in_use[:categories]), np.flatnonzero(in_use)[1:]
    (word, own), whole = (
        np.nonzero(members),
        np.flatnonzero((alone > _LEAST_COUNT) & in_use[categories:]),
    )
    roots = labels.rules[..., 0].sum() + labels.detours[0] + 1
    rest = (masses - members) * is_word[:, None] * in_use[categories:]
    opens, spare = np.flatnonzero(rest.any(0)), np.flatnonzero(rest.any(1))
    rules = Rules.from_list(size + 2, len(vocabulary), [])
    for lhs, rhs, weights in (
        (parent, np.c_[left, right], chances[left, right, parent]),
        (phrases, np.full((len(phrases), 2), size), detours[phrases]),
        (
            np.zeros(len(whole) + 1, int),
            np.r_[categories + whole, size],
            np.r_[alone[whole], _RARE] / roots,
        ),
        (categories + own, ~word, members[word, own]),
        (categories + opens, np.full(len(opens), size + 1), rest.sum(0)[opens]),
        (np.full(len(spare), size + 1), ~spare, rest.sum(1)[spare]),
        (np.full(len(below), size), below, backoff[below]),
    ):
        rules = rules.extended(lhs, rhs.reshape(len(lhs), -1 if len(lhs) else 1), weights)
    kinds = [*[PLAIN] * categories, *[CLASS] * (size - categories), BACKOFF, BACKOFF]
    table = Table(rules, [*map(str, range(size + 2))], kinds, vocabulary.tokens)
    return table.with_rules(rules.normalized(rules.prob))
