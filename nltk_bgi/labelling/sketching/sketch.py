"""``sketch``: a small grammar that draws nearly the trees of a large one, under few labels.

It is distillation: the large grammar's consensus trees are held fixed, EM labels them
(``categories``), and the expected counts become the small grammar (``rule_table``).
"""

from collections.abc import Iterable
from dataclasses import replace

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
from nltk_bgi.grammar.rules.presentation import for_reading
from nltk_bgi.grammar.rules.sampler import RandomState, seed_of
from nltk_bgi.grammar.rules.symbol_naming import names_by_distinctive_words
from nltk_bgi.grammar.rules.table import Table
from nltk_bgi.kernels.workers import Workers, one_blas_thread
from nltk_bgi.kernels.yields import given_that_it_ends
from nltk_bgi.labelling.sketching.categories import LabelCounts, LabelEM
from nltk_bgi.labelling.sketching.consensus_forest import consensus_trees
from nltk_bgi.labelling.sketching.in_user_labels import flat_sketch
from nltk_bgi.labelling.sketching.rule_table import sketch_table
from nltk_bgi.labelling.sketching.word_classes import SketchLexicon

CATEGORIES, CLASSES, RULES = 20, 48, 400  # About as many labels as a treebank has.
MOST_CATEGORIES, MOST_CLASSES = 60, 200  # EM's table of rules is dense, and cubic in the labels.

_MOST_WORDS = 5000  # Each rule slows NLTK's own parsers. Rarer words are placed by spelling.
# These bound the time spent on parsing, which is cubic in a sentence's length.
_SAMPLE_TOKENS, _SHORT_SENTENCE = 60_000, 40
_EXTRA_CATEGORIES = 12  # EM starts with so many more, and merging mends some of its poor choices.
_LEAST_MERGE_LOSS = 0.01  # Nats for each token. Categories that differ by less are not worth two.
_INITIAL_STEPS = 12  # Of EM, for the categories to part from their random start before any merge.
# Rules are pruned by degrees, from a multiple of those wanted, so that the rest can take over.
_PRUNING_ROUNDS, _STEPS_PER_ROUND, _INITIAL_RULES_FACTOR = 8, 2, 6


def _commonest_words(sentences: list[Bracketed], lower: bool) -> Vocabulary:
    words = Vocabulary.count((tokens for tokens, _ in sentences), 1).tokens[:-1]
    return Vocabulary([*words[:_MOST_WORDS], UNKNOWN], lower)


def _sample(session: Session) -> Array:
    """The sentences whose trees are labelled: the shorter ones, and no more than are needed."""
    lengths = session.data.train.lengths
    order = session.generator("sample").permutation(len(lengths))
    short = order[lengths[order] <= max(_SHORT_SENTENCE, np.median(lengths))]
    return short[: np.searchsorted(np.cumsum(lengths[short]), _SAMPLE_TOKENS) + 1]


def _fit_labels(
    session: Session,
    em: LabelEM,
    lexicon: SketchLexicon,
    token_classes: Array,
    max_categories: int,
    max_rules: int,
) -> LabelCounts:
    """EM from ``token_classes`` [token, class]; then merge categories; then prune rules."""
    generator = session.generator("start")
    counts = LabelCounts.random(max_categories + _EXTRA_CATEGORIES, token_classes, generator)
    counts = em.run(counts, lexicon.initial_prior, _INITIAL_STEPS)

    least_loss = _LEAST_MERGE_LOSS * len(token_classes)
    while counts.n_categories > 2:
        merged, loss = counts.merged()
        if counts.n_categories <= max_categories and loss > least_loss:
            break
        n_steps = merged.n_categories % 2  # One after every other merge.
        counts = em.run(merged, lexicon.initial_prior, n_steps)

    rule_budget = max_rules - counts.n_categories  # Each category has a rule for its detour.
    factors = np.geomspace(_INITIAL_RULES_FACTOR, 1, _PRUNING_ROUNDS)
    for factor in session.bar("sketching", "rounds", factors):
        prior = lexicon.prior(em.class_counts(counts))
        counts = em.run(counts.pruned(int(factor * rule_budget)), prior, _STEPS_PER_ROUND)
    return counts.pruned(rule_budget)


def _untaught_sketch(
    session: Session, large: Compiled, max_categories: int, n_classes: int, max_rules: int
) -> Trained[Table]:
    data, vocabulary = session.data, session.data.vocabulary
    sample = data.forms.train.take(_sample(session))
    trees = consensus_trees(session, large, sample)
    if not trees.size:
        raise InputError("the grammar parses none of the sentences; give those that it learnt from")
    if trees.size < sample.size:
        warn(f"{sample.size - trees.size} sentence(s) have no parse, and add only their words")

    lexicon = SketchLexicon(session, large, n_classes)
    trees = trees._replace(tokens=lexicon.folded[trees.tokens])
    em = LabelEM(trees, len(data.forms.spellings), session.workers)
    token_classes = lexicon.initial_classes[trees.tokens]
    counts = _fit_labels(session, em, lexicon, token_classes, max_categories, max_rules)

    emissions, spelling_weights = lexicon.emissions_and_spelling(em.class_counts(counts))
    is_word = lexicon.is_word[: len(vocabulary)]
    table = sketch_table(counts, em.one_word_sentences(counts), emissions, is_word, vocabulary)
    table = for_reading(replace(table, rules=given_that_it_ends(table.rules)[0]))

    names = names_by_distinctive_words(table, data.tags)
    new_names = dict(zip(table.names, names, strict=True))
    class_symbols = range(counts.n_categories, counts.n_categories + n_classes)
    class_names = [new_names.get(str(symbol), "") for symbol in class_symbols]  # "" if unused.
    unknown_counts = emissions[vocabulary.unknown]
    spelling = lexicon.speller.spelling(spelling_weights, class_names, unknown_counts)
    return Trained(replace(table, names=names), spelling=spelling.of_classes(names))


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

    Every sentence keeps a parse, through ``BACKOFF``. A grammar taught by trees keeps their labels,
    so it takes neither ``categories`` nor ``classes``.

    :param grammar: The large grammar.
    :param sentences: Lists of tokens, usually those that the grammar learnt from.
    :param categories: The most kinds of phrase, the sentence among them: from 2 to 60.
    :param classes: The most word classes: from 2 to 200.
    :param max_rules: The most rules with two children, which is at least ``categories``. Of a
        taught grammar, how many of its commonest flat rules to keep.
    :param random_state: A seed, or a NumPy generator. With None, each call differs.
    :param n_jobs: The number of threads; -1 is one for each core.
    :param progress: Whether to show progress bars.

    >>> grammar = PCFG.fromstring("S -> NP 'naps' [1]\\nNP -> 'the' 'dog' [1]")
    >>> small = sketch(grammar, [tokens := ["the", "dog", "naps"]] * 40, categories=2)
    >>> print(small.parser().parse_one(tokens))
    (S (the-dog (the the) (dog dog)) (naps naps))
    """
    large, seed = compiled_of(grammar), seed_of(random_state)
    check_jobs(n_jobs)
    if large.record.labels and not has_students(large):
        raise InputError("the grammar is a sketch already; sketch the taught one that it came from")
    if has_students(large) and (categories, classes) != (CATEGORIES, CLASSES):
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
            1 if has_students(large) else categories,
        ),
    }
    preprocessing = preprocessing_of(sentences, large.record.preprocessing)
    train = collect(sentences, "sentence", large.max_length, brackets=False)
    large.many(tokens for tokens, _ in train)  # Warns if many tokens are unknown.
    data = Data.encode(
        _commonest_words(train, preprocessing.lower), train, train, preprocessing.tags
    )
    with Workers(n_jobs) as workers, one_blas_thread():
        session = Session(data, seed, workers, Checkpoint(), progress)
        if has_students(large):
            train = [train[number] for number in _sample(session)]
            words = _commonest_words(train, preprocessing.lower)
            data = Data.encode(words, train, train, preprocessing.tags)
            small = flat_sketch(replace(session, data=data), as_induced(grammar), int(max_rules))
        else:
            small = _untaught_sketch(session, large, int(categories), int(classes), int(max_rules))
    record = small.record(
        "sketch", options | {"random_state": seed}, data, preprocessing, large.max_length
    )
    return grammar_of(small.model.checked().ordered(), record)
