"""The sketch of a taught grammar: the commonest flat rules of its trees, in the user's labels."""

import re
from collections import Counter

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.fitting.session import Session
from nltk_bgi.fitting.trained import Trained
from nltk_bgi.grammar.parsing.taught.ensemble import tags_of
from nltk_bgi.grammar.pcfg import InducedPCFG, compiled_of
from nltk_bgi.grammar.rules.names import distinct, is_valid, safe_name
from nltk_bgi.grammar.rules.table import BACKOFF, CLASS, HELPER, PLAIN, Table
from nltk_bgi.kernels.rules import Rules
from nltk_bgi.kernels.yields import given_that_it_ends
from nltk_bgi.labelling.base_classes import shares
from nltk_bgi.labelling.corpus_rules import rules_in_parses
from nltk_bgi.labelling.flat_rules import FlatRuleCounts, Symbol
from nltk_bgi.lexicon.spelling_regression import Speller

_PSEUDOCOUNT = 0.1  # Small beside symbol use, but it gives every sentence a parse.
_START, _BACKOFF, _FIRST_LABEL = 0, 1, 2  # Symbols: the phrases' labels follow, and then the tags.
_TWO_BACKOFFS = (_BACKOFF, _BACKOFF)

_Rule = tuple[int, tuple[int, ...]]


def _tag_counts(session: Session, flat_rules: FlatRuleCounts) -> Array:
    """[form, tag]"""
    numbers = {word: number for number, word in enumerate(session.data.forms.spellings)}
    counts = np.zeros((len(numbers), len(flat_rules.words)), np.float32)
    for column, words in enumerate(flat_rules.words.values()):
        counts[[numbers[word] for word in words], column] = [*words.values()]
    return counts


def _emission_counts(session: Session, counts: Array) -> Array:
    """[terminal, tag]. A tag takes unknown words as often as it took those seen once."""
    vocabulary, form_counts = session.data.vocabulary, counts.sum(1)
    emissions = counts[: len(vocabulary)].astype(float)
    is_unknown = np.arange(len(form_counts)) >= len(vocabulary)
    rare = counts[(form_counts == 1) | is_unknown]
    is_open_class = rare.any(0) | ~rare.any()  # With no rare word to go by, every tag is open.
    emissions[vocabulary.unknown] += rare.sum(0) + _PSEUDOCOUNT * is_open_class
    return emissions


def _symbol_name(label: str) -> str:
    """One that NLTK accepts, and that keeps ``V'`` apart from ``V``."""
    barred = re.sub("(?<=\\w)['\u2019\u2032\u0304\u0305]", "_BAR", label)
    return barred if is_valid(barred) else safe_name(barred)


def _detour(parent: int, children: tuple[int, ...]) -> list[_Rule]:
    """The rules that derive the same children through ``BACKOFF``."""
    return [
        (parent, _TWO_BACKOFFS),
        *((_BACKOFF, (child,)) for child in children),
        *[(_BACKOFF, _TWO_BACKOFFS)] * (len(children) - 2),
    ]


def _rule_counts(
    flat_rules: FlatRuleCounts, numbers: dict[Symbol, int], max_rules: int
) -> Counter[_Rule]:
    """A rule that is not among the commonest gives its count to its detour."""
    kept, counts = set(flat_rules.commonest(max_rules)), Counter[_Rule]()
    for chain, count in flat_rules.roots.items():
        counts[_START, (numbers[Symbol(chain[0])],)] += count
    for (label, children), examples in flat_rules.phrases.items():
        lhs, rhs = numbers[Symbol(label)], tuple(numbers[child] for child in children)
        for rule in [(lhs, rhs)] if (label, children) in kept else _detour(lhs, rhs):
            counts[rule] += examples.total()
    return counts


def _table(
    session: Session, flat_rules: FlatRuleCounts, emissions: Array, max_rules: int
) -> tuple[Table, list[Symbol]]:
    """The grammar, and what its symbols from ``_FIRST_LABEL`` on stand for."""
    phrase_labels, tokens = flat_rules.uses(), session.data.vocabulary.tokens
    symbols = [*map(Symbol, phrase_labels), *(Symbol(tag, True) for tag in flat_rules.words)]
    numbers = {symbol: number for number, symbol in enumerate(symbols, _FIRST_LABEL)}
    first_tag = _FIRST_LABEL + len(phrase_labels)

    counts = _rule_counts(flat_rules, numbers, max_rules)
    backoff_rules = [
        (_START, (_BACKOFF,)),
        *((parent, _TWO_BACKOFFS) for parent in range(_BACKOFF, first_tag)),
        *((_BACKOFF, (child,)) for child in numbers.values()),
    ]
    smoothed = ((*rule, counts[rule] + _PSEUDOCOUNT) for rule in sorted({*counts, *backoff_rules}))
    rules = Rules.from_list(_FIRST_LABEL + len(symbols), len(tokens), smoothed)
    word, tag = np.nonzero(emissions)
    rules = rules.extended(first_tag + tag, ~word[:, None], emissions[word, tag])
    rules, _ = given_that_it_ends(rules.normalized(rules.prob))

    label_names = distinct(_symbol_name(symbol.label) for symbol in symbols)
    names = [*distinct(["START", "BACKOFF"], taken=label_names), *label_names]
    kinds = [HELPER, BACKOFF, *(CLASS if symbol.is_tag else PLAIN for symbol in symbols)]
    return Table(rules, names, kinds, tokens), symbols


def flat_sketch(session: Session, grammar: InducedPCFG, max_rules: int) -> Trained[Table]:
    """Of the session's training sentences."""
    data, compiled = session.data, compiled_of(grammar)
    sentences = [
        [data.forms.spellings[form] for form in forms] for forms in data.forms.train.lists()
    ]
    flat_rules = rules_in_parses(grammar, sentences, session.workers, session.progress)
    counts = _tag_counts(session, flat_rules)
    emissions = _emission_counts(session, counts)
    table, symbols = _table(session, flat_rules, emissions, max_rules)
    user_tags = tags_of(compiled)
    chains = {
        name: [] if symbol.is_tag and symbol.label not in user_tags else [symbol.label]
        for name, symbol in zip(table.names[_FIRST_LABEL:], symbols, strict=True)
    }
    labels = flat_rules.labels(chains, [], max_rules)
    choices = {key: compiled.record.training.get(key, []) for key in ("labels", "tags")}
    speller = Speller(data.forms.spellings, data.form_counts)
    tag_names = table.names[-len(flat_rules.words) :]
    unknown_counts = emissions[data.vocabulary.unknown]
    spelling = speller.spelling(speller.fit(shares(counts)), tag_names, unknown_counts)
    return Trained(table, choices, spelling=spelling, labels=labels)
