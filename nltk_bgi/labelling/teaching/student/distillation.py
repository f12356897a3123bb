"""Distillation: fitting the students to the gold and silver trees, and making a grammar of them."""

from collections import Counter
from itertools import compress, islice

import numpy as np
from sklearn.preprocessing import normalize

from nltk_bgi._types import Array
from nltk_bgi.fitting.data import Data
from nltk_bgi.fitting.session import Session
from nltk_bgi.fitting.trained import Trained
from nltk_bgi.grammar.engines.compiled import Compiled
from nltk_bgi.grammar.rules.table import Table
from nltk_bgi.grammar.rules.trust import Trust
from nltk_bgi.kernels.rules import ranges
from nltk_bgi.labelling.flat_rules import FlatRuleCounts
from nltk_bgi.labelling.silver_trees import SilverTrees, tag_name
from nltk_bgi.labelling.teaching.student.binarisation import binarised
from nltk_bgi.labelling.teaching.student.latent_em import LatentEM, Student
from nltk_bgi.labelling.teaching.student.lexical_prior import LexicalPrior
from nltk_bgi.labelling.teaching.student.rule_table import student_table
from nltk_bgi.labelling.teaching.student.word_types import WordTypes, word_types
from nltk_bgi.lexicon.annotation_evidence import AnnotationEvidence, AnnotationRegression
from nltk_bgi.lexicon.class_counts import Lexicon, Uses
from nltk_bgi.lexicon.spelling_regression import Speller

_N_STUDENTS = 2  # One binarises from the right and one from the left, so that they err differently.
_EPOCHS = (16, 40)  # If no tree is gold, and if all are. More would learn the teacher's errors.
_GOLD_WEIGHT = 3  # Times that a gold tree counts, where silver ones outnumber them.
_FEWEST_HAPAXES = 10  # With fewer words seen once, a tag's other words say how it takes new ones.
_LISTED_RULES = 1000  # For `show`. Each quotes the text, and rarer ones are mostly seen once.


def _fit_students(
    session: Session, trees: SilverTrees, types: WordTypes, prior: LexicalPrior
) -> list[Student]:
    sentences = types.train.take(trees.sentences)
    gold_copies = _GOLD_WEIGHT - 1 if 2 * trees.n_gold < sentences.size else 0
    examples = np.r_[np.tile(np.arange(trees.n_gold), gold_copies), np.arange(sentences.size)]
    phrases, lengths = [trees.phrases[number] for number in examples], sentences.lengths[examples]
    tokens = ranges(sentences.ptr[examples], lengths)
    tags = [trees.tags[token] for token in tokens.tolist()]
    heads = [trees.heads[token] for token in tokens.tolist()] if trees.heads else []
    epochs = round(np.interp(trees.n_gold / sentences.size, (0, 1), _EPOCHS))

    def fit(number: int) -> Student:
        name = f"student {number}"
        binary_trees = binarised(phrases, lengths, tags, heads, from_left=bool(number % 2))
        if saved := Student.load(session.checkpoint, name, binary_trees.categories):
            return saved
        em = LatentEM(binary_trees, sentences.tokens[tokens], prior)
        student = em.fit(session.generator(name), epochs, bar.update)
        student.save(session.checkpoint, name)
        return student

    with session.bar("students", "epochs") as bar:
        bar.total = _N_STUDENTS * epochs
        return [*session.workers.map(fit, range(_N_STUDENTS))]


def _lexicon(
    data: Data, student: Student, types: WordTypes, prior: LexicalPrior, speller: Speller
) -> tuple[Array, Array]:
    """The counts [terminal, tag symbol] over the whole text, and the weights of their spelling.

    A word's occurrences that have no tree are shared out by its prior.
    """
    counts_in_trees = types.by_form(student.words)
    symbol_given_word = normalize(counts_in_trees, "l1")
    in_trees = symbol_given_word * np.minimum(counts_in_trees.sum(1), data.form_counts)[:, None]
    by_prior = prior.given(student.words)[: len(in_trees)].astype(np.float32)  # As plain words.
    in_text = in_trees + by_prior * np.maximum(data.form_counts - in_trees.sum(1), 0)[:, None]
    uses = Uses(np.array([0, in_text.size]), np.arange(in_text.size), in_text.ravel())
    lexicon = Lexicon(by_prior, data.form_counts, len(data.vocabulary), data.vocabulary.unknown)
    counts, word_types = lexicon.masses(uses), symbol_given_word.sum(0)
    missing_hapaxes = max(_FEWEST_HAPAXES - np.count_nonzero(data.form_counts == 1), 0)
    counts[data.vocabulary.unknown] += missing_hapaxes * word_types / word_types.sum()
    return counts, speller.fit(lexicon.memberships(uses))


def _annotation_evidence(
    session: Session, students: list[Student], types: WordTypes, tag_symbols: list[str]
) -> AnnotationEvidence | None:
    counts, signatures = students[0].words.sum(1), session.data.signatures
    if not signatures or not any(compress(types.signatures, counts)):
        return None
    words = [session.data.forms.spellings[form] for form in types.forms.tolist()]
    regression = AnnotationRegression(words, types.signatures, counts)
    fits = session.workers.map(lambda one: regression.fit(normalize(one.words, "l1")), students)
    weights, prior = map(np.hstack, zip(*fits, strict=True))
    return regression.evidence(weights, prior, tag_symbols, signatures.has_trees_tags)


def _flat_rule_counts(data: Data, trees: SilverTrees) -> FlatRuleCounts:
    counts, tags = FlatRuleCounts(), map(tag_name, trees.tags)
    sentences = data.forms.train.take(trees.sentences).lists()
    for forms, phrases in zip(sentences, trees.phrases, strict=True):
        tokens = [data.forms.spellings[form] for form in forms]
        counts.add(tokens, islice(tags, len(tokens)), phrases)
    return counts


def fit_student(session: Session, base: Compiled, trees: SilverTrees) -> Trained[Table]:
    """A grammar in the user's labels. The base gives only its classes of words, as a prior."""
    data, unknown = session.data, session.data.vocabulary.unknown
    types = word_types(data)
    prior = LexicalPrior(base, data.forms.spellings, types)
    students = _fit_students(session, trees, types, prior)

    speller = Speller(data.forms.spellings, data.form_counts)
    lexicons = session.workers.map(lambda one: _lexicon(data, one, types, prior, speller), students)
    word_counts, spelling_weights = map(np.hstack, zip(*lexicons, strict=True))
    table, chains, starts, tag_symbols = student_table(
        students, word_counts, data.vocabulary.tokens, unknown
    )
    spelling = speller.spelling(spelling_weights, tag_symbols, word_counts[unknown].astype(float))

    flat_rules = _flat_rule_counts(data, trees)
    choices = {
        "trees": trees.n_gold,
        "drawn": len(trees.sentences) - trees.n_gold,
        "labels": [*flat_rules.uses()],
        "tags": [tag for tag, _ in Counter(trees.tags).most_common() if isinstance(tag, str)],
    }
    labels = flat_rules.labels(chains, starts, _LISTED_RULES)
    evidence = _annotation_evidence(session, students, types, tag_symbols)
    evidence = evidence and evidence.of_classes(chains)
    return Trained(
        table, choices, spelling=spelling, labels=labels, annotation=evidence, trust=Trust()
    )
