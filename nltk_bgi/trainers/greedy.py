"""``GreedyTrainer``: the greedy search of Chen (1995), which is in ``search``."""

from dataclasses import dataclass, replace

from nltk_bgi._errors import InputError, above_zero, whole_number
from nltk_bgi.fitting.session import Session
from nltk_bgi.fitting.trained import Trained
from nltk_bgi.grammar.rules.table import Table
from nltk_bgi.grammar.search_view import why_no_move
from nltk_bgi.post_pass.first_pass import run_first_pass
from nltk_bgi.search.hypothesis import EPSILON
from nltk_bgi.search.journal import Journal, Names
from nltk_bgi.trainers.base import Trainer


@dataclass(kw_only=True, eq=False)
class GreedyTrainer(Trainer):
    """The paper's first pass alone: a greedy search on p(O|G) 2^-l(G).

    That is the likelihood of the sentences O, times a prior that favours a grammar G with a short
    description length l(G). The grammar's ``moves`` and ``history`` show the search at work, and so
    does the grammar itself in a notebook. It keeps the sentence that led to each move.

    :param epsilon: The probability of ``S -> X`` during the search, as in the paper. Near 1, each
        further symbol in a sentence is costly, and so more phrases pay.
    :param size_weight: What l(G) is multiplied by: a smaller one lets more moves pay.
    :param trace: With 1, print each move as it is made. With 2, print the candidates that are
        turned down too.

    >>> sentences = [["the", noun, verb] for noun in ("dog", "cat") for verb in ("naps", "runs")]
    >>> grammar = GreedyTrainer().train(sentences * 10)
    >>> grammar.logprob(["the", "cat", "runs"]) > grammar.logprob(["runs", "cat", "the"])
    True
    """

    epsilon: float = EPSILON
    size_weight: float = 1.0
    trace: int = 0

    _method = "greedy"
    _takes_brackets = _needs_heldout = _fast = False

    def _check(self) -> None:
        super()._check()
        above_zero("size_weight", self.size_weight)
        whole_number("trace", int(self.trace) if isinstance(self.trace, bool) else self.trace, 0)
        above_zero("epsilon", self.epsilon)
        if self.epsilon >= 1:
            raise InputError(f"epsilon is {self.epsilon}, but is a probability; give one under 1")

    def _fit(self, session: Session) -> Trained[Table]:
        journal = Journal(Names(session.data.vocabulary.tokens), self.trace)
        trained = run_first_pass(
            session, self.epsilon, size_weight=self.size_weight, observer=journal
        )
        if not journal.moves:
            trained = trained.with_choices(nearest_miss=journal.nearest_miss)
            if self.trace:
                print(why_no_move(journal.nearest_miss))
        return replace(trained, moves=journal.moves, history=journal.history)
