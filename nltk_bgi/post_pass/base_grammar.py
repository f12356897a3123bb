"""The base grammar under a post-pass: a symbol for each word, first-pass phrases, word classes."""

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.chart.rules import Rules
from nltk_bgi.fitting.data import Data
from nltk_bgi.fitting.models import RuleModel
from nltk_bgi.grammar.names import distinct, word_symbol_names
from nltk_bgi.grammar.table import BACKOFF, CLASS, HELPER, Table

MOST_WITHOUT_CLASSES = 300  # Words.
ANY_WORD = "ANYWORD"

_MOST_DIRECT_WORDS = 1500  # Beside classes, the commonest third of the words have a symbol each.
_PHRASE_PSEUDO = 0.5
_FIRST_BACKOFF = 0.05
NOVELTY_PSEUDO = 0.25  # The pseudo-count of one share of `Data.novelty`.


def _with_classes(table: Table, memberships: tuple[Array, Array, Array], data: Data) -> Table:
    """Each class rewrites to its members, or to any word at all."""
    classes, words, weights = memberships
    first, count = table.rules.symbols, int(classes.max()) + 1
    shares = (1 - _FIRST_BACKOFF) * weights / np.bincount(classes, weights)[classes]
    rules = table.rules.extended(first + classes, ~words[:, None], shares)
    rules = rules.extended(
        first + np.arange(count), np.full((count, 1), first + count), np.full(count, _FIRST_BACKOFF)
    )
    anything = data.novelty / data.novelty.sum()
    rules = rules.extended(
        np.full(len(anything), first + count), ~np.arange(len(anything))[:, None], anything
    )
    names = [*table.names, *(f"C_{number + 1}" for number in range(count)), ANY_WORD]
    return Table(rules, names, [*table.kinds, *[CLASS] * count, BACKOFF], table.tokens)


def base_model(
    data: Data, phrases: Table | None, memberships: tuple[Array, Array, Array] | None = None
) -> RuleModel:
    """The symbols come in this order: phrases, words, classes, and the classes' back-off."""
    tokens = data.vocabulary.tokens
    table = phrases or Table(Rules.from_list(0, len(tokens), []), [], [], tokens)
    words = np.arange(
        len(tokens) if memberships is None else min(len(tokens) // 3, _MOST_DIRECT_WORDS)
    )
    rules = table.rules.extended(table.rules.symbols + words, ~words[:, None], np.ones(len(words)))
    names = [*table.names, *word_symbol_names(tokens[: len(words)])]
    table = Table(rules, names, table.kinds + [HELPER] * len(words), tokens)
    pseudo = np.full(len(rules), _PHRASE_PSEUDO)
    if memberships is not None:
        table = _with_classes(table, memberships, data)
        classes = table.kinds.count(CLASS)
        own = np.full(len(memberships[0]), 1e-9), np.full(classes, _PHRASE_PSEUDO)
        pseudo = np.concatenate([pseudo, *own, NOVELTY_PSEUDO * data.novelty])
    return RuleModel(Table(table.rules, distinct(table.names), table.kinds, tokens), pseudo)


def beneath(base: Table, prob: Array, names: list[str], kinds: list[str]) -> Table:
    """The base grammar with trained probabilities, after new symbols that have no rules yet."""
    symbols = len(names) + base.rules.symbols
    rules = base.rules.renumbered(np.arange(len(names), symbols), symbols)
    return Table(
        rules.normalized(prob), distinct(names + base.names), kinds + base.kinds, base.tokens
    )
