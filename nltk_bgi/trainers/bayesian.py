"""``BayesianTrainer`` and ``PostPassTrainer``: Bayesian grammar induction (Chen 1995).

A greedy first pass finds phrases, and a post-pass trains latent symbols on top of them.
"""

from dataclasses import KW_ONLY, dataclass, replace

from nltk import PCFG

from nltk_bgi._errors import InputError, above_zero, one_of, size_or_auto, whole_number
from nltk_bgi.fitting.clock import Clock
from nltk_bgi.fitting.session import Session
from nltk_bgi.fitting.trained import Trained
from nltk_bgi.grammar.engines.compiled import Compiled
from nltk_bgi.grammar.pcfg import as_induced, compiled_of
from nltk_bgi.grammar.rules.table import Table
from nltk_bgi.guides.side import LEANS, side_of
from nltk_bgi.post_pass import dense
from nltk_bgi.post_pass.first_pass import phrases_of, run_first_pass
from nltk_bgi.post_pass.growth import train_factored
from nltk_bgi.post_pass.selection import check_cap
from nltk_bgi.post_pass.stage_plan import MOST_CLASSES, MOST_SYMBOLS, Options
from nltk_bgi.search.hypothesis import EPSILON
from nltk_bgi.trainers.base import Trainer
from nltk_bgi.trainers.greedy import GreedyTrainer

# Epsilon is the probability of `S -> X`. Near one, it makes each further symbol in a sentence
# costly, so the search keeps far more phrases. Ten latent symbols need those on natural text, and
# held-out data chooses.
_DENSE_EPSILONS = [EPSILON, 0.99]


@dataclass(kw_only=True, eq=False)
class BayesianTrainer(Trainer):
    """The greedy pass, then a post-pass: ``"factored"`` and pruned, or the paper's ``"dense"``.

    >>> sentences = [["the", noun, verb] for noun in ("dog", "cat") for verb in ("naps", "runs")]
    >>> grammar = BayesianTrainer(nonterminals=4, restarts=1).train(sentences * 10)
    >>> grammar.logprob(["the", "cat", "runs"]) > grammar.logprob(["runs", "cat", "the"])
    True

    :param post_pass: ``"factored"`` suits real text. ``"dense"`` is Chen's method as published,
        which trains every rule over a few symbols. It has no classes, guides, lean, cap on the
        rules or time budget.
    :param nonterminals: The number of latent symbols: up to 1,000, or 40 if dense. With ``"auto"``,
        held-out data chooses.
    :param restarts: How many random starts to try. None is 1 with guides and 3 without, or 10 if
        dense; on a large corpus, 1 and 4.
    :param max_rules: Prune until there are at most so many rules. It must leave one for each word
        and ``<UNK>``, and three more. With None, held-out data chooses how hard to prune.
    :param classes: The number of word classes, up to 1,000. With ``"auto"``, held-out data chooses,
        and a vocabulary of up to 300 words has none.
    :param guides: Whether cues such as punctuation say which spans are likely phrases. Without
        them likelihood alone decides, which is slower and gives worse trees.
    :param time_budget: About how many minutes to take, or None for no limit. With a budget, the
        grammar depends on the machine's speed.
    :param lean: The branching direction: ``"right"``, as in English, or ``"left"``, as where the
        verb comes last. With ``"auto"``, the brackets decide if they are used, and else the text.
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
        most_symbols = dense.MOST_SYMBOLS if is_dense else MOST_SYMBOLS
        size_or_auto("nonterminals (-n)", self.nonterminals, most_symbols)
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

    def _fit_dense(self, session: Session) -> Trained[Table]:
        if given := self._given():
            first_passes = [_as_first_pass(given)]
        else:
            first_passes = [run_first_pass(session, epsilon) for epsilon in _DENSE_EPSILONS]
        tokens = session.data.vocabulary.tokens
        phrase_sets = [phrases_of(first_pass.model, tokens) for first_pass in first_passes]
        trained, best = dense.train_dense(session, phrase_sets, self.nonterminals, self.restarts)
        if not given:
            trained = trained.with_choices(search_epsilon=_DENSE_EPSILONS[best])
        return replace(trained, moves=first_passes[best].moves)

    def _fit(self, session: Session) -> Trained[Table]:
        if self.post_pass == "dense":
            return self._fit_dense(session)
        check_cap(self.max_rules, session.data)
        guided = bool(self.guides) and not self.brackets
        side = side_of(session.data, self.lean)
        options = Options(
            self.nonterminals, self.classes, self.restarts, self.max_rules, guided, side
        )
        return fit_factored(session, options, self._given())


def _as_first_pass(grammar: Compiled) -> Trained[Table]:
    return Trained(grammar.table, moves=grammar.record.moves)


def fit_factored(
    session: Session, options: Options, first_pass: Compiled | None = None
) -> Trained[Table]:
    """The first pass, unless its grammar is given, and then the factored post-pass."""

    def greedy_grammar(most_tokens: int) -> Trained[Table]:
        if first_pass:
            return _as_first_pass(first_pass)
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

    :param first_pass: That grammar. Its phrases stand in for those of a new first pass.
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
