"""Names that tell what a symbol holds, from the rules alone.

Each symbol has candidates, best first, and ``choose_names`` hands out distinct names from them.
A class is named for its commonest words: ``the/a``. A phrase is named in one of two styles:

- by example, ``in-the-dog``, for ``simplify``, whose phrases have few rules each;
- by its distinctive words, ``the-X-of-X``, for ``sketch`` and ``readable=True``, where no one
  example is typical.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from itertools import combinations, islice

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from nltk_bgi._types import Array
from nltk_bgi.corpus.punctuation import is_punctuation
from nltk_bgi.corpus.vocabulary import UNKNOWN, Vocabulary
from nltk_bgi.grammar.rules.names import distinct, is_letters, spelt
from nltk_bgi.grammar.rules.presentation import Expansions, class_members, expansions_of
from nltk_bgi.grammar.rules.table import BACKOFF, MOST_USES, Rhs, Table
from nltk_bgi.kernels.rules import Rules
from nltk_bgi.kernels.yields import expected_uses, given_that_it_ends, in_reading_order
from nltk_bgi.lexicon.word_symbols import Lexical

_START = "S"

# An example has three words, which is short enough to read. One that is taken grows longer.
_FEWEST_NAMED_WORDS, _MOST_NAMED_WORDS = 3, 5
_NAMING_RULES = 3  # A phrase's example comes from one of its likeliest rules.

_DISTINCTIVE_CANDIDATES = 4  # Later ones say too little: a numbered best name is better.
_GAP = "X"  # Stands for the part of a phrase that its name does not spell out.

# A class's name must fit in a drawn tree, so it has few words and few characters.
_CLASS_WORDS, _LONGEST_CLASS_NAME = 3, 18
_CLASS_MEMBERS = 30  # The likeliest are enough to look at: a rarer one would not be named.
_LEAST_SHARE = 0.08  # Of a class's commonest word. A rarer word would misrepresent the class.
_ANCHORS = 600  # Only the commonest words stand in a phrase's name, which keeps the arrays small.
_WORDS_PER_END = 4  # An end is judged by a few words, so that `the` and `a` count together.
_RARE_SHARE = 0.005  # Added to each word's share, so that rarity alone makes no word informative.
_WORD_COST = 0.5  # In bits, what a second word must tell to be worth a longer name.
_NUMBER = re.compile(r"[-+]?[\d.,:/\\]*\d[\d.,:/\\]*")


def word_name(token: str) -> str:
    """
    >>> [word_name(token) for token in ("dog", "U.S.", "1,500", ",")]
    ['dog', 'US', 'NUMBER', 'COMMA']
    """
    if _NUMBER.fullmatch(token):
        return "NUMBER"
    bare = re.sub("[.'\u2019]", "", token)
    return bare if is_letters(bare) else spelt(token)


def choose_names(candidates: dict[int, list[str]]) -> list[str]:
    """[symbol]: distinct names. In the order given, each takes its first candidate that is free.

    If none is, it shares its best, and those that share a name are numbered in the symbols' order.

    >>> choose_names({2: ["the/a"], 0: ["the/a", "the/a/an"], 1: ["the/a/an"]})
    ['the/a/an', 'the/a/an_2', 'the/a']
    """
    chosen: dict[int, str] = {}
    taken: set[str] = set()
    for symbol, names in candidates.items():
        chosen[symbol] = next((name for name in names if name not in taken), names[0])
        taken.add(chosen[symbol])
    return distinct(chosen[symbol] for symbol in sorted(chosen))


def _backoff_names(table: Table) -> dict[int, list[str]]:
    """The one candidate of each back-off symbol."""
    return {
        symbol: ["ANYWORD" if class_members(table, expansions) else "BACKOFF"]
        for symbol, expansions in enumerate(expansions_of(table.rules))
        if symbol and table.kinds[symbol] == BACKOFF
    }


def names_by_example(table: Table) -> list[str]:
    """[symbol], for a table from ``for_reading``. The symbols choose from the top down."""
    examples, fixed = _ExampleNames(table), {0: [_START]} | _backoff_names(table)
    symbols = range(len(table.names))
    return choose_names({s: fixed.get(s) or examples.candidates(s) for s in symbols})


def names_by_distinctive_words(table: Table, tags: bool) -> list[str]:
    """[symbol], for a table from ``for_reading``. The commoner symbols choose first."""
    naming, candidates = DistinctiveNames(table, tags), _backoff_names(table)
    for symbol in np.argsort(-expected_uses(table.rules), kind="stable").tolist():
        if symbol and symbol not in candidates:
            candidates[symbol] = list(islice(naming.candidates(symbol), _DISTINCTIVE_CANDIDATES))
    return choose_names(candidates | {0: [_START]})


def _typical_words(symbol: int, rhs: Rhs, likeliest: Expansions, shortest: Expansions) -> list[int]:
    """How a rule's commonest phrase begins. Inside itself, a symbol takes its shortest rule."""
    words: list[int] = []
    pending = [(child, frozenset([symbol])) for child in reversed(rhs)]
    while pending and len(words) < _MOST_NAMED_WORDS:
        child, ancestors = pending.pop()
        if child < 0:
            words.append(~child)
        else:
            expansion = shortest[child][0] if child in ancestors else likeliest[child][0]
            pending += [(below, ancestors | {child}) for below in reversed(expansion)]
    return words


class _ExampleNames:
    """Candidates from a class's first words, or from how a phrase's likeliest rules begin."""

    def __init__(self, table: Table) -> None:
        rules = table.rules
        self._table, self._unknown = table, Vocabulary(table.tokens).unknown
        # Real words name better.
        unknown_last = np.lexsort((rules.first == ~self._unknown, rules.lhs))
        self._likeliest = expansions_of(rules.take(unknown_last))
        self._shortest = expansions_of(in_reading_order(rules))
        self._spellings = [spelt(token) for token in table.tokens]

    def candidates(self, symbol: int) -> list[str]:
        expansions = self._likeliest[symbol]
        if members := class_members(self._table, expansions):
            known = [word for word in members if word != self._unknown]
            separator, examples = "/", [known or members]
        else:
            separator = "-"
            examples = [
                _typical_words(symbol, rhs, self._likeliest, self._shortest)
                for rhs in expansions[:_NAMING_RULES]
            ]
            examples.sort(key=lambda words: len(words) == 1)  # One word would look like a class.
        return [
            separator.join(self._spellings[word] for word in words[:length])
            for words in examples
            for length in range(_FEWEST_NAMED_WORDS, _MOST_NAMED_WORDS + 1)
        ]


def _mean_over_rules(rules: Rules, children: Array, values: Array) -> Array:
    """[symbol, column]: the mean of ``values`` [child, column] at ``children`` [rule].

    The rows of ``values`` are the symbols and then the terminals reversed, as ``~t`` indexes them.
    """
    entries = rules.prob, (rules.lhs, children % len(values))
    return np.asarray(sparse.csr_array(entries, shape=(rules.symbols, len(values))) @ values)


def _with_inherited(rules: Rules, children: Array, direct: Array) -> Array:
    """``direct`` [symbol, column], plus what comes up through chains of ``children`` [rule]."""
    is_symbol, shape = children >= 0, (rules.symbols, rules.symbols)
    entries = rules.prob[is_symbol], (rules.lhs[is_symbol], children[is_symbol])
    to_child = sparse.csc_array(entries, shape=shape)
    return splu(sparse.eye_array(rules.symbols, format="csc") - to_child).solve(direct)


def _at_corner(rules: Rules, children: Array, by_terminal: Array) -> Array:
    """[child, column]: the mean of ``by_terminal`` at the token that ``children`` lead down to."""
    values = np.r_[np.zeros((rules.symbols, by_terminal.shape[1])), by_terminal[::-1]]
    direct = _mean_over_rules(rules, children, values)
    values[: rules.symbols] = _with_inherited(rules, children, direct)
    return values


class DistinctiveNames:
    """Candidates from the words that set a symbol apart from the corpus as a whole."""

    def __init__(self, table: Table, tags: bool = False) -> None:
        self._tokens, self._rules = table.tokens, given_that_it_ends(table.rules)[0]
        self._lexical = Lexical(self._rules)
        backoff = np.flatnonzero(np.array(table.kinds) == BACKOFF)
        self._without_backoff = Lexical(self._rules.take(~np.isin(self._rules.lhs, backoff)))
        self._is_punctuation = np.array([is_punctuation(token, tags) for token in table.tokens])

    @cached_property
    def _anchors(self) -> tuple[Array, Array]:
        """The terminals that may name a phrase, and their shares of all tokens: both [anchor]."""
        rules = self._rules
        symbol_uses = np.minimum(expected_uses(rules), MOST_USES)
        child_uses = np.repeat(symbol_uses[rules.lhs] * rules.prob, rules.lengths)
        is_word = rules.rhs < 0
        counts = np.bincount(~rules.rhs[is_word], child_uses[is_word], rules.terminals) + 1e-12
        nameable = np.flatnonzero([*map(is_letters, self._tokens)] | self._is_punctuation)
        anchors = nameable[np.argsort(-counts[nameable], kind="stable")[:_ANCHORS]]
        return anchors, counts[anchors] / counts.sum()

    @cached_property
    def _halves(self) -> tuple[Array, Array]:
        """A phrase's halves are its first child and the rest. Their ends are 0 and 1, and 2 and 3.

        Returns [end, symbol, anchor]: the probability of that word there; and [half, symbol]:
        whether it is usually one token. Both are given that the symbol has several tokens.
        """
        rules, (anchors, _) = self._rules, self._anchors
        unary, branching = rules.take(rules.lengths == 1), rules.take(rules.lengths > 1)
        binary = branching.take(branching.lengths == 2)
        is_anchor = np.arange(rules.terminals)[:, None] == anchors
        p_first_word = _at_corner(rules, rules.rhs[rules.ptr[:-1]], is_anchor)
        p_last_word = _at_corner(rules, rules.rhs[rules.ptr[1:] - 1], is_anchor)
        p_one_token = _at_corner(unary, unary.first, np.ones((rules.terminals, 1)))
        p_phrase = np.maximum(1 - p_one_token[: rules.symbols], 1e-12)

        def mean(among: Rules, children: Array, values: Array) -> Array:
            """At the first rule that branches, below any chain of unary rules."""
            direct = _mean_over_rules(among, children, values)
            return _with_inherited(unary, unary.first, direct) / p_phrase

        ends = [
            mean(branching, branching.first, p_first_word),
            mean(branching, branching.first, p_last_word),
            mean(branching, branching.rhs[branching.ptr[:-1] + 1], p_first_word),
            mean(branching, branching.rhs[branching.ptr[1:] - 1], p_last_word),
        ]
        one_token_halves = [
            mean(branching, branching.first, p_one_token),
            mean(binary, binary.rhs[1::2], p_one_token),
        ]
        return np.array(ends), np.array(one_token_halves)[..., 0] > 0.5

    def _class_names(self, symbol: int) -> Iterator[str]:
        """Its commonest words, and then ever more of them."""
        word_probs = self._without_backoff.words_of(symbol)
        if not word_probs.any():
            word_probs = self._lexical.words_of(symbol)
        n_members = min(_CLASS_MEMBERS, np.count_nonzero(word_probs))
        members = np.argsort(-word_probs, kind="stable")[:n_members].tolist()
        known = [word for word in members if self._tokens[word] != UNKNOWN]

        name_probs: dict[str, float] = defaultdict(float)
        spellings: dict[str, str] = {}  # `The` and `the` count together, under the commoner.
        for word in known or members:
            name = word_name(self._tokens[word])
            name_probs[spellings.setdefault(name.lower(), name)] += word_probs[word]
        words = sorted(name_probs, key=lambda name: -name_probs[name])[: _CLASS_WORDS + 1]

        least_prob = _LEAST_SHARE * max(name_probs.values(), default=0)
        n_words = sum(name_probs[name] >= least_prob for name in words[:_CLASS_WORDS])
        if self._is_punctuation[members].all():
            n_words = 1  # The names of punctuation are long.
        while n_words > 1 and len("/".join(words[:n_words])) > _LONGEST_CLASS_NAME:
            n_words -= 1
        return ("/".join(words[:size]) for size in range(n_words, len(words) + 1))

    def _phrase_names(self, symbol: int) -> Iterator[str]:
        """One end or two are named for their most informative word, and the rest is ``X``."""
        (anchors, shares), (ends, is_one_token) = self._anchors, self._halves
        is_whole_half = np.repeat(is_one_token[:, symbol], 2)  # [end]
        may_name = is_whole_half[:, None] | ~self._is_punctuation[anchors]  # [end, anchor]
        word_probs = np.maximum(ends[:, symbol] * may_name, 1e-12)
        # Each word's term in a smoothed Kullback-Leibler divergence of the end from the corpus.
        bits = word_probs * np.log2(1 + word_probs / (shares + _RARE_SHARE))
        descending_bits = -np.sort(-bits)
        gains = descending_bits[:, :_WORDS_PER_END].sum(1) - _WORD_COST  # [end]

        slots: list[int | None] = []  # The ends in order, with None for the inside of a half.
        for first_end in (0, 2):
            slots += [first_end] if is_whole_half[first_end] else [first_end, None, first_end + 1]
        usable = [end for end in slots if end is not None and (word_probs[end] > 1e-6).any()]
        words = {end: word_name(self._tokens[anchors[bits[end].argmax()]]) for end in usable}
        choices = [*combinations(usable, 1), *combinations(usable, 2)]
        for chosen in sorted(choices, key=lambda choice: -gains[list(choice)].sum()):
            name = "-".join(words[end] if end in chosen else "" for end in slots)
            yield re.sub("^-+|-+$|--+", f"-{_GAP}-", name).strip("-")  # One X for each empty run.
        yield _GAP

    def candidates(self, symbol: int) -> Iterator[str]:
        """The best first. Several symbols may have the same."""
        is_class = self._lexical.is_lexical[symbol]
        return self._class_names(symbol) if is_class else self._phrase_names(symbol)
