"""``GreedyTrainer``: the greedy search of Chen (1995), which is in ``search``."""

from dataclasses import dataclass

from nltk_bgi.fitting.session import Session
from nltk_bgi.fitting.trained import Trained
from nltk_bgi.grammar.rules.table import Table
from nltk_bgi.post_pass.first_pass import run_first_pass
from nltk_bgi.trainers.base import Trainer


@dataclass(kw_only=True, eq=False)
class GreedyTrainer(Trainer):
    """The paper's first pass alone: a greedy search on p(O|G) 2^-l(G).

    That is the likelihood of the sentences O, times a prior that favours a grammar G with a short
    description length l(G).

    >>> sentences = [["the", noun, verb] for noun in ("dog", "cat") for verb in ("naps", "runs")]
    >>> grammar = GreedyTrainer().train(sentences * 10)
    >>> grammar.logprob(["the", "cat", "runs"]) > grammar.logprob(["runs", "cat", "the"])
    True
    """

    _method = "greedy"
    _takes_brackets = _needs_heldout = _fast = False

    def _fit(self, session: Session) -> Trained[Table]:
        return run_first_pass(session)
