"""``TreebankTrainer``: from a few trees and raw text, a grammar in the user's own labels."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from nltk import PCFG, Tree

from nltk_bgi._errors import InputError, above_zero, one_of, warn
from nltk_bgi.corpus.preprocessing import Preprocessing
from nltk_bgi.corpus.reader import preprocessing_of
from nltk_bgi.corpus.sentences import Sentence
from nltk_bgi.corpus.vocabulary import Vocabulary
from nltk_bgi.fitting.clock import Clock
from nltk_bgi.fitting.data import Bracketed, Data, collect, set_aside
from nltk_bgi.fitting.heldout import warn_of_repeats
from nltk_bgi.fitting.session import Session
from nltk_bgi.fitting.trained import Trained
from nltk_bgi.grammar.compiled import Compiled
from nltk_bgi.grammar.pcfg import InducedPCFG, as_induced, compiled_of, is_ngram
from nltk_bgi.grammar.sampler import seed_of
from nltk_bgi.grammar.table import Record, Table
from nltk_bgi.guides.segments import word_flags
from nltk_bgi.guides.side import LEANS, Side, side_of, side_of_trees
from nltk_bgi.labelling.teaching.analyses import Analysis, analyses_of, cleaned, spelt_as_in
from nltk_bgi.labelling.teaching.lessons import teach
from nltk_bgi.labelling.teaching.slips import warn_of_labels, warn_of_lost_labels, warn_of_tokens
from nltk_bgi.post_pass.stage_plan import Options
from nltk_bgi.trainers.base import BaseTrainer, finished
from nltk_bgi.trainers.bayesian import fit_factored

_BASE_SHARE = 0.7  # Of a time budget.
_CHECKED_SENTENCES = 500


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

    def _new_base(self, session: Session, text: Data, shown: Side | None) -> Compiled:
        side = side_of(text, self.lean, shown)
        clock = Clock(self.time_budget and _BASE_SHARE * self.time_budget)
        options = Options("auto", "auto", None, None, True, side)
        base = fit_factored(replace(session, data=text, clock=clock), options)
        record = base.record("bayesian", {}, text, Preprocessing(tags=text.tags), self.max_length)
        return Compiled(finished(base.model), record)

    def _old_base(self, session: Session, base: Compiled, shown: Side | None) -> Compiled:
        forms, side = session.data.forms, base.record.training.get("lean")
        own = Compiled(base.table, replace(base.record, max_length=self.max_length))
        sample = forms.train.first(_CHECKED_SENTENCES).lists()
        own.many([forms.spellings[form] for form in one] for one in sample)  # May warn.
        if side and shown and shown.name != side:
            warn(
                f"the trees lean {shown.name}, but the base leans {side}; drop base (--base), so "
                "that one is learnt with the trees' side"
            )
        return own

    def _fit(
        self, trees: list[Analysis], start: Compiled | Data, session: Session
    ) -> Trained[Table]:
        """``start`` is the base, or the text to learn one from."""
        data = session.data
        shown = side_of_trees(data.forms.train, word_flags(data))
        if isinstance(start, Data):
            base = self._new_base(session, start, shown)
        else:
            base = self._old_base(session, start, shown)
        lean = {k: v for k, v in base.record.training.items() if k.startswith("lean")}
        taught = teach(session, base, trees)
        if data.has_heldout:
            engine = Compiled(taught.model, Record(fast=True)).engine
            taught = taught.with_choices(heldout_entropy=session.heldout_entropy(engine))
        history = base.record.history if isinstance(start, Data) else []
        return replace(taught, choices=lean | taught.choices, history=history)

    def _sentences(self, sentences: Any, name: str, lower: bool) -> list[Bracketed]:
        if sentences is None or (isinstance(sentences, list) and not sentences):
            return []
        found = collect(sentences, name, self.max_length, brackets=False)
        return [([t.lower() for t in tokens], []) for tokens, _ in found] if lower else found

    def _encoded(
        self, train: list[Bracketed], heldout: list[Bracketed], tags: bool, known: Iterable[str]
    ) -> Data:
        vocabulary = Vocabulary.count((tokens for tokens, _ in train), self.min_count, known)
        return Data.encode(vocabulary, train, heldout, tags)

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
        usual, known = (base.record.preprocessing, base.vocabulary.tokens) if base else (None, ())
        own = preprocessing_of(text, preprocessing_of(trees, usual))
        raw = self._sentences(text, "sentence", own.lower)
        spare = self._sentences(heldout, "held-out sentence", own.lower)
        words = [*known, *(token for tokens, _ in raw + spare for token in tokens)]
        listed = spelt_as_in(cleaned(trees, own), words)
        shown, given = collect(listed, "tree", self.max_length, True), analyses_of(listed)
        warn_of_labels(given)
        warn_of_lost_labels(given, words)
        warn_of_tokens([tree.tokens for tree in given], [tokens for tokens, _ in raw])
        warn_of_repeats([tokens for tokens, _ in raw], [tokens for tokens, _ in spare])
        train = shown + _not_in(raw, shown)
        data = self._encoded(train, _not_in(spare, shown) or train, own.tags, known)
        start: Compiled | Data
        if base:
            start, digest = base, base.table.rules.prob.tobytes().hex()
        else:
            plain = raw + [(tokens, []) for tokens, _ in _not_in(shown, raw + spare if raw else [])]
            parts = (plain, spare) if spare else set_aside(plain, seed)
            start = self._encoded(*parts, own.tags, ())
            digest = start.digest("")
        fit = partial(self._fit, given, start)
        return self._trained(fit, data, own, seed, clock, (given, digest))
