"""The base grammar under a post-pass: first-pass phrases, and a symbol for each word."""

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.fitting.data import Data
from nltk_bgi.fitting.models import RuleModel
from nltk_bgi.grammar.names import distinct, word_symbol_names
from nltk_bgi.grammar.table import HELPER, Table
from nltk_bgi.kernels.rules import Rules

NOVELTY_PSEUDO = 0.25  # The pseudo-count of one share of `Data.novelty`.
_PHRASE_PSEUDO = 0.5


def no_phrases(tokens: tuple[str, ...]) -> Table:
    return Table(Rules.from_list(0, len(tokens), []), [], [], tokens)


def base_model(data: Data, phrases: Table | None) -> RuleModel:
    """For the dense post-pass. The phrases come first, and then the words."""
    tokens = data.vocabulary.tokens
    table, words = phrases or no_phrases(tokens), np.arange(len(tokens))
    rules = table.rules.extended(table.rules.symbols + words, ~words[:, None], np.ones(len(words)))
    names = distinct([*table.names, *word_symbol_names(tokens)])
    whole = Table(rules, names, table.kinds + [HELPER] * len(words), tokens)
    return RuleModel(whole, np.full(len(rules), _PHRASE_PSEUDO))


def beneath(base: Table, prob: Array, names: list[str], kinds: list[str]) -> Table:
    """The base grammar with trained probabilities, after new symbols that have no rules yet."""
    symbols = len(names) + base.rules.symbols
    rules = base.rules.renumbered(np.arange(len(names), symbols), symbols)
    return Table(
        rules.normalized(prob), distinct(names + base.names), kinds + base.kinds, base.tokens
    )
