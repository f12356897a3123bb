"""The whole course: the teacher draws trees for the raw text, and students are fitted to them."""

import unicodedata
from collections import Counter
from collections.abc import Sequence
from itertools import compress, islice

import numpy as np
from scipy import sparse
from sklearn.preprocessing import normalize

from nltk_bgi._types import Array
from nltk_bgi.fitting.session import Session
from nltk_bgi.fitting.trained import Trained
from nltk_bgi.grammar.compiled import Compiled
from nltk_bgi.grammar.table import CLASS, Table
from nltk_bgi.kernels.rules import ranges
from nltk_bgi.labelling.base_classes import base_classes
from nltk_bgi.labelling.teaching.analyses import Analysis
from nltk_bgi.labelling.teaching.base_view import view_of
from nltk_bgi.labelling.teaching.binary_trees import binarised, tag_name
from nltk_bgi.labelling.teaching.flat_rules import Tally
from nltk_bgi.labelling.teaching.student import Course, Likeness, Student
from nltk_bgi.labelling.teaching.student_table import student_table
from nltk_bgi.labelling.teaching.teacher import Drawn, draw_trees
from nltk_bgi.labelling.teaching.vectors import numbered, one_hot
from nltk_bgi.lexicon.class_counts import Lexicon, Uses
from nltk_bgi.lexicon.spelling import features_of
from nltk_bgi.lexicon.spelling_regression import Speller

_STUDENTS = 2
_PASSES = (16, 40)  # If no tree is given, and if all are. More learn the teacher's errors.
_MOST_TOKENS, _LONGEST = 200_000, 60  # Of the raw text that gets trees. The rest adds its words.
_FEWEST_TOKENS, _TOKENS_A_SECOND = 3000, 2000  # Under a time budget.
_TEACHERS_TOKENS = 40_000
_FEWEST_NEW = 10  # With fewer words seen once, a tag's other words say how it takes new ones.
_GIVEN_COUNT = 3  # Times that a given tree counts, beside raw text.


def _raw_sample(session: Session, shown: int) -> Array:
    """The sentences that get trees, among those after the given ones."""
    lengths = session.data.train.lengths
    order = shown + session.generator("sample").permutation(len(lengths) - shown)
    order = order[lengths[order] <= max(_LONGEST, np.median(lengths))]
    most = np.clip(session.clock.seconds_left * _TOKENS_A_SECOND, _FEWEST_TOKENS, _MOST_TOKENS)
    return order[np.cumsum(lengths[order]) <= most]


def _likeness(base: Compiled, spellings: Sequence[str]) -> Likeness:
    lower = [unicodedata.normalize("NFD", word.lower()) for word in spellings]
    endings = [features_of(word)[1] + own[-2:] for word, own in zip(spellings, lower, strict=True)]
    classes = sparse.csr_array(base_classes(base, spellings))
    words = one_hot(numbered(lower)).multiply((classes.sum(1) < 0.5)[:, None])
    return Likeness([sparse.hstack([classes, words], "csr"), one_hot(numbered(endings))])


def _students(
    session: Session, drawn: Drawn, chosen: Array, shown: int, likeness: Likeness
) -> list[Student]:
    forms = session.data.forms.train.take(chosen)
    repeats = _GIVEN_COUNT - 1 if 2 * shown < forms.size else 0
    order = np.r_[np.tile(np.arange(shown), repeats), : forms.size]
    trees, places = [drawn.nodes[n] for n in order], ranges(forms.ptr[order], forms.lengths[order])
    tags = [drawn.tags[place] for place in places.tolist()]
    passes = round(np.interp(shown / forms.size, (0, 1), _PASSES))

    def fitted(number: int) -> Student:
        forest = binarised(trees, forms.lengths[order], tags, from_left=bool(number % 2))
        course = Course(forest, forms.tokens[places], likeness)
        return course.fit(session.generator(f"student {number}"), passes, bar.update)

    with session.bar("students", "passes") as bar:
        bar.total = _STUDENTS * passes
        return [*session.workers.map(fitted, range(_STUDENTS))]


def _lexicon(
    session: Session, student: Student, likeness: Likeness, speller: Speller
) -> tuple[Array, Array]:
    """The masses [terminal, tag symbol] over the whole text, and the spelling's weights."""
    data = session.data
    own = (
        normalize(student.words, "l1") * np.minimum(student.words.sum(1), data.form_counts)[:, None]
    )
    prior = likeness.prior(student.words).astype(np.float32)
    whole = own + prior * np.maximum(data.form_counts - own.sum(1), 0)[:, None]
    uses = Uses(np.array([0, whole.size]), np.arange(whole.size), whole.ravel())
    lexicon = Lexicon(prior, data.form_counts, len(data.vocabulary), data.vocabulary.unknown)
    masses, words = lexicon.masses(uses), normalize(student.words, "l1").sum(0)
    lacking = max(_FEWEST_NEW - np.count_nonzero(data.form_counts == 1), 0)
    masses[data.vocabulary.unknown] += lacking * words / words.sum()
    return masses, speller.fit(lexicon.memberships(uses))


def _assembled(
    session: Session, students: list[Student], likeness: Likeness, tally: Tally
) -> Trained[Table]:
    data, unknown = session.data, session.data.vocabulary.unknown
    speller = Speller(data.forms.spellings, data.form_counts)
    done = session.workers.map(lambda own: _lexicon(session, own, likeness, speller), students)
    masses, weights = map(np.hstack, zip(*done, strict=True))
    table, labels, names = student_table(students, masses, data.vocabulary.tokens, unknown, tally)
    spelling = speller.spelling(weights, names, masses[unknown].astype(float))
    return Trained(table, spelling=spelling, labels=labels)


def _drawn(
    session: Session, base: Compiled, given: Sequence[Analysis], raw: Array
) -> tuple[Array, Drawn]:
    """The sentences and their trees. Of a large treebank, the teacher needs only the first."""
    forms, count = session.data.forms, len(given)
    taught = np.array([not tree.is_complete for tree in given])
    if len(raw) or taught.any():
        taught |= forms.train.ptr[:count] < _TEACHERS_TOKENS
    ready = [*compress(given, ~taught)]
    nodes = [tree.nodes for tree in ready]
    tags: list[str | int] = [tag for tree in ready for tag in tree.tags if tag]
    if len(seen := np.r_[np.flatnonzero(taught), raw]):
        view = view_of(session, base, forms.train.take(seen), forms.spellings)
        shown = [*compress(given, taught)]
        more = draw_trees(session, view, shown, np.array(base.table.kinds) == CLASS)
        nodes, tags = nodes + more.nodes, tags + more.tags
    return np.r_[np.flatnonzero(~taught), seen], Drawn(nodes, tags)


def teach(session: Session, base: Compiled, given: Sequence[Analysis]) -> Trained[Table]:
    """The given trees are those of the first training sentences."""
    chosen, drawn = _drawn(session, base, given, _raw_sample(session, len(given)))
    spellings, sentences = session.data.forms.spellings, session.data.forms.train.take(chosen)
    likeness = _likeness(base, spellings)
    students = _students(session, drawn, chosen, len(given), likeness)
    tally, tags = Tally(), map(tag_name, drawn.tags)
    for forms, nodes in zip(sentences.lists(), drawn.nodes, strict=True):
        tally.add([spellings[form] for form in forms], islice(tags, len(forms)), nodes)
    own = [tag for tag, _ in Counter(drawn.tags).most_common() if isinstance(tag, str)]
    return _assembled(session, students, likeness, tally).with_choices(
        trees=len(given), drawn=len(chosen) - len(given), labels=[*tally.uses()], tags=own
    )
