"""A grammar's symbols as a reader meets them: in order, with their rules, words and phrases."""

import contextlib
from collections import Counter
from functools import cached_property

import numpy as np

from nltk_bgi._errors import InputError
from nltk_bgi._types import Array
from nltk_bgi.corpus.vocabulary import UNKNOWN
from nltk_bgi.grammar.engines.compiled import Compiled
from nltk_bgi.grammar.parsing.instances import Instance, best_parses, instances_by_label
from nltk_bgi.grammar.rules.sampler import Sampler
from nltk_bgi.grammar.rules.table import BACKOFF, CLASS, KINDS, MOST_USES, PLAIN, Table
from nltk_bgi.grammar.tree_building.printable import depth
from nltk_bgi.kernels.rules import Rules, offsets
from nltk_bgi.kernels.workers import Workers
from nltk_bgi.kernels.yields import expected_uses, given_that_it_ends
from nltk_bgi.lexicon.word_symbols import Lexical

# Examples come from so many sentences, of up to so many tokens, so that parsing takes seconds.
SENTENCES, LONGEST = 1000, 25

_FEWEST_SENTENCES = 4  # If none is short, this many of the shortest: as many as the page draws.
_DEEPEST = 60  # Trees are drawn by recursion, in Python and in the browser.
_DRAWS = 60  # Many more than are listed, so that the common phrases recur.
# A recursive grammar may derive without end, so a draw is given up after so many rules.
_MOST_STEPS, _STEPS_PER_WORD = 120, 10


class Survey:
    """A grammar's rules by symbol, and each symbol's expected uses in a sentence."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.rules = table.rules.take(np.lexsort((-table.rules.prob, table.rules.lhs)))
        self._bounds = offsets(np.bincount(self.rules.lhs))
        finite_rules = given_that_it_ends(self.rules)[0]
        self.uses = expected_uses(finite_rules)
        self._sampler = Sampler(finite_rules, seed=0)
        self.lexical = Lexical(self.rules)
        self.kinds = [
            CLASS if symbol and kind == PLAIN and self.lexical.is_lexical[symbol] else kind
            for symbol, kind in enumerate(table.kinds)
        ]

    @property
    def order(self) -> list[int]:
        """The start; then phrases, classes, helpers and back-off, each by use."""
        ranks = np.array([-1, *map(KINDS.index, self.kinds[1:])])
        return np.lexsort((-self.uses, ranks)).tolist()

    def rules_of(self, symbol: int) -> Rules:
        """The likeliest first."""
        return self.rules.take(np.arange(self._bounds[symbol], self._bounds[symbol + 1]))

    @cached_property
    def _by_child(self) -> tuple[Array, Array]:
        """The rules in order of their children, the most used first; and those children."""
        rule_of_child = np.repeat(np.arange(len(self.rules)), self.rules.lengths)
        counts = (np.minimum(self.uses, MOST_USES)[self.rules.lhs] * self.rules.prob)[rule_of_child]
        order = np.lexsort((-counts, self.rules.rhs))
        return rule_of_child[order], self.rules.rhs[order]

    def rules_with(self, symbol: int, most: int) -> Rules:
        """Those that have it as a child, the most used first."""
        rules, children = self._by_child
        first, end = np.searchsorted(children, [symbol, symbol + 1])
        return self.rules.take(
            np.array([*dict.fromkeys(rules[first : min(end, first + most)])], int)
        )

    def members(self, symbol: int) -> tuple[Array, Array]:
        """A class's terminals, the likeliest first, and their probabilities."""
        probabilities = self.lexical.words_of(symbol)
        words = np.flatnonzero(probabilities)
        words = words[np.argsort(-probabilities[words], kind="stable")]
        return words, probabilities[words]

    @cached_property
    def _without_backoff(self) -> Lexical:
        backoff = np.flatnonzero(np.array(self.table.kinds) == BACKOFF)
        to_backoff = (self.rules.lengths == 1) & np.isin(self.rules.first, backoff)
        return Lexical(self.rules.take(~to_backoff))

    def members_without_backoff(self, symbol: int) -> Array:
        """The members that a class has without back-off, through which it takes any word."""
        words = self.members(symbol)[0]
        return words[self._without_backoff.words_of(symbol)[words] > 0]

    def sampled(self, symbol: int, draws: int = _DRAWS, longest: int = 0) -> list[tuple[str, ...]]:
        """Random phrases of the symbol, less those that run too long to be typical."""
        phrases, steps = [], max(_MOST_STEPS, _STEPS_PER_WORD * longest)
        for _ in range(draws):
            with contextlib.suppress(InputError):
                terminals = self._sampler.draw(symbol, steps)
                phrases.append(tuple(self.table.tokens[terminal] for terminal in terminals))
        return phrases


def instances_in(grammar: Compiled, sentences: list[list[str]]) -> dict[str, list[Instance]]:
    """What each label covers in the best parses of a sample of the shorter sentences."""
    within = [tokens for tokens in sentences if len(tokens) <= grammar.max_length]
    short = [tokens for tokens in within if len(tokens) <= LONGEST]
    chosen = short or sorted(within, key=len)[:_FEWEST_SENTENCES]
    stride = len(chosen) // SENTENCES + 1
    with Workers(grammar.n_jobs) as workers:
        trees = best_parses(grammar, chosen[::stride], workers)
    return instances_by_label(tree for tree in trees if depth(tree) <= _DEEPEST)


def typical(phrases: list[tuple[str, ...]], most: int) -> list[tuple[str, ...]]:
    """The commonest and shortest, and those with no unknown word before the rest."""
    counts = Counter(phrases)
    return sorted(counts, key=lambda phrase: (UNKNOWN in phrase, -counts[phrase], len(phrase)))[
        :most
    ]
