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
from nltk_bgi.grammar.rules.presentation import for_reading
from nltk_bgi.grammar.rules.symbol_naming import names_by_example
from nltk_bgi.grammar.rules.table import BACKOFF, HELPER, Table
from nltk_bgi.kernels.chart.engine import fastest_engine
from nltk_bgi.kernels.workers import Workers, one_blas_thread
from nltk_bgi.kernels.yields import given_that_it_ends
from nltk_bgi.post_pass.class_rules import ANY_GROUP
from nltk_bgi.simplifying.counted_grammar import (
    ANY_WORD,
    FALLBACK,
    ROOT,
    SCAFFOLD,
    Change,
    CountedGrammar,
)
from nltk_bgi.simplifying.rounds import Rounds, as_table

MOST_RULES = 200_000  # Moves are appraised in plain Python, on dictionaries of all the rules.
_FIRST_FALLBACK_PROB = 1e-4  # Small, so that it starts by taking little from the grammar.


def _any_word_symbols(table: Table) -> list[int]:
    """The symbols by which a grammar already backs off to any word."""
    rules, kinds = table.rules, np.array(table.kinds)
    gives_only_words = rules.totals((rules.lengths > 1) | (rules.first >= 0)) == 0
    is_any_group = (kinds == HELPER) & (np.array(table.names) == ANY_GROUP)
    is_any_word = ((kinds == BACKOFF) & gives_only_words) | is_any_group
    is_any_word[0] = False  # The start symbol stays, whatever it is.
    return np.flatnonzero(is_any_word).tolist()


def with_scaffold(table: Table, data: Data, size_weight: float) -> CountedGrammar:
    """The grammar under the scaffold, with its probabilities as counts."""
    rules, grammar = table.rules, CountedGrammar(len(data.vocabulary), size_weight, [])
    # Terminal t is written ~t, which as an index counts from the end.
    new_number = [*range(len(SCAFFOLD), len(SCAFFOLD) + rules.symbols), *range(-rules.terminals, 0)]
    for symbol in _any_word_symbols(table):
        new_number[symbol] = ANY_WORD
    mean_length = len(data.train.tokens) / data.train.size
    change: Change = {
        (ROOT, (new_number[0],)): 1 - _FIRST_FALLBACK_PROB,
        (ROOT, (FALLBACK,)): _FIRST_FALLBACK_PROB,
        (FALLBACK, (ANY_WORD,)): 1.0,
        (FALLBACK, (ANY_WORD, FALLBACK)): mean_length,
    }
    change |= {(ANY_WORD, (~word,)): share for word, share in enumerate(data.novelty.tolist())}
    for lhs, rhs, prob in rules:
        if prob > 0 and new_number[lhs] != ANY_WORD:
            grammar.add_to(change, new_number[lhs], tuple(new_number[child] for child in rhs), prob)
    grammar.apply(change)
    return grammar


def _without_root(grammar: CountedGrammar, backoff: bool) -> CountedGrammar:
    """The start symbol takes the root's place, and its rule for back-off if that is kept."""
    start = next(rhs[0] for rhs in grammar.rules[ROOT] if rhs != (FALLBACK,))
    fallback_odds = grammar.count(ROOT, (FALLBACK,)) / grammar.count(ROOT, (start,))
    counts: Change = {(ROOT, (FALLBACK,)): fallback_odds * grammar.total[start]} if backoff else {}
    for (lhs, rhs), count in grammar:
        if lhs != ROOT:
            new_rhs = tuple(ROOT if child == start else child for child in rhs)
            counts[ROOT if lhs == start else lhs, new_rhs] = count
    return CountedGrammar(grammar.terminals, grammar.size_weight, counts.items())


def _drop_any_word(grammar: CountedGrammar) -> None:
    """Delete each rule that takes any word, unless its symbol then derives nothing."""
    for lhs, rhs in list(grammar.rules_using[ANY_WORD]):
        undo = grammar.apply({(lhs, rhs): 0.0})
        if not grammar.is_productive(lhs):
            grammar.apply(undo)


def _vocabulary(grammar: Compiled, sentences: list[Bracketed]) -> Vocabulary:
    """A grammar with no ``<UNK>`` gains it and the words that it lacks, for the back-off."""
    known = grammar.vocabulary
    if UNKNOWN in known.numbers:
        grammar.many(tokens for tokens, _ in sentences)  # Warns if many are unknown.
        return known
    words = dict.fromkeys(token for tokens, _ in sentences for token in tokens)
    new_words = [word for word in words if word != UNKNOWN and grammar.unknown([word])]
    return Vocabulary([*known.tokens, *new_words, UNKNOWN])


def _simplified(
    session: Session, given: Table, size_weight: float, backoff: bool
) -> Trained[Table]:
    data = session.data
    rounds = Rounds(session, with_scaffold(given, data, size_weight))
    grammar = rounds.search()
    if not backoff:
        _drop_any_word(grammar)
    table, _ = as_table(_without_root(grammar, backoff), data.vocabulary.tokens)
    rules, _ = given_that_it_ends(table.rules)
    table = for_reading(replace(table, rules=rules))
    table = replace(table, names=names_by_example(table))
    if not backoff:
        logprobs = session.workers.run(fastest_engine(table.rules), data.train, count=False)[0]
        if n_unparsed := np.count_nonzero(logprobs == -np.inf):
            warn(
                f"without back-off, {n_unparsed} of the {data.train.size} sentences have no "
                "parse; for a grammar that covers more, lower size_weight (--size-weight)"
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

    That is the probability of the sentences O under the grammar G, times a prior that halves
    with each bit of the grammar's description length l(G).

    >>> grammar = PCFG.fromstring("S -> A 'naps' [1]\\nA -> B [1]\\nB -> 'Bob' [1]")
    >>> simplify(grammar, [["Bob", "naps"]] * 10, backoff=False).productions()
    [S -> 'Bob' 'naps' [1.0]]

    :param grammar: Any ``nltk.PCFG`` of up to 200,000 rules. It is not changed.
    :param sentences: Token lists or trees, usually the text that the grammar was trained on.
    :param size_weight: What l(G) is multiplied by: a larger one gives a smaller grammar.
    :param backoff: Whether to keep rules by which any string has a parse. Without them, a sentence
        outside the grammar has none.
    :param n_jobs: The number of threads, or -1 for all cores.
    :param progress: Whether to show a progress bar on standard error.
    :return: The smaller grammar, whose symbols are named for their words.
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
        simplified = _simplified(session, given.table, size_weight, backoff)
    options: dict[str, float] = {"random_state": 0, "min_count": 1, "brackets": False}
    options |= {"size_weight": float(size_weight), "backoff": bool(backoff)}
    preprocessing = preprocessing_of(sentences, given.record.preprocessing)
    record = simplified.record("simplify", options, data, preprocessing, given.max_length)
    return grammar_of(simplified.model.checked().ordered(), record)
