"""The last steps of teaching: the student as a parser, its estimate, and its calibration."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from nltk_bgi.fitting.session import Session
from nltk_bgi.fitting.trained import Trained
from nltk_bgi.grammar.engines.compiled import Compiled
from nltk_bgi.grammar.parsing.taught.student_chart import student_alone
from nltk_bgi.grammar.rules.table import Table
from nltk_bgi.grammar.rules.trust import Trust, digest_of
from nltk_bgi.kernels.chart.engine import fastest_engine
from nltk_bgi.labelling.analyses import Analysis
from nltk_bgi.labelling.parses import parses_by
from nltk_bgi.labelling.silver_trees import SilverTrees
from nltk_bgi.labelling.teaching.corpus import TeachingCorpus
from nltk_bgi.labelling.teaching.cross_validation import students_trial, teachers_trial
from nltk_bgi.labelling.teaching.estimate import Assessment, assessment_of, calibration
from nltk_bgi.labelling.teaching.self_training import TeachingPlan
from nltk_bgi.labelling.teaching.student.arcs import as_grammar, with_arcs
from nltk_bgi.labelling.teaching.student.distillation import fit_student
from nltk_bgi.labelling.teaching.teacher.base import Teacher

_SAMPLE_TOKENS = 2000  # Their mean confidence is then good to about a point.
_FEWEST_HELDOUT = 30  # Sentences. With fewer, the training text is the better sample.


def fit_parser(
    session: Session, base: Compiled, trees: SilverTrees, corpus: TeachingCorpus
) -> Trained[Table]:
    """The student, with its arc scorer if these are dependency trees."""
    student = fit_student(session, base, trees)
    if trees.relations:
        return with_arcs(session, student, trees, corpus.training_sentences())
    return student


def assessed_by_teacher(
    session: Session, teacher: Teacher | None, gold: Sequence[Analysis], plan: TeachingPlan
) -> Assessment | None:
    """None unless most of the student's trees are the teacher's."""
    if teacher is None or len(plan.raw) <= len(gold):
        return None
    trial = teachers_trial(session, teacher, gold, plan.teachers_gold)
    assessment = assessment_of(gold, trial, session.generator("range"))
    assessment.save(session.checkpoint)
    return assessment


def assessed_by_student(
    session: Session, base: Compiled, trees: SilverTrees, corpus: TeachingCorpus
) -> Assessment:
    def fit(of_fold: Session, other_trees: SilverTrees) -> Compiled:
        return as_grammar(session, fit_parser(of_fold, base, other_trees, corpus))

    trial = students_trial(session, fit, trees, corpus.training_sentences())
    return assessment_of(corpus.gold, trial, session.generator("range"))


def _sample(session: Session, corpus: TeachingCorpus) -> list[list[str]]:
    """Sentences that the student has not seen, if there are enough; else some with no gold tree."""
    training, sentences = corpus.training_sentences(), corpus.heldout_sentences()
    if len(sentences) < _FEWEST_HELDOUT:
        sentences = training[len(corpus.gold) :] or training
    sample, n_tokens = [], 0
    for number in session.generator("calibration").permutation(len(sentences)).tolist():
        sample.append(sentences[number])
        if (n_tokens := n_tokens + len(sample[-1])) >= _SAMPLE_TOKENS:
            break
    return sample


def with_trust(
    session: Session, student: Trained[Table], assessment: Assessment, corpus: TeachingCorpus
) -> Trained[Table]:
    parses = parses_by(as_grammar(session, student), _sample(session, corpus), session.workers)
    digests = sorted({digest_of(tree.tokens) for tree in corpus.gold})
    trust = Trust(calibration(parses, assessment.accuracy), digests)
    if estimate := assessment.estimate:
        estimate = estimate | {
            "disagreeing": [corpus.gold_places[at] for at in estimate["disagreeing"]]
        }
    return replace(student, trust=trust).with_choices(estimate=estimate)


def heldout_entropy(session: Session, student: Trained[Table]) -> float:
    """The grammar is an even mixture of its students, which are twice as quick to score apart."""
    assert student.labels
    heldout, starts = session.data.heldout, student.labels.students
    tables = [student_alone(student.model, start) for start in starts]
    engines = session.workers.map(lambda table: fastest_engine(table.rules), tables)
    logprobs = [session.workers.run(engine, heldout, count=False)[0] for engine in [*engines]]
    return float((np.log2(len(starts)) - np.logaddexp2.reduce(logprobs)).sum() / heldout.events)
