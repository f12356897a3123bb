"""Self-training (Yarowsky 1995; McClosky, Charniak and Johnson 2006) with a few gold trees.

A teacher learns from the gold trees, and parses the raw text into silver trees. A student is then
fitted to both, which distils the teacher's classifiers into a PCFG (compare Hinton, Vinyals and
Dean 2015; Petrov et al. 2010). This module trains the teacher and chooses its trees; ``student/``
fits the student.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from sklearn.cluster import MiniBatchKMeans

from nltk_bgi._types import Array
from nltk_bgi.fitting.session import Session
from nltk_bgi.grammar.engines.compiled import Compiled
from nltk_bgi.labelling.analyses import BARE, Analysis
from nltk_bgi.labelling.annotation_vectors import annotation_vectors
from nltk_bgi.labelling.silver_trees import SilverTrees, Tag
from nltk_bgi.labelling.span_posteriors import span_posteriors
from nltk_bgi.labelling.teaching.teacher.base import Teacher
from nltk_bgi.labelling.teaching.teacher.constituency import ConstituencyTeacher
from nltk_bgi.labelling.teaching.teacher.dependencies import DependencyTeacher
from nltk_bgi.labelling.teaching.teacher.heads import (
    are_like_dependencies,
    guessed_heads,
    have_head_words,
)

# Caps on time and memory, which grow with the square of a sentence's length. The raw text beyond
# them adds only its words.
_MOST_SILVER_TOKENS, _LONGEST_SILVER_SENTENCE = 200_000, 60
_MOST_GOLD_TOKENS = 40_000  # Of a large treebank, the teacher needs only the first trees.
# Under a time budget: roughly how fast two cores teach, and the least text worth teaching with.
_TOKENS_A_SECOND, _FEWEST_SILVER_TOKENS = 2000, 3000
_MOST_BARE_CLASSES, _WORDS_IN_A_CLASS = 24, 5  # About the size of a tag set, if words allow it.


class TeachingPlan(NamedTuple):
    """Numbers of training sentences, of which the first have the gold trees."""

    untouched_gold: Array  # Whose trees go straight to the student.
    teachers_gold: Array  # Whose trees the teacher learns from, and completes.
    raw: Array  # Which the teacher parses.


def _raw_sample(session: Session, n_gold: int) -> Array:
    lengths = session.data.train.lengths
    shuffled = n_gold + session.generator("sample").permutation(len(lengths) - n_gold)
    short = shuffled[lengths[shuffled] <= max(_LONGEST_SILVER_SENTENCE, np.median(lengths))]
    affordable = session.clock.seconds_left * _TOKENS_A_SECOND
    most_tokens = np.clip(affordable, _FEWEST_SILVER_TOKENS, _MOST_SILVER_TOKENS)
    return short[np.cumsum(lengths[short]) <= most_tokens]


def plan_teaching(session: Session, gold: Sequence[Analysis]) -> TeachingPlan:
    raw = _raw_sample(session, len(gold))
    for_teacher = np.array([not tree.is_complete for tree in gold])
    if len(raw) or for_teacher.any():
        for_teacher |= session.data.train.ptr[: len(gold)] < _MOST_GOLD_TOKENS
    return TeachingPlan(np.flatnonzero(~for_teacher), np.flatnonzero(for_teacher), raw)


def fit_teacher(
    session: Session, base: Compiled, gold: Sequence[Analysis], plan: TeachingPlan
) -> Teacher | None:
    """None if there is no raw text, and the gold trees lack nothing."""
    if not len(plan.teachers_gold):
        return None
    sentences, signatures = np.r_[plan.teachers_gold, plan.raw], session.data.signatures
    text = span_posteriors(session, base, session.data.forms.train.take(sentences))
    annotation = annotation_vectors(text, signatures, sentences) if signatures else None
    teacher = (DependencyTeacher if gold[0].heads else ConstituencyTeacher)(
        session, text, annotation
    )
    return teacher.fit(dict(enumerate(gold[number] for number in plan.teachers_gold)))


def _with_bare_classes(session: Session, teacher: Teacher, trees: list[Analysis]) -> list[Tag]:
    """All the tags, with a k-means cluster for each bare word. Bare punctuation is class 0."""
    text, tags = teacher.text, np.array([tag for tree in trees for tag in tree.tags], object)
    bare_words = np.flatnonzero((tags == BARE) & text.is_word)
    tags[tags == BARE] = 0
    if len(bare_words):
        n_types = len(set(text.forms.tokens[bare_words]))
        n_classes = min(_MOST_BARE_CLASSES, int(np.ceil(n_types / _WORDS_IN_A_CLASS)))
        k_means = MiniBatchKMeans(n_classes, n_init=3, random_state=session.seed_for("bare"))
        tags[bare_words] = (k_means.fit_predict(teacher.vectors.word[bare_words]) + 1).tolist()
    return tags.tolist()


def silver_trees(
    session: Session, teacher: Teacher | None, gold: Sequence[Analysis], plan: TeachingPlan
) -> SilverTrees:
    """The gold trees with their placeholders filled in, and the teacher's of the raw text."""
    trees = [gold[number] for number in plan.untouched_gold]
    tags: list[Tag] = [tag for tree in trees for tag in tree.tags if tag]
    if teacher is not None:
        raw = len(plan.teachers_gold) + np.arange(len(plan.raw))  # As the teacher numbers them.
        drawn = [*teacher.completed_trees(), *teacher.predict(raw)]
        trees += drawn
        tags += _with_bare_classes(session, teacher, drawn)
    heads = [head for tree in trees for head in tree.heads if head is not None]
    # Other trees are binarised better from either end than from a guessed head.
    show_heads = session.data.signatures and have_head_words(gold) and are_like_dependencies(gold)
    if not heads and show_heads:
        heads = [head for of_tree in guessed_heads(trees) for head in of_tree]
    relations = [relation for tree in trees for relation in tree.relations if relation]
    phrases = [tree.phrases for tree in trees]
    return SilverTrees(np.concatenate(plan), len(gold), phrases, tags, heads, relations)
