"""``PostPassTrainer`` and ``BayesianTrainer``: the first pass's symbols under a latent grammar."""

import math
from dataclasses import KW_ONLY, dataclass, replace

from nltk import PCFG

from nltk_bgi._errors import InputError, above_zero, one_of, size_or_auto, whole_number
from nltk_bgi.fitting.clock import Clock
from nltk_bgi.fitting.session import Session
from nltk_bgi.fitting.trained import Trained
from nltk_bgi.grammar.compiled import Compiled
from nltk_bgi.grammar.pcfg import as_induced, compiled_of
from nltk_bgi.grammar.table import Table
from nltk_bgi.guides.side import LEANS, side_of
from nltk_bgi.post_pass import dense
from nltk_bgi.post_pass.first_pass import phrases_of, run_first_pass
from nltk_bgi.post_pass.growth import train_factored
from nltk_bgi.post_pass.selection import check_cap
from nltk_bgi.post_pass.stage_plan import MOST_CLASSES, MOST_SYMBOLS, Options
from nltk_bgi.search.hypothesis import EPSILON
from nltk_bgi.trainers.base import Trainer
from nltk_bgi.trainers.greedy import GreedyTrainer

# Near one, epsilon makes each symbol under X dear, so the search keeps far more phrases. Ten
# latent symbols need those on natural text, and held-out data chooses.
_DENSE_EPSILONS = [EPSILON, 0.99]


@dataclass(kw_only=True, eq=False)
class BayesianTrainer(Trainer):
    """The greedy pass, then a post-pass: ``"factored"`` and pruned, or the paper's ``"dense"``.

    >>> sentences = [["the", noun, verb] for noun in ("dog", "cat") for verb in ("naps", "runs")]
    >>> grammar = BayesianTrainer(nonterminals=4, restarts=1).train(sentences * 10)
    >>> grammar.logprob(["the", "cat", "runs"]) > grammar.logprob(["runs", "cat", "the"])
    True
    """

    post_pass: str = "factored"
    nonterminals: int | str = "auto"
    restarts: int | None = None
    max_rules: int | None = None
    classes: int | str = "auto"
    guides: bool = True
    time_budget: float | None = None
    lean: str = "auto"

    def _check(self) -> None:
        super()._check()
        is_dense = one_of("post_pass", self.post_pass, ("factored", "dense")) == "dense"
        size_or_auto(
            "nonterminals (-n)", self.nonterminals, dense.MOST_SYMBOLS if is_dense else MOST_SYMBOLS
        )
        if self.restarts is not None:
            whole_number("restarts", self.restarts)
        if self.max_rules is not None:
            whole_number("max_rules (--max-rules)", self.max_rules)
            if is_dense:
                raise InputError("the dense post-pass is not pruned; drop max_rules (--max-rules)")
        size_or_auto("classes (--classes)", self.classes, MOST_CLASSES)
        if one_of("lean (--lean)", self.lean, LEANS) != "auto" and is_dense:
            raise InputError("the dense post-pass leans to no side; drop lean (--lean)")
        if self.time_budget is not None:
            above_zero("time_budget (--time-budget)", self.time_budget)
        if is_dense and (self.classes, self.time_budget) != ("auto", None):
            raise InputError(
                "the dense post-pass has no classes and no time budget; drop classes (--classes) "
                "and time_budget (--time-budget)"
            )

    def _clock(self) -> Clock:
        return Clock(self.time_budget)

    @property
    def _method(self) -> str:
        return "paper" if self.post_pass == "dense" else "bayesian"

    def _first_passes(self, session: Session) -> list[Trained[Table]]:
        if given := self._given():
            return [Trained(given.table, moves=given.record.moves)]
        return [run_first_pass(session, epsilon, math.inf) for epsilon in _DENSE_EPSILONS]

    def _fit(self, session: Session) -> Trained[Table]:
        check_cap(self.max_rules, session.data)
        tokens = session.data.vocabulary.tokens
        if self.post_pass == "dense":
            passes = self._first_passes(session)
            choices = [phrases_of(one.model, tokens) for one in passes]
            trained, choice = dense.train_dense(session, choices, self.nonterminals, self.restarts)
            if len(passes) > 1:
                trained = trained.with_choices(search_epsilon=_DENSE_EPSILONS[choice])
            return replace(trained, moves=passes[choice].moves)

        guided = bool(self.guides) and not self.brackets
        side = side_of(session.data, self.lean)
        options = Options(
            self.nonterminals, self.classes, self.restarts, self.max_rules, guided, side
        )
        return fit_factored(session, options, self._given())


def fit_factored(
    session: Session, options: Options, first_pass: Compiled | None = None
) -> Trained[Table]:
    def greedy_grammar(most_tokens: int) -> Trained[Table]:
        if first_pass:
            return Trained(first_pass.table, moves=first_pass.record.moves)
        return run_first_pass(session, EPSILON, most_tokens)

    return train_factored(session, greedy_grammar, options)


@dataclass(eq=False)
class PostPassTrainer(BayesianTrainer):
    """The post-pass alone, over the symbols of a grammar that ``GreedyTrainer`` made.

    >>> sentences = [["the", noun, verb] for noun in ("dog", "cat") for verb in ("naps", "runs")]
    >>> first = GreedyTrainer().train(sentences * 10)
    >>> grammar = PostPassTrainer(first, nonterminals=4, restarts=1).train(sentences * 10)
    >>> grammar.logprob(["the", "cat", "runs"]) > grammar.logprob(["runs", "cat", "the"])
    True
    """

    first_pass: PCFG
    _: KW_ONLY

    def _check(self) -> None:
        super()._check()
        if isinstance(self.first_pass, GreedyTrainer):
            raise InputError(
                "first_pass is a trainer; give its grammar, first_pass.train(sentences)"
            )
        self.first_pass = as_induced(self.first_pass)

    def _given(self) -> Compiled:
        return compiled_of(self.first_pass)
