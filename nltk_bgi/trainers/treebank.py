"""``TreebankTrainer``: from a few trees and raw text, a grammar in the user's own labels."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import partial

from nltk import PCFG, Tree

from nltk_bgi._errors import InputError, above_zero, one_of, warn
from nltk_bgi.corpus.reader import preprocessing_of
from nltk_bgi.corpus.sentences import Sentence
from nltk_bgi.corpus.vocabulary import Vocabulary
from nltk_bgi.fitting.clock import Clock
from nltk_bgi.fitting.data import Bracketed, Data, collect, set_aside
from nltk_bgi.fitting.session import Session
from nltk_bgi.grammar.compiled import Compiled
from nltk_bgi.grammar.pcfg import InducedPCFG, as_induced, compiled_of, is_ngram
from nltk_bgi.grammar.sampler import seed_of
from nltk_bgi.grammar.table import Table
from nltk_bgi.guides.segments import word_flags
from nltk_bgi.guides.side import LEANS, Side, side_of, side_of_trees
from nltk_bgi.labelling.teaching.analyses import Analysis, analyses_of, cleaned, spelt_as_in
from nltk_bgi.labelling.teaching.lessons import teach
from nltk_bgi.labelling.teaching.slips import warn_of_labels, warn_of_tokens
from nltk_bgi.post_pass.stage_plan import Options
from nltk_bgi.trainers.base import BaseTrainer, finished
from nltk_bgi.trainers.bayesian import fit_factored

_BASE_SHARE = 0.7  # Of a time budget.


def _not_in(sentences: list[Bracketed], others: list[Bracketed]) -> list[Bracketed]:
    known = {tuple(tokens) for tokens, _ in others}
    return [sentence for sentence in sentences if tuple(sentence[0]) not in known]


@dataclass(kw_only=True, eq=False)
class TreebankTrainer(BaseTrainer):
    """A grammar that parses and tags as the given trees do, from one tree to a whole treebank.

    ``base`` is a grammar of the raw text. Without one, the default method learns it first.

    >>> trees = [Tree.fromstring("(S (NP (D the) (N dog)) (VP (V sleeps)))")]
    >>> text = [s.split() for s in ("the cat sleeps", "a dog barks", "a cat barks")]
    >>> grammar = TreebankTrainer().train(trees, text=text)
    >>> print(grammar.parser().parse_one("a cat sleeps".split()))
    (S (NP (D a) (N cat)) (VP (V sleeps)))
    """

    base: PCFG | None = None
    lean: str = "auto"
    time_budget: float | None = None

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

    def _new_base(self, session: Session, text: Data, side: Side) -> Compiled:
        clock = Clock(self.time_budget and _BASE_SHARE * self.time_budget)
        own = replace(session, data=text, clock=clock, chosen={})
        table = finished(fit_factored(own, Options("auto", "auto", None, None, True, side)))
        session.chosen |= side.record
        preprocessing = replace(preprocessing_of(None), tags=text.tags)
        return Compiled(table, own.record("bayesian", {}, preprocessing, self.max_length))

    def _old_base(self, session: Session, base: PCFG) -> Compiled:
        given, forms = compiled_of(base), session.data.forms
        given.many(
            [forms.spellings[form] for form in own] for own in forms.train.first(500).lists()
        )
        side, shown = (
            given.record.training.get("lean"),
            side_of_trees(forms.train, word_flags(session.data)),
        )
        if side and shown and shown.name != side:
            warn(
                f"the trees lean {shown.name}, but the base leans {side}; drop base (--base), so "
                "that one is learnt with the trees' side"
            )
        session.chosen |= {k: v for k, v in given.record.training.items() if k.startswith("lean")}
        return Compiled(given.table, replace(given.record, max_length=self.max_length))

    def _taught(self, trees: list[Analysis], text: Data | None, session: Session) -> Table:
        if text is not None:
            side = side_of(
                text, self.lean, side_of_trees(session.data.forms.train, word_flags(session.data))
            )
            base = self._new_base(session, text, side)
        elif self.base is not None:
            base = self._old_base(session, self.base)
        table, data = teach(session, base, trees), session.data
        if data.heldout is not data.train:
            engine = Compiled(table, replace(base.record, fast=True, spelling=None)).engine
            session.chosen["heldout_entropy"] = session.heldout_entropy(engine)
        return table

    def train(
        self,
        trees: Iterable[Tree],
        heldout: Iterable[Sentence] | None = None,
        text: Iterable[Sentence] | None = None,
    ) -> InducedPCFG:
        """Of ``heldout`` and ``text``, only the tokens are read."""
        self._check()
        seed, clock = seed_of(self.random_state), Clock(self.time_budget)
        base = None if self.base is None else compiled_of(self.base)
        usual = preprocessing_of(trees, base.record.preprocessing if base else None)
        preprocessing, listed = preprocessing_of(text, usual), cleaned(trees)
        raw, spare = (
            [] if own is None or own == [] else collect(own, name, self.max_length, False)
            for own, name in ((text, "sentence"), (heldout, "held-out sentence"))
        )
        known = base.vocabulary.tokens if base else ()
        listed = spelt_as_in(listed, [*known, *(t for tokens, _ in raw + spare for t in tokens)])
        shown, given = collect(listed, "tree", self.max_length, True), analyses_of(listed)
        warn_of_labels(given)
        warn_of_tokens([tree.tokens for tree in given], [tokens for tokens, _ in raw])

        def encoded(
            train: list[Bracketed], held: list[Bracketed], known: Iterable[str] = ()
        ) -> Data:
            vocabulary = Vocabulary.count((tokens for tokens, _ in train), self.min_count, known)
            return Data.encode(vocabulary, train, held, preprocessing.tags)

        train = shown + _not_in(raw, shown)
        data = encoded(train, _not_in(spare, shown) or train, known)
        plain = raw + [(tokens, []) for tokens, _ in _not_in(shown, raw + spare if raw else [])]
        for_base = None if base else encoded(*((plain, spare) if spare else set_aside(plain, seed)))
        inputs = (
            given,
            base.table.rules.prob.tobytes() if base else for_base and for_base.digest(""),
        )
        fit = partial(self._taught, given, for_base)
        return self._trained(fit, data, preprocessing, seed, clock, inputs)
