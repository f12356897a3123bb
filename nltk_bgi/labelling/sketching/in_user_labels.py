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

_RARE = 0.1  # The count of what never happened.
_START, _BACKOFF = 0, 1


def _tag_counts(session: Session, tally: FlatRuleCounts) -> Array:
    """[form, tag]"""
    numbers = {word: number for number, word in enumerate(session.data.forms.spellings)}
    counts = np.zeros((len(numbers), len(tally.words)), np.float32)
    for column, words in enumerate(tally.words.values()):
        counts[[numbers[word] for word in words], column] = [*words.values()]
    return counts


def _masses(session: Session, counts: Array) -> Array:
    """[terminal, tag]. A tag takes unknown words as often as it took those seen once."""
    vocabulary, seen = session.data.vocabulary, counts.sum(1)
    masses = counts[: len(vocabulary)].astype(float)
    rare = counts[(seen == 1) | (np.arange(len(seen)) >= len(vocabulary))]
    masses[vocabulary.unknown] += rare.sum(0) + _RARE * (rare.any(0) | ~rare.any())
    return masses


def _name(label: str) -> str:
    """One that NLTK accepts, and that keeps ``V'`` apart from ``V``."""
    barred = re.sub("(?<=\\w)['\u2019\u2032\u0304\u0305]", "_BAR", label)
    return barred if is_valid(barred) else safe_name(barred)


def _table(
    session: Session, tally: FlatRuleCounts, masses: Array, most: int
) -> tuple[Table, list[Symbol]]:
    """A rule that is left out takes the detour ``A -> BACKOFF BACKOFF``."""
    uses, tokens = tally.uses(), session.data.vocabulary.tokens
    symbols = [*map(Symbol, uses), *(Symbol(tag, True) for tag in tally.words)]
    numbers, kept = {one: n for n, one in enumerate(symbols, 2)}, set(tally.commonest(most))
    weights = Counter[tuple[int, tuple[int, ...]]]()
    spare = [(_START, (_BACKOFF,)), *((own, (_BACKOFF,) * 2) for own in range(1, len(uses) + 2))]
    spare += [(_BACKOFF, (number,)) for number in numbers.values()]
    for chain, count in tally.roots.items():
        weights[_START, (numbers[Symbol(chain[0])],)] += count
    for (label, children), own in tally.phrases.items():
        parent, below = numbers[Symbol(label)], tuple(numbers[child] for child in children)
        detour = [(parent, (_BACKOFF,) * 2), *((_BACKOFF, (child,)) for child in below)]
        detour += [(_BACKOFF, (_BACKOFF,) * 2)] * (len(below) - 2)
        for rule in [(parent, below)] if (label, children) in kept else detour:
            weights[rule] += own.total()
    listed = ((*rule, weights[rule] + _RARE) for rule in sorted({*weights, *spare}))
    rules, (word, tag) = Rules.from_list(len(symbols) + 2, len(tokens), listed), np.nonzero(masses)
    rules = rules.extended(len(uses) + 2 + tag, ~word[:, None], masses[word, tag])
    named = distinct(_name(one.label) for one in symbols)
    names = [*distinct(["START", "BACKOFF"], named), *named]
    kinds = [HELPER, BACKOFF, *(CLASS if one.is_tag else PLAIN for one in symbols)]
    return Table(given_that_it_ends(rules.normalized(rules.prob))[0], names, kinds, tokens), symbols


def flat_sketch(session: Session, grammar: InducedPCFG, most_rules: int) -> Trained[Table]:
    """Of the session's training sentences."""
    data, given = session.data, compiled_of(grammar)
    sentences = [
        [data.forms.spellings[form] for form in forms] for forms in data.forms.train.lists()
    ]
    tally = rules_in_parses(grammar, sentences, session.workers, session.progress)
    counts = _tag_counts(session, tally)
    table, symbols = _table(session, tally, masses := _masses(session, counts), most_rules)
    shown = tags_of(given)
    chains = {
        name: [one.label] * (not one.is_tag or one.label in shown)
        for name, one in zip(table.names[2:], symbols, strict=True)
    }
    labels = tally.labels(chains, [], most_rules)
    choices = {key: given.record.training.get(key, []) for key in ("labels", "tags")}
    speller = Speller(data.forms.spellings, data.form_counts)
    classes, new = table.names[-len(tally.words) :], masses[data.vocabulary.unknown]
    spelling = speller.spelling(speller.fit(shares(counts)), classes, new)
    return Trained(table, choices, spelling=spelling, labels=labels)
