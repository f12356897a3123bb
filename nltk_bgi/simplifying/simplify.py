"""``simplify``: from any PCFG to a small one that a linguist can read."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
from nltk import PCFG

from nltk_bgi._errors import InputError, above_zero, check_jobs, warn
from nltk_bgi.corpus.reader import preprocessing_of
from nltk_bgi.corpus.sentences import Sentence
from nltk_bgi.corpus.vocabulary import UNKNOWN, Vocabulary
from nltk_bgi.fitting.checkpoint import Checkpoint
from nltk_bgi.fitting.data import Bracketed, Data, collect
from nltk_bgi.fitting.session import Session
from nltk_bgi.fitting.trained import Trained
from nltk_bgi.grammar.engines.compiled import Compiled
from nltk_bgi.grammar.pcfg import InducedPCFG, compiled_of, grammar_of
from nltk_bgi.grammar.rules.table import BACKOFF, HELPER, Table
from nltk_bgi.kernels.chart.engine import fastest_engine
from nltk_bgi.kernels.workers import Workers, one_blas_thread
from nltk_bgi.kernels.yields import given_that_it_ends
from nltk_bgi.post_pass.class_rules import ANY_GROUP
from nltk_bgi.simplifying.draft import ANY_WORD, FALLBACK, ROOT, SCAFFOLD, Change, Draft
from nltk_bgi.simplifying.naming import for_reading
from nltk_bgi.simplifying.rounds import Rounds, table_of_draft

MOST_RULES = 200_000
_FIRST_BACKOFF = 1e-4


def draft_of(table: Table, data: Data, weight: float) -> Draft:
    """A grammar under the scaffold, with its probabilities as counts."""
    rules, draft = table.rules, Draft(len(data.vocabulary), weight, [])
    number = [*range(len(SCAFFOLD), len(SCAFFOLD) + rules.symbols), *range(-rules.terminals, 0)]
    phrasal = rules.totals((rules.lengths > 1) | (rules.first >= 0)) > 0
    kinds = np.array(table.kinds)
    any_group = (kinds == HELPER) & (np.array(table.names) == ANY_GROUP)
    for symbol in np.flatnonzero((kinds == BACKOFF) & ~phrasal | any_group):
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


def _vocabulary(grammar: Compiled, sentences: list[Bracketed]) -> Vocabulary:
    """A grammar with no ``<UNK>`` gains it and the words that it lacks, for the back-off."""
    known = grammar.vocabulary
    if UNKNOWN in known.numbers:
        grammar.many(tokens for tokens, _ in sentences)  # Warns if many are unknown.
        return known
    words = dict.fromkeys(token for tokens, _ in sentences for token in tokens)
    new = [word for word in words if word != UNKNOWN and grammar.unknown([word])]
    return Vocabulary([*known.tokens, *new, UNKNOWN])


def _simplified(
    session: Session, given: Table, size_weight: float, backoff: bool
) -> Trained[Table]:
    data = session.data
    rounds = Rounds(session, draft_of(given, data, size_weight))
    draft = rounds.search()
    if not backoff:
        _drop_any_word(draft)
    table = table_of_draft(_without_root(draft, backoff), data.vocabulary.tokens)[0]
    table = for_reading(replace(table, rules=given_that_it_ends(table.rules)[0]))[0]
    if not backoff:
        logprobs = session.workers.run(fastest_engine(table.rules), data.train, False)[0]
        if lost := np.count_nonzero(logprobs == -np.inf):
            warn(
                f"without back-off, {lost} of the {data.train.size} sentences have no parse; "
                "for a grammar that covers more, lower size_weight (--size-weight)"
            )
    return Trained(table, {"rounds": rounds.kept})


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

    >>> grammar = PCFG.fromstring("S -> A 'naps' [1]\\nA -> B [1]\\nB -> 'Bob' [1]")
    >>> simplify(grammar, [["Bob", "naps"]] * 10, backoff=False).productions()
    [S -> 'Bob' 'naps' [1.0]]
    """
    given = compiled_of(grammar)
    check_jobs(n_jobs)
    above_zero("size_weight (--size-weight)", size_weight)
    if given.size > MOST_RULES:
        raise InputError(
            f"the grammar has {given.size:,} rules, over simplify's limit of "
            f"{MOST_RULES:,}; start from a smaller one"
        )
    if given.record.labels:
        warn("simplify names the symbols anew, so your own labels are lost; sketch keeps them")
    train = collect(sentences, "sentence", given.max_length, brackets=False)
    data = Data.encode(_vocabulary(given, train), train, train)
    with Workers(n_jobs) as workers, one_blas_thread():
        session = Session(data, 0, workers, Checkpoint(), progress)
        small = _simplified(session, given.table, size_weight, backoff)
    options = {"random_state": 0, "min_count": 1, "brackets": False}
    own = {"size_weight": float(size_weight), "backoff": bool(backoff)}
    preprocessing = preprocessing_of(sentences, given.record.preprocessing)
    record = small.record("simplify", options | own, data, preprocessing, given.max_length)
    return grammar_of(small.model.checked().ordered(), record)
