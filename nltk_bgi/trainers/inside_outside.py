"""``InsideOutsideTrainer``: Lari and Young's baseline, or re-estimation of a given grammar."""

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
from nltk_bgi.grammar.compiled import Compiled
from nltk_bgi.grammar.pcfg import as_induced, compiled_of
from nltk_bgi.grammar.table import Table
from nltk_bgi.post_pass import dense
from nltk_bgi.trainers.base import Trainer

_PSEUDO = 0.01  # For each symbol, shared as the given grammar has it: no rule becomes impossible.


def require_parses(session: Session, model: RuleModel) -> None:
    data, engine = session.data, model.engine([model.table.rules.prob])
    words = [*data.vocabulary.tokens, "?"]
    for name, part in ("sentence", data.train), ("held-out sentence", data.heldout):
        failed = np.flatnonzero(session.workers.run(engine, part, count=False)[0] == -np.inf)
        if len(failed):
            text = " ".join(words[token] for token in part.take(failed[:1]).tokens)
            within = " that keeps to its brackets" if len(part.brackets) else ""
            raise InputError(
                f"{name} {failed[0] + 1}, {shorten(text)}, has no parse{within} under the given "
                f"grammar ({len(failed)} in all); add rules for them, or leave them out"
            )


def own_vocabulary(grammar: Compiled, sentences: list[Bracketed]) -> Vocabulary:
    """The grammar's terminals, which must cover the sentences or include ``<UNK>``."""
    vocabulary = grammar.vocabulary
    if vocabulary.unknown == len(vocabulary):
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
        given = self._given()
        return (
            own_vocabulary(given, sentences + heldout)
            if given
            else super()._vocabulary(sentences, heldout)
        )

    def _fit(self, session: Session) -> Trained[Table]:
        if not (given := self._given()):
            return dense.train_dense(session, [None], self.nonterminals, self.restarts)[0]
        table, runner = given.table, Runner(session)
        model = RuleModel(table, _PSEUDO * table.rules.prob)
        require_parses(session, model)
        schedule = Schedule(full_batch=200, tolerance=1e-6, converge=not session.data.has_heldout)
        fit = runner.fit(session.run("re-estimation", model, [table.rules.prob], schedule))
        table = replace(table, rules=replace(table.rules, prob=fit.params[0]))
        return Trained(table, history=runner.history, labels=given.record.labels)
