"""``TreebankTrainer``: from a few trees and raw text, a grammar in the user's own labels."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from nltk import PCFG, Tree
from nltk.parse import DependencyGraph

from nltk_bgi._errors import InputError, above_zero, one_of, warn
from nltk_bgi.corpus.preprocessing import Preprocessing
from nltk_bgi.corpus.sentences import Sentence
from nltk_bgi.fitting.clock import Clock
from nltk_bgi.fitting.data import Data
from nltk_bgi.fitting.session import Session
from nltk_bgi.fitting.trained import Trained
from nltk_bgi.grammar.engines.compiled import Compiled
from nltk_bgi.grammar.pcfg import InducedPCFG, as_induced, compiled_of, is_ngram
from nltk_bgi.grammar.rules.sampler import seed_of
from nltk_bgi.grammar.rules.table import Table
from nltk_bgi.guides.segments import word_flags
from nltk_bgi.guides.side import LEANS, TreeSide, side_of, side_of_trees
from nltk_bgi.labelling.silver_trees import SilverTrees
from nltk_bgi.labelling.teaching.assessing import (
    assessed_by_student,
    assessed_by_teacher,
    fit_parser,
    heldout_entropy,
    with_trust,
)
from nltk_bgi.labelling.teaching.corpus import TeachingCorpus
from nltk_bgi.labelling.teaching.estimate import Assessment
from nltk_bgi.labelling.teaching.self_training import fit_teacher, plan_teaching, silver_trees
from nltk_bgi.labelling.teaching.teacher.classifier import quiet_fitting
from nltk_bgi.post_pass.stage_plan import Options
from nltk_bgi.trainers.base import BaseTrainer, finished
from nltk_bgi.trainers.bayesian import fit_factored

_BASE_SHARE = 0.7  # Of a time budget: about what the base takes when there is none.
_CHECKED_SENTENCES = 500  # Enough to tell that a base is of another text.


@dataclass(kw_only=True, eq=False)
class TreebankTrainer(BaseTrainer):
    """A grammar that parses and tags as the given trees do, from one tree to a whole treebank.

    The method is self-training: a teacher learns from the trees and parses the raw text, and a
    latent-variable PCFG is fitted to all those trees.

    :param base: A grammar of the raw text. Without one, the default method learns it first.
    :param lean: The branching direction of a base that is learnt here: ``"left"``, ``"right"``,
        or ``"auto"`` to let the trees and the text decide.
    :param time_budget: Minutes to finish in, roughly, or None for no limit.
    :param annotations: Whether to learn from the text's tags, features and glosses too, as
        ``read_corpus(path, annotations=True)`` keeps them, or from ``(word, tag)`` pairs. The
        grammar then uses whatever annotation its input carries.

    >>> trees = [Tree.fromstring("(S (NP (D the) (N dog)) (VP (V sleeps)))")]
    >>> text = [s.split() for s in ("the cat sleeps", "a dog barks", "a cat barks")]
    >>> grammar = TreebankTrainer().train(trees, text=text)
    >>> print(grammar.parser().parse_one("a cat sleeps".split()))
    (S (NP (D a) (N cat)) (VP (V sleeps)))
    """

    base: PCFG | None = None
    lean: str = "auto"
    time_budget: float | None = None
    annotations: bool = False

    _takes_brackets = False

    def _check(self) -> None:
        super()._check()
        if one_of("lean (--lean)", self.lean, LEANS) != "auto" and self.base is not None:
            raise InputError("the base has its side already; drop lean (--lean) or base (--base)")
        if self.time_budget is not None:
            above_zero("time_budget (--time-budget)", self.time_budget)
        if self.base is not None:
            self.base = as_induced(self.base)
            if is_ngram(self.base):
                raise InputError("the base is an n-gram, with no phrases; give an induced grammar")

    @property
    def _method(self) -> str:
        return "treebank"

    def train(
        self,
        trees: Iterable[Tree] | Iterable[DependencyGraph],
        heldout: Iterable[Sentence] | None = None,
        text: Iterable[Sentence] | None = None,
    ) -> InducedPCFG:
        """Learn a parser and a tagger in the trees' labels.

        :param trees: The user's own trees, as ``nltk.Tree`` objects. Or
            ``nltk.parse.DependencyGraph`` objects, for a grammar with a ``dependency_parser``.
        :param heldout: Other sentences, to choose the base's size and to measure entropy on. Only
            their tokens are read.
        :param text: Sentences of the same language. Only their tokens are read, and with
            ``annotations`` their annotation; the trees are looked up there and in ``heldout``.
        """
        self._check()
        seed, clock = seed_of(self.random_state), Clock(self.time_budget)
        kept_base = None if self.base is None else compiled_of(self.base)
        corpus = TeachingCorpus.checked(
            trees, text, heldout, kept_base, self.max_length, bool(self.annotations)
        )
        base_or_text = kept_base or corpus.for_base(self.min_count, seed)
        inputs = corpus.gold, _digest(base_or_text)

        data = corpus.for_student(self.min_count)
        with quiet_fitting(), self._session(data, seed, clock, inputs) as session:
            base = self._base(session, base_or_text)
            silver, assessment = (
                SilverTrees.load(session.checkpoint),
                Assessment.load(session.checkpoint),
            )
            if silver is None:
                plan = plan_teaching(session, corpus.gold)
                teacher = fit_teacher(session, base, corpus.gold, plan)
                silver = silver_trees(session, teacher, corpus.gold, plan)
                assessment = assessed_by_teacher(session, teacher, corpus.gold, plan)
                silver.save(session.checkpoint)
                del teacher  # Its features are the largest thing in memory.
            student = fit_parser(session, base, silver, corpus)
            assessment = assessment or assessed_by_student(session, base, silver, corpus)
            student = with_trust(session, student, assessment, corpus)
            student = self._with_record_of_base(session, student, base)
        return self._grammar(session, student, corpus.preprocessing)

    def _base(self, session: Session, base_or_text: Compiled | Data) -> Compiled:
        trees_side = side_of_trees(session.data.forms.train, word_flags(session.data))
        if isinstance(base_or_text, Data):
            return self._new_base(session, base_or_text, trees_side)
        return self._kept_base(session, base_or_text, trees_side)

    def _new_base(self, session: Session, text: Data, trees_side: TreeSide | None) -> Compiled:
        side = side_of(text, self.lean, trees_side)
        clock = Clock(self.time_budget and _BASE_SHARE * self.time_budget)
        options = Options("auto", "auto", None, None, True, side)
        base = fit_factored(replace(session, data=text, clock=clock), options)
        record = base.record("bayesian", {}, text, Preprocessing(tags=text.tags), self.max_length)
        return Compiled(finished(base.model), record)

    def _kept_base(self, session: Session, kept: Compiled, trees_side: TreeSide | None) -> Compiled:
        forms, side = session.data.forms, kept.record.training.get("lean")
        base = Compiled(kept.table, replace(kept.record, max_length=self.max_length))
        sample = forms.train.first(_CHECKED_SENTENCES).lists()
        base.many([forms.spellings[form] for form in sentence] for sentence in sample)  # May warn.
        if side and trees_side and trees_side.contradicts(side):
            warn(
                f"the trees lean {trees_side.name}, but the base leans {side}; drop base (--base), "
                "so that one is learnt with the trees' side"
            )
        return base

    def _with_record_of_base(
        self, session: Session, student: Trained[Table], base: Compiled
    ) -> Trained[Table]:
        """With the base's branching direction and epochs, and the student's held-out entropy."""
        choices = {
            key: value for key, value in base.record.training.items() if key.startswith("lean")
        }
        choices |= student.choices
        if session.data.has_heldout:
            choices["heldout_entropy"] = heldout_entropy(session, student)
        history = base.record.history if self.base is None else []
        return replace(student, choices=choices, history=history)


def _digest(base_or_text: Compiled | Data) -> str:
    if isinstance(base_or_text, Data):
        return base_or_text.digest("")
    return base_or_text.table.rules.prob.tobytes().hex()
