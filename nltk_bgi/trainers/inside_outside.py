"""``InsideOutsideTrainer``: Lari and Young's (1990) baseline, or re-estimation of a grammar."""

from dataclasses import dataclass, replace

import numpy as np
from nltk import PCFG

from nltk_bgi._errors import InputError, shorten, size_or_auto, whole_number
from nltk_bgi.corpus.vocabulary import Vocabulary
from nltk_bgi.fitting.data import Bracketed
from nltk_bgi.fitting.models import RuleModel
from nltk_bgi.fitting.runner import Runner
from nltk_bgi.fitting.session import Session
from nltk_bgi.fitting.stepwise_em import Schedule
from nltk_bgi.fitting.trained import Trained
from nltk_bgi.grammar.engines.compiled import Compiled
from nltk_bgi.grammar.pcfg import as_induced, compiled_of
from nltk_bgi.grammar.rules.table import Table
from nltk_bgi.post_pass import dense
from nltk_bgi.trainers.base import Trainer

# For each symbol, shared out as the given grammar has it, so that no rule becomes impossible.
_PSEUDO_COUNT = 0.01
# Plain EM, which never lowers the objective, until it has all but stopped.
_SCHEDULE = Schedule(full_batch=200, tolerance=1e-6)


def _require_parses(session: Session, model: RuleModel) -> None:
    data, engine = session.data, model.engine([model.table.rules.prob])
    words = [*data.vocabulary.tokens, "?"]
    for name, part in ("sentence", data.train), ("held-out sentence", data.heldout):
        logprobs = session.workers.run(engine, part, count=False)[0]
        failed = np.flatnonzero(logprobs == -np.inf)
        if len(failed):
            text = " ".join(words[token] for token in part.take(failed[:1]).tokens)
            within = " that keeps to its brackets" if len(part.brackets) else ""
            raise InputError(
                f"{name} {failed[0] + 1}, {shorten(text)}, has no parse{within} under the given "
                f"grammar ({len(failed)} in all); add rules for them, or leave them out"
            )


def _vocabulary_of(grammar: Compiled, sentences: list[Bracketed]) -> Vocabulary:
    """The grammar's terminals, which must cover the sentences or include ``<UNK>``."""
    vocabulary = grammar.vocabulary
    lacks_unknown = vocabulary.unknown == len(vocabulary)
    if lacks_unknown:
        for tokens, _ in sentences:
            if vocabulary.unknown in (numbers := vocabulary.encode(tokens)):
                word = tokens[numbers.index(vocabulary.unknown)]
                raise InputError(
                    f"the given grammar has no rule for {word!r}, in "
                    f"{shorten(' '.join(tokens))}; add one for it, or for '<UNK>'"
                )
    return vocabulary


@dataclass(kw_only=True, eq=False)
class InsideOutsideTrainer(Trainer):
    """Inside-Outside from random starts; or with ``initial``, from that grammar and its rules.

    >>> initial = PCFG.fromstring("S -> 'a' [0.5] | 'b' [0.5]")
    >>> sentences = [["a"], ["a"], ["a"], ["b"]] * 25
    >>> grammar = InsideOutsideTrainer(initial=initial).train(sentences)
    >>> round(2 ** grammar.logprob(["a"]), 2)
    0.75

    :param nonterminals: The number of symbols, up to 40. With ``"auto"``, held-out data chooses
        from 3 to 10.
    :param restarts: How many random starts to try. None is 10, or 4 on a large corpus.
    :param initial: A grammar whose probabilities are re-estimated; no rule is added. Every
        sentence must have a parse under it. It takes the place of ``nonterminals``, ``restarts``
        and ``min_count``. Training runs to convergence, or stops early by ``heldout`` if given.
    """

    nonterminals: int | str = "auto"
    restarts: int | None = None
    initial: PCFG | None = None

    _method = "inside-outside"

    def _check(self) -> None:
        super()._check()
        size_or_auto("nonterminals (-n)", self.nonterminals, dense.MOST_SYMBOLS)
        if self.restarts is not None:
            whole_number("restarts", self.restarts)
        if self.initial is not None:
            self.initial = as_induced(self.initial)
            if (self.nonterminals, self.restarts, self.min_count) != ("auto", None, 1):
                raise InputError(
                    "the initial grammar sets the symbols, the words and the start; drop "
                    "nonterminals (-n), restarts and min_count"
                )

    def _given(self) -> Compiled | None:
        return None if self.initial is None else compiled_of(self.initial)

    @property
    def _needs_heldout(self) -> bool:
        return self.initial is None

    @property
    def _fast(self) -> bool:
        return self.initial is None

    def _vocabulary(self, sentences: list[Bracketed], heldout: list[Bracketed]) -> Vocabulary:
        if given := self._given():
            return _vocabulary_of(given, sentences + heldout)
        return super()._vocabulary(sentences, heldout)

    def _fit(self, session: Session) -> Trained[Table]:
        given = self._given()
        if given is None:
            trained, _ = dense.train_dense(session, [None], self.nonterminals, self.restarts)
            return trained
        table, runner = given.table, Runner(session)
        model = RuleModel(table, _PSEUDO_COUNT * table.rules.prob)
        _require_parses(session, model)
        schedule = _SCHEDULE._replace(converge=not session.data.has_heldout)
        state = runner.fit(session.run("re-estimation", model, [table.rules.prob], schedule))
        table = replace(table, rules=replace(table.rules, prob=state.params[0]))
        return Trained(table, history=runner.history, labels=given.record.labels)
