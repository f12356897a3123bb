"""``sketch``: a small grammar that draws nearly the trees of a large one, under few labels."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import islice

import numpy as np
from nltk import PCFG

from nltk_bgi._errors import InputError, check_jobs, warn, whole_number
from nltk_bgi._types import Array
from nltk_bgi.corpus.reader import preprocessing_of
from nltk_bgi.corpus.sentences import Sentence
from nltk_bgi.corpus.vocabulary import UNKNOWN, Vocabulary
from nltk_bgi.fitting.checkpoint import Checkpoint
from nltk_bgi.fitting.data import Bracketed, Data, collect
from nltk_bgi.fitting.session import Session
from nltk_bgi.fitting.trained import Trained
from nltk_bgi.grammar.engines.compiled import Compiled
from nltk_bgi.grammar.parsing.taught.ensemble import has_students
from nltk_bgi.grammar.pcfg import InducedPCFG, as_induced, compiled_of, grammar_of
from nltk_bgi.grammar.rules.names import distinct
from nltk_bgi.grammar.rules.sampler import RandomState, seed_of
from nltk_bgi.grammar.rules.symbol_naming import TellingNames
from nltk_bgi.grammar.rules.table import BACKOFF, Table
from nltk_bgi.kernels.workers import Workers, one_blas_thread
from nltk_bgi.kernels.yields import expected_uses, given_that_it_ends
from nltk_bgi.labelling.sketching.categories import Labeller, Labels
from nltk_bgi.labelling.sketching.consensus_forest import consensus_trees
from nltk_bgi.labelling.sketching.in_user_labels import flat_sketch
from nltk_bgi.labelling.sketching.rule_table import sketch_table
from nltk_bgi.labelling.sketching.word_classes import SketchLexicon
from nltk_bgi.simplifying.naming import for_reading

CATEGORIES, CLASSES, RULES = 20, 48, 400
MOST_CATEGORIES, MOST_CLASSES = 60, 200

_MOST_WORDS = 5000  # Each rule slows NLTK's own parsers. Rarer words are placed by spelling.
_SAMPLE_TOKENS, _SHORT = 60_000, 40
_SPARE = 12  # Categories that the start has beyond those wanted; they are merged away.
_WORTH_A_CATEGORY = 0.01  # Nats for each token.
_FIRST_STEPS = 12
_ROUNDS, _STEPS = 8, 2  # Each round drops rules, and re-estimates the rest.
_FIRST_RULES = 6  # Times those that are wanted.
_NAME_OPTIONS = 4  # If all of a symbol's first names are taken, it gets a number.


def _commonest_words(sentences: list[Bracketed], lower: bool) -> Vocabulary:
    words = Vocabulary.count((tokens for tokens, _ in sentences), 1).tokens[:-1]
    return Vocabulary([*words[:_MOST_WORDS], UNKNOWN], lower)


def _sample(session: Session) -> Array:
    """The sentences whose trees are labelled: the shorter ones, and no more than are needed."""
    lengths = session.data.train.lengths
    order = session.generator("sample").permutation(len(lengths))
    short = order[lengths[order] <= max(_SHORT, np.median(lengths))]
    return short[: np.searchsorted(np.cumsum(lengths[short]), _SAMPLE_TOKENS) + 1]


def _fitted(
    session: Session,
    labeller: Labeller,
    lexicon: SketchLexicon,
    first: Array,
    sizes: tuple[int, int],
) -> Labels:
    categories, most_rules = sizes

    def steps(labels: Labels, count: int, prior: Array) -> Labels:
        for _ in range(count):
            labels = labeller.step(labels, prior)
        return labels

    labels = Labels.random(categories + _SPARE, first, session.generator("start"))
    labels = steps(labels, _FIRST_STEPS, lexicon.first_prior)
    while len(labels.detours) > 2:
        fewer, loss = labels.merged()
        if len(labels.detours) <= categories and loss > _WORTH_A_CATEGORY * len(first):
            break
        labels = steps(fewer, len(fewer.detours) % 2, lexicon.first_prior)
    spare = most_rules - len(labels.detours)  # Each category has a rule for its detour.
    for share in session.bar("sketching", "rounds", np.geomspace(_FIRST_RULES, 1, _ROUNDS)):
        prior = lexicon.prior(labeller.tally(labels))
        labels = steps(labels.pruned(int(share * spare)), _STEPS, prior)
    return labels.pruned(spare)


def _named(table: Table, tags: bool) -> tuple[Table, dict[str, str]]:
    """Also returns each old name's new one. The commoner symbols choose first."""
    table, renamed = for_reading(table)
    telling, names = TellingNames(table, tags), list(table.names)
    taken = {name for name, kind in zip(names, table.kinds, strict=True) if kind == BACKOFF}
    for symbol in np.argsort(-expected_uses(table.rules), kind="stable").tolist():
        if symbol and table.kinds[symbol] != BACKOFF:
            options = [*islice(telling.of(symbol), _NAME_OPTIONS)]
            names[symbol] = next((name for name in options if name not in taken), options[0])
            taken.add(names[symbol])
    final = dict(zip(table.names, distinct(names), strict=True))
    return replace(table, names=[*final.values()]), {k: final[v] for k, v in renamed.items()}


def _sketched(
    session: Session, given: Compiled, classes: int, sizes: tuple[int, int]
) -> Trained[Table]:
    data, vocabulary = session.data, session.data.vocabulary
    sample = data.forms.train.take(_sample(session))
    trees = consensus_trees(session, given, sample)
    if not trees.size:
        raise InputError("the grammar parses none of the sentences; give those that it learnt from")
    if trees.size < sample.size:
        warn(f"{sample.size - trees.size} sentence(s) have no parse, and add only their words")
    lexicon = SketchLexicon(session, given, classes)
    trees = trees._replace(tokens=lexicon.plain[trees.tokens])
    labeller = Labeller(trees, len(data.forms.spellings), session.workers)
    labels = _fitted(session, labeller, lexicon, lexicon.first[trees.tokens], sizes)
    alone = labeller.alone(labels)
    masses, weights = lexicon.finished(labeller.tally(labels))
    table = sketch_table(labels, alone, masses, lexicon.is_word[: len(vocabulary)], vocabulary)
    finite = replace(table, rules=given_that_it_ends(table.rules)[0])
    table, renamed = _named(finite, data.tags)
    names = [renamed.get(str(len(labels.detours) + number), "") for number in range(classes)]
    spelling = lexicon.speller.spelling(weights, names, masses[vocabulary.unknown])
    return Trained(table, spelling=spelling.of_classes(table.names))


def sketch(
    grammar: PCFG,
    sentences: Iterable[Sentence],
    *,
    categories: int = CATEGORIES,
    classes: int = CLASSES,
    max_rules: int = RULES,
    random_state: RandomState = 0,
    n_jobs: int = -1,
    progress: bool = False,
) -> InducedPCFG:
    """Label the grammar's consensus trees anew, and read a small grammar off them.

    It has at most ``categories`` kinds of phrase, the sentence among them, ``classes`` of words,
    and ``max_rules`` rules with two children. Every sentence keeps a parse, through ``BACKOFF``.
    A grammar taught by trees keeps their labels, and its ``max_rules`` commonest flat rules.

    >>> grammar = PCFG.fromstring("S -> NP 'naps' [1]\\nNP -> 'the' 'dog' [1]")
    >>> small = sketch(grammar, [tokens := ["the", "dog", "naps"]] * 40, categories=2)
    >>> print(small.parser().parse_one(tokens))
    (S (the-dog (the the) (dog dog)) (naps naps))
    """
    given, seed = compiled_of(grammar), seed_of(random_state)
    check_jobs(n_jobs)
    if given.record.labels and not has_students(given):
        raise InputError("the grammar is a sketch already; sketch the taught one that it came from")
    if has_students(given) and (categories, classes) != (CATEGORIES, CLASSES):
        raise InputError(
            "the sketch of a taught grammar keeps your own labels; drop categories (--categories) "
            "and classes (--classes)"
        )
    options = {
        "categories": whole_number("categories (--categories)", categories, 2, MOST_CATEGORIES),
        "classes": whole_number("classes (--classes)", classes, 2, MOST_CLASSES),
        "max_rules": whole_number(
            "max_rules (--max-rules), with a rule for each category,",
            max_rules,
            1 if has_students(given) else categories,
        ),
    }
    preprocessing = preprocessing_of(sentences, given.record.preprocessing)
    train = collect(sentences, "sentence", given.max_length, brackets=False)
    given.many(tokens for tokens, _ in train)  # Warns if many tokens are unknown.
    data = Data.encode(
        _commonest_words(train, preprocessing.lower), train, train, preprocessing.tags
    )
    with Workers(n_jobs) as workers, one_blas_thread():
        session = Session(data, seed, workers, Checkpoint(), progress)
        if has_students(given):
            train = [train[number] for number in _sample(session)]
            words = _commonest_words(train, preprocessing.lower)
            data = Data.encode(words, train, train, preprocessing.tags)
            small = flat_sketch(replace(session, data=data), as_induced(grammar), int(max_rules))
        else:
            small = _sketched(session, given, int(classes), (int(categories), int(max_rules)))
    record = small.record(
        "sketch", options | {"random_state": seed}, data, preprocessing, given.max_length
    )
    return grammar_of(small.model.checked().ordered(), record)


def sketch_of_every_parse(
    taught: InducedPCFG, sentences: list[list[str]], progress: bool
) -> InducedPCFG:
    """As ``sketch`` for a taught grammar, but its figures are those of all the sentences."""
    given, text = compiled_of(taught), collect(sentences, "sentence", taught.max_length, False)
    preprocessing = given.record.preprocessing
    data = Data.encode(_commonest_words(text, preprocessing.lower), text, text, preprocessing.tags)
    with Workers(taught.n_jobs) as workers, one_blas_thread():
        small = flat_sketch(Session(data, 0, workers, Checkpoint(), progress), taught, RULES)
    record = small.record("sketch", {}, data, preprocessing, given.max_length)
    return grammar_of(small.model.checked().ordered(), record)
