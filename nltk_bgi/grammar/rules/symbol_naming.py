"""Names that tell what a symbol holds: ``the/a`` for a class, ``the-X-of-X`` for a phrase."""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from itertools import combinations

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from nltk_bgi._types import Array
from nltk_bgi.corpus.punctuation import is_punctuation
from nltk_bgi.corpus.vocabulary import UNKNOWN
from nltk_bgi.grammar.rules.names import is_letters, spelt
from nltk_bgi.grammar.rules.table import BACKOFF, MOST_USES, Table
from nltk_bgi.kernels.rules import Rules
from nltk_bgi.kernels.yields import expected_uses, given_that_it_ends
from nltk_bgi.lexicon.word_symbols import Lexical

_GAP = "X"

_LONGEST, _CLASS_WORDS, _MEMBERS = 18, 3, 30
_ANCHORS = 600  # Only the commonest words stand in a phrase's name.
_TOP = 4  # A place is as telling as so many of its likeliest words.
_RARE = 0.005  # A word that is rarer than this tells no more for that.
_LEAST_SHARE = 0.08  # Of a class's commonest word, for another to be in its name.
_WORD_COST = 0.5  # In bits, what a place must tell to be a name's second word.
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


def _sums(rules: Rules, children: Array, values: Array) -> Array:
    """[symbol, column]: the mean of ``values`` [child, column] at each rule's given child."""
    entries = rules.prob, (rules.lhs, children % len(values))
    return np.asarray(sparse.csr_array(entries, shape=(rules.symbols, len(values))) @ values)


def _passed_up(rules: Rules, children: Array, own: Array) -> Array:
    """``own`` [symbol, column], with what each symbol inherits from each rule's given child."""
    inner, shape = children >= 0, (rules.symbols, rules.symbols)
    links = sparse.csc_array((rules.prob[inner], (rules.lhs[inner], children[inner])), shape=shape)
    return splu(sparse.eye_array(rules.symbols, format="csc") - links).solve(own)


class TellingNames:
    """From the rules alone. Several symbols may get one name."""

    def __init__(self, table: Table, tags: bool = False) -> None:
        self._tokens, self._rules = table.tokens, given_that_it_ends(table.rules)[0]
        self._lexical = Lexical(self._rules)
        backoff = np.flatnonzero(np.array(table.kinds) == BACKOFF)
        self._own = Lexical(self._rules.take(~np.isin(self._rules.lhs, backoff)))
        self._is_mark = np.array([is_punctuation(token, tags) for token in table.tokens])

    @cached_property
    def _anchors(self) -> tuple[Array, Array]:
        """The commonest marks and words of only letters, and their shares of all tokens."""
        rules, uses = self._rules, np.minimum(expected_uses(self._rules), MOST_USES)
        amounts, words = np.repeat(uses[rules.lhs] * rules.prob, rules.lengths), rules.rhs < 0
        shares = np.bincount(~rules.rhs[words], amounts[words], rules.terminals) + 1e-12
        plain = np.flatnonzero([*map(is_letters, self._tokens)] | self._is_mark)
        anchors = plain[np.argsort(-shares[plain], kind="stable")[:_ANCHORS]]
        return anchors, shares[anchors] / shares.sum()

    @cached_property
    def _halves(self) -> tuple[Array, Array]:
        """A phrase's halves are its first child and the rest, and each has two ends.

        Returns [end, symbol, anchor], and [half, symbol]: whether it is one token.
        """
        rules, anchors = self._rules, self._anchors[0]
        flags = np.arange(rules.terminals)[:, None] == anchors
        unary, wide = rules.take(rules.lengths == 1), rules.take(rules.lengths > 1)

        def by_child(among: Rules, children: Array, of_tokens: Array) -> Array:
            values = np.r_[np.zeros((rules.symbols, of_tokens.shape[1])), of_tokens[::-1]]
            values[: rules.symbols] = _passed_up(among, children, _sums(among, children, values))
            return values

        def of_phrases(children: Array, values: Array, among: Rules = wide) -> Array:
            return _passed_up(unary, unary.first, _sums(among, children, values))

        first, last = (
            by_child(rules, rules.rhs[at], flags) for at in (rules.ptr[:-1], rules.ptr[1:] - 1)
        )
        alone = by_child(unary, unary.first, np.ones((rules.terminals, 1)))
        second, final = wide.rhs[wide.ptr[:-1] + 1], wide.rhs[wide.ptr[1:] - 1]
        ends = (wide.first, first), (wide.first, last), (second, first), (final, last)
        pairs, share = wide.take(wide.lengths == 2), np.maximum(1 - alone[: rules.symbols], 1e-12)
        single = of_phrases(wide.first, alone), of_phrases(pairs.rhs[1::2], alone, pairs)
        return np.array([of_phrases(*end) for end in ends]) / share, (single / share)[..., 0] > 0.5

    def _class_names(self, symbol: int) -> Iterator[str]:
        chances = self._own.words_of(symbol)
        chances = chances if chances.any() else self._lexical.words_of(symbol)
        members = np.argsort(-chances, kind="stable")[: min(_MEMBERS, np.count_nonzero(chances))]
        tally, spellings = defaultdict[str, float](float), dict[str, str]()
        for word in [w for w in members.tolist() if self._tokens[w] != UNKNOWN] or members.tolist():
            name = word_name(self._tokens[word])
            tally[spellings.setdefault(name.lower(), name)] += chances[word]
        words = sorted(tally, key=lambda name: -tally[name])[: _CLASS_WORDS + 1]
        most = sum(tally[name] >= _LEAST_SHARE * tally[words[0]] for name in words[:_CLASS_WORDS])
        most = 1 if self._is_mark[members].all() else most  # The names of marks are long.
        while most > 1 and len("/".join(words[:most])) > _LONGEST:
            most -= 1
        return ("/".join(words[:size]) for size in range(most, len(words) + 1))

    def _phrase_names(self, symbol: int) -> Iterator[str]:
        """One end or two are named for their most telling word, and the rest is ``X``."""
        (anchors, shares), (ends, single) = self._anchors, self._halves
        alone = np.repeat(single[:, symbol], 2)
        chances = np.maximum(ends[:, symbol] * (alone[:, None] | ~self._is_mark[anchors]), 1e-12)
        bits = chances * np.log2(1 + chances / (shares + _RARE))
        worth = -np.sort(-bits)[:, :_TOP].sum(1) - _WORD_COST
        places = [*([0] if alone[0] else [0, None, 1]), *([2] if alone[2] else [2, None, 3])]
        usable = [end for end in places if end is not None and (chances[end] > 1e-6).any()]
        choices = [own for size in (1, 2) for own in combinations(usable, size)]
        words = {end: word_name(self._tokens[anchors[bits[end].argmax()]]) for end in usable}
        for chosen in sorted(choices, key=lambda own: -worth[[*own]].sum()):
            name = "-".join(words[end] if end in chosen else "" for end in places)
            yield re.sub("^-+|-+$|--+", f"-{_GAP}-", name).strip("-")
        yield _GAP

    def of(self, symbol: int) -> Iterator[str]:
        """The most telling first."""
        is_class = self._lexical.is_lexical[symbol]
        return self._class_names(symbol) if is_class else self._phrase_names(symbol)
