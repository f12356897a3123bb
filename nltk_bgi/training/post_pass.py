"""``PostPassTrainer`` and ``BayesianTrainer``: the first pass's symbols under a latent grammar."""

from dataclasses import KW_ONLY, dataclass

from nltk import PCFG

from nltk_bgi._errors import InputError, one_of, size_or_auto, whole_number
from nltk_bgi.grammar.pcfg import InducedPCFG, as_induced
from nltk_bgi.grammar.table import Table
from nltk_bgi.training import dense, factored
from nltk_bgi.training.first_pass import GreedyTrainer, phrases_of, run_first_pass
from nltk_bgi.training.selection import check_cap, select_pruned
from nltk_bgi.training.session import Session
from nltk_bgi.training.trainer import Trainer


@dataclass(kw_only=True, eq=False)
class BayesianTrainer(Trainer):
    """The greedy pass, then a post-pass: ``"factored"`` and pruned, or the paper's ``"dense"``."""

    post_pass: str = "factored"
    nonterminals: int | str = "auto"
    restarts: int | None = None
    max_rules: int | None = None

    def _check(self) -> None:
        super()._check()
        is_dense = one_of("post_pass", self.post_pass, ("factored", "dense")) == "dense"
        size_or_auto(
            "nonterminals (-n)", self.nonterminals, (dense if is_dense else factored).MOST_SYMBOLS
        )
        if self.restarts is not None:
            whole_number("restarts", self.restarts)
        if self.max_rules is not None:
            whole_number("max_rules (--max-rules)", self.max_rules)
            if is_dense:
                raise InputError("the dense post-pass is not pruned; drop max_rules (--max-rules)")

    @property
    def _method(self) -> str:
        return "paper" if self.post_pass == "dense" else "bayesian"

    def _fit(self, session: Session) -> Table:
        check_cap(self.max_rules, session.data)
        if given := self._given():
            first_pass, session.moves = given._table, given.moves
        else:
            first_pass = run_first_pass(session)
        phrases = phrases_of(first_pass, session.data.vocabulary.tokens)
        if self.post_pass == "dense":
            return dense.train_dense(session, phrases, self.nonterminals, self.restarts)
        grown = list(factored.grow(session, phrases, self.nonterminals, self.restarts))
        return select_pruned(
            session, grown if self.nonterminals == "auto" else grown[-1:], self.max_rules
        )


@dataclass(eq=False)
class PostPassTrainer(BayesianTrainer):
    """The post-pass alone, over the symbols of a grammar that ``GreedyTrainer`` made."""

    first_pass: PCFG
    _: KW_ONLY

    def _check(self) -> None:
        super()._check()
        if isinstance(self.first_pass, GreedyTrainer):
            raise InputError(
                "first_pass is a trainer; give its grammar, first_pass.train(sentences)"
            )
        self.first_pass = as_induced(self.first_pass)

    def _given(self) -> InducedPCFG:
        return as_induced(self.first_pass)
