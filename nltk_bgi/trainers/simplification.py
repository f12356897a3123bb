"""``simplify``: from any PCFG to a small one that a linguist can read."""

import math
import numbers
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
from nltk import PCFG

from nltk_bgi._errors import InputError, warn
from nltk_bgi.chart.engine import fastest_engine
from nltk_bgi.chart.yields import given_that_it_ends
from nltk_bgi.corpus.sentences import Sentence
from nltk_bgi.corpus.vocabulary import UNKNOWN, Vocabulary
from nltk_bgi.fitting.data import Bracketed, Data
from nltk_bgi.fitting.session import Session
from nltk_bgi.grammar.pcfg import InducedPCFG, as_induced
from nltk_bgi.grammar.table import BACKOFF, Table
from nltk_bgi.simplifying.draft import ANY_WORD, FALLBACK, ROOT, SCAFFOLD, Change, Draft
from nltk_bgi.simplifying.naming import for_reading
from nltk_bgi.simplifying.rounds import Simplifier, table_of_draft
from nltk_bgi.trainers.base import Trainer

MOST_RULES = 200_000
_FIRST_BACKOFF = 1e-4


def draft_of(table: Table, data: Data, weight: float) -> Draft:
    """A grammar under the scaffold, with its probabilities as counts."""
    rules, draft = table.rules, Draft(len(data.vocabulary), weight, [])
    number = [*range(len(SCAFFOLD), len(SCAFFOLD) + rules.symbols), *range(-rules.terminals, 0)]
    phrasal = rules.totals((rules.lengths > 1) | (rules.first >= 0)) > 0
    for symbol in np.flatnonzero((np.array(table.kinds) == BACKOFF) & ~phrasal):
        number[symbol] = ANY_WORD if symbol else number[symbol]
    change: Change = {
        (ROOT, (number[0],)): 1 - _FIRST_BACKOFF,
        (ROOT, (FALLBACK,)): _FIRST_BACKOFF,
        (FALLBACK, (ANY_WORD,)): 1.0,
        (FALLBACK, (ANY_WORD, FALLBACK)): len(data.train.tokens) / data.train.size,
    }
    change |= {(ANY_WORD, (~word,)): share for word, share in enumerate(data.novelty.tolist())}
    for lhs, rhs, prob in rules:
        if prob > 0 and number[lhs] != ANY_WORD:
            draft.add(change, number[lhs], tuple(number[child] for child in rhs), prob)
    draft.apply(change)
    return draft


def _without_root(draft: Draft, backoff: bool) -> Draft:
    """The start symbol takes the root's place, and its rule for back-off if that is kept."""
    start = next(rhs[0] for rhs in draft.rules[ROOT] if rhs != (FALLBACK,))
    share = draft.count(ROOT, (FALLBACK,)) / draft.count(ROOT, (start,))
    counts: Change = {(ROOT, (FALLBACK,)): share * draft.total[start]} if backoff else {}
    for (lhs, rhs), count in draft:
        if lhs != ROOT:
            side = tuple(ROOT if child == start else child for child in rhs)
            counts[ROOT if lhs == start else lhs, side] = count
    return Draft(draft.terminals, draft.weight, counts.items())


def _drop_any_word(draft: Draft) -> None:
    """Delete each rule that takes any word, unless its symbol then derives nothing."""
    for key in list(draft.uses[ANY_WORD]):
        undo = draft.apply({key: 0.0})
        if not draft.derives_something(key[0]):
            draft.apply(undo)


@dataclass(kw_only=True, eq=False)
class _SimplifyTrainer(Trainer):
    grammar: InducedPCFG
    size_weight: float
    backoff: bool

    _method = "simplify"
    _needs_heldout = False

    def _check(self) -> None:
        super()._check()
        weight = self.size_weight
        if not isinstance(weight, numbers.Real) or not 0 < float(weight) < math.inf:
            raise InputError(f"size_weight (--size-weight) is {weight!r}: give a number above 0")
        if self.grammar._size > MOST_RULES:
            raise InputError(
                f"the grammar has {self.grammar._size:,} rules, over simplify's limit of "
                f"{MOST_RULES:,}; start from a smaller one"
            )

    def _given(self) -> InducedPCFG:
        return self.grammar

    def _vocabulary(self, sentences: list[Bracketed], heldout: list[Bracketed]) -> Vocabulary:
        """A grammar with no ``<UNK>`` gains it and the words that it lacks, for the back-off."""
        known = self.grammar._vocabulary
        if UNKNOWN in known.numbers:
            self.grammar._many(tokens for tokens, _ in sentences)  # Warns if many are unknown.
            return known
        words = dict.fromkeys(token for tokens, _ in sentences for token in tokens)
        new = [word for word in words if word != UNKNOWN and self.grammar._unknown([word])]
        return Vocabulary([*known.tokens, *new, UNKNOWN])

    def _fit(self, session: Session) -> Table:
        data = session.data
        draft = Simplifier(session, draft_of(self.grammar._table, data, self.size_weight)).search()
        if not self.backoff:
            _drop_any_word(draft)
        table = table_of_draft(_without_root(draft, self.backoff), data.vocabulary.tokens)[0]
        table = for_reading(replace(table, rules=given_that_it_ends(table.rules)[0]))
        if not self.backoff:
            logprobs = session.workers.run(fastest_engine(table.rules), data.train, False)[0]
            if lost := np.count_nonzero(logprobs == -np.inf):
                warn(
                    f"without back-off, {lost} of the {data.train.size} sentences have no parse; "
                    "for a grammar that covers more, lower size_weight (--size-weight)"
                )
        return table


def simplify(
    grammar: PCFG,
    sentences: Iterable[Sentence],
    *,
    size_weight: float = 1.0,
    backoff: bool = True,
    n_jobs: int = -1,
    progress: bool = False,
) -> InducedPCFG:
    """Merge, inline, factor and delete while p(O|G) 2^-l(G) rises; then name the symbols.

    ``size_weight`` multiplies l(G): a larger one gives a smaller grammar. With ``backoff=False``,
    a sentence outside the grammar has no parse.
    """
    given = as_induced(grammar)
    return _SimplifyTrainer(
        grammar=given,
        size_weight=size_weight,
        backoff=bool(backoff),
        n_jobs=n_jobs,
        progress=progress,
        max_length=given.max_length,
    ).train(sentences)
