"""The base grammar under a post-pass: first-pass phrases, and a symbol for each word."""

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.fitting.data import Data
from nltk_bgi.fitting.models import RuleModel
from nltk_bgi.grammar.rules.names import distinct, word_symbol_names
from nltk_bgi.grammar.rules.table import HELPER, Table
from nltk_bgi.kernels.rules import Rules

# The pseudo-count for one share of `Data.novelty`. More helps rare and new words, at others' cost.
NOVELTY_PSEUDO = 0.25
_PHRASE_PSEUDO = 0.5  # So that re-estimation makes none of the first pass's rules impossible.


def no_phrases(tokens: tuple[str, ...]) -> Table:
    return Table(Rules.from_list(0, len(tokens), []), [], [], tokens)


def base_model(data: Data, phrases: Table | None) -> RuleModel:
    """For the dense post-pass. The phrases' symbols come first, and then the words'."""
    tokens = data.vocabulary.tokens
    phrases = phrases or no_phrases(tokens)
    terminals = np.arange(len(tokens))
    word_symbols = phrases.rules.symbols + terminals
    rules = phrases.rules.extended(word_symbols, ~terminals[:, None], np.ones(len(tokens)))
    names = distinct([*phrases.names, *word_symbol_names(tokens)])
    table = Table(rules, names, phrases.kinds + [HELPER] * len(tokens), tokens)
    return RuleModel(table, np.full(len(rules), _PHRASE_PSEUDO))


def beneath(base: Table, prob: Array, names: list[str], kinds: list[str]) -> Table:
    """``base`` with the probabilities ``prob`` [rule], after new symbols that have no rules yet."""
    n_symbols = len(names) + base.rules.symbols
    rules = base.rules.renumbered(np.arange(len(names), n_symbols), n_symbols).normalized(prob)
    return Table(rules, distinct(names + base.names), kinds + base.kinds, base.tokens)
