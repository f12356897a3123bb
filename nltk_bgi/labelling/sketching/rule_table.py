"""A sketch's counts as a grammar."""

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.corpus.vocabulary import Vocabulary
from nltk_bgi.grammar.rules.table import BACKOFF, CLASS, PLAIN, Table
from nltk_bgi.kernels.rules import Rules
from nltk_bgi.labelling.sketching.categories import LabelCounts

# A word is listed in a class beside its likeliest only with this share of its uses, or this many.
# Lesser memberships would clutter a grammar that is meant to be read.
_LEAST_SHARE, _AMPLE_COUNT = 0.25, 4.0
_LEAST_COUNT = 0.5  # A smaller expected count rounds to no use at all.
_DISCOUNT = 1.0  # Up to so much of a listed word's count goes to `ANYWORD`, to allow other classes.
_PSEUDOCOUNT = 0.01  # Of a rule that is there only so that every sentence has a parse.


def _listed_counts(emissions: Array, unknown: int) -> Array:
    """[terminal, class]: the counts that stay as rules. The rest go through ``ANYWORD``."""
    word_counts = emissions.sum(1, keepdims=True)
    is_listed = (emissions >= _LEAST_SHARE * word_counts) | (emissions >= _AMPLE_COUNT)
    is_listed[unknown] = emissions[unknown] >= _LEAST_COUNT
    is_listed[np.arange(len(emissions)), emissions.argmax(1)] = True
    return is_listed * emissions**2 / (emissions + _DISCOUNT)


def _with_rules(
    rules: Rules, lhs: Array | int, children: list[Array | int], weights: Array
) -> Rules:
    """With a rule for each weight. ``lhs`` and each child is [rule], or one symbol for them all."""
    parents, *columns = (np.broadcast_to(symbols, len(weights)) for symbols in (lhs, *children))
    return rules.extended(parents, np.column_stack(columns), weights)


def sketch_table(
    counts: LabelCounts,
    one_word_sentences: Array,
    emissions: Array,
    is_word: Array,
    vocabulary: Vocabulary,
) -> Table:
    """The symbols, named by number, are the categories, the classes, ``BACKOFF`` and ``ANYWORD``.

    ``one_word_sentences`` is [class], ``emissions`` [terminal, class] and ``is_word`` [terminal].
    """
    n_labels, first_class = counts.rules.shape[1:]
    backoff, anyword, n_symbols = n_labels, n_labels + 1, n_labels + 2
    listed = _listed_counts(emissions, vocabulary.unknown)
    rule_probs, detour_probs, backoff_probs = counts.probabilities()
    in_use = np.r_[rule_probs.any((0, 1)), listed.any(0)]  # [label]
    in_use[:2] = True  # The start, and one category for back-off to rewrite to.
    class_in_use = in_use[first_class:]
    rules = Rules.from_list(n_symbols, len(vocabulary), [])

    # A category rewrites to two labels, or takes its detour.
    rule_probs *= np.outer(in_use, in_use)[..., None]
    left, right, parent = np.nonzero(rule_probs)
    rules = _with_rules(rules, parent, [left, right], rule_probs[left, right, parent])
    categories = np.flatnonzero(in_use[:first_class])
    rules = _with_rules(rules, categories, [backoff, backoff], detour_probs[categories])

    # The start also rewrites to one class, or to back-off.
    lone_classes = np.flatnonzero((one_word_sentences > _LEAST_COUNT) & class_in_use)
    n_roots = counts.rules[..., 0].sum() + counts.detours[0] + 1
    start_weights = np.r_[one_word_sentences[lone_classes], _PSEUDOCOUNT] / n_roots
    rules = _with_rules(rules, 0, [np.r_[first_class + lone_classes, backoff]], start_weights)

    # A class rewrites to a word that it lists, or through ANYWORD to another.
    word, word_class = np.nonzero(listed)
    rules = _with_rules(rules, first_class + word_class, [~word], listed[word, word_class])
    unlisted = (emissions - listed) * is_word[:, None] * class_in_use
    open_classes, any_words = np.flatnonzero(unlisted.any(0)), np.flatnonzero(unlisted.any(1))
    rules = _with_rules(rules, first_class + open_classes, [anyword], unlisted.sum(0)[open_classes])
    rules = _with_rules(rules, anyword, [~any_words], unlisted.sum(1)[any_words])

    # Back-off rewrites to any label but the start.
    labels = np.flatnonzero(in_use)[1:]
    rules = _with_rules(rules, backoff, [labels], backoff_probs[labels])

    kinds = [PLAIN] * first_class + [CLASS] * (n_labels - first_class) + [BACKOFF, BACKOFF]
    table = Table(rules, [*map(str, range(n_symbols))], kinds, vocabulary.tokens)
    return table.with_rules(rules.normalized(rules.prob))
