"""``NgramTrainer``: the n-gram baselines."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize_scalar

from nltk_bgi._errors import one_of, size_or_auto
from nltk_bgi._types import Array
from nltk_bgi.fitting.ngram_smoothing import jelinek_mercer
from nltk_bgi.fitting.session import Session
from nltk_bgi.fitting.trained import Trained
from nltk_bgi.grammar.scoring.kneser_ney import kneser_ney
from nltk_bgi.grammar.scoring.ngram_counts import Counted, as_new_text, base_of, count_ngrams
from nltk_bgi.kernels.ngram_arrays import NgramModel
from nltk_bgi.kernels.sentences import Sentences
from nltk_bgi.trainers.base import Trainer

SMOOTHINGS = ("jelinek-mercer", "kneser-ney")
MOST_ORDER = 10
_WORTH_AN_ORDER = 1e-4  # Bits a token.
_WEIGHING_ORDER = 3  # Longer n-grams hardly move the best weight.
_LOG_WEIGHTS = -6, 3


@dataclass(kw_only=True, eq=False)
class NgramTrainer(Trainer):
    """The paper's interpolated n-gram, or modified Kneser-Ney, as a right-linear grammar.

    Words seen once count for ``<UNK>`` too, by a weight that held-out data chooses.

    >>> sentences = [["dogs", "bark"], ["cats", "purr"], ["dogs", "bark"]]
    >>> bigram = NgramTrainer(order=2, smoothing="kneser-ney").train(sentences)
    >>> bigram.next_token_probs(["dogs"]).max()
    'bark'
    """

    order: int | str = "auto"
    smoothing: str = "jelinek-mercer"

    _method = "ngram"
    _takes_brackets = _fast = False

    def _check(self) -> None:
        super()._check()
        size_or_auto("order (-n)", self.order, MOST_ORDER)
        one_of("smoothing", self.smoothing, SMOOTHINGS)

    @property
    def _needs_heldout(self) -> bool:
        return self.order == "auto" or self.smoothing != "kneser-ney"

    def _smoothed(
        self, counted: list[Counted], base: Array, heldout: Sentences, weight: float
    ) -> NgramModel:
        if self.smoothing == "kneser-ney":
            return kneser_ney(counted, base, weight)
        return jelinek_mercer(counted, base, heldout, weight)

    def _unknown_weight(self, session: Session, order: int) -> float:
        """Zero if no held-out word is new, as with a closed vocabulary."""
        vocabulary, train, heldout = (
            session.data.vocabulary,
            session.data.train,
            session.data.heldout,
        )
        if heldout is train and train.size >= 9:  # The model itself still gets every sentence.
            shuffled = session.generator("unknown words").permutation(train.size)
            heldout, train = map(train.take, np.split(shuffled, [train.size // 9]))
        heldout, base = as_new_text(heldout, train, vocabulary), base_of(train, vocabulary)
        counted = count_ngrams(train, len(vocabulary), order, vocabulary.unknown)
        if vocabulary.unknown not in heldout.tokens or not counted[0].borrowed.any():
            return 0.0

        def entropy(log_weight: float) -> float:
            model = self._smoothed(counted, base, heldout, 2**log_weight)
            return float(model.surprisals(heldout).mean())

        best = minimize_scalar(entropy, bounds=_LOG_WEIGHTS, options={"xatol": 0.05})
        return float(f"{2**best.x:.3g}")

    def _fit(self, session: Session) -> Trained[NgramModel]:
        data, vocabulary = session.data, session.data.vocabulary
        orders = range(1, MOST_ORDER + 1) if self.order == "auto" else [int(self.order)]
        weight = self._unknown_weight(session, min(max(orders), _WEIGHING_ORDER))
        unknown = vocabulary.unknown if weight else None
        counted = count_ngrams(data.train, len(vocabulary), max(orders), unknown)
        heldout = as_new_text(data.heldout, data.train, vocabulary) if weight else data.heldout
        base, least = base_of(data.train, vocabulary), np.inf
        for order in session.bar("n-grams", "orders", orders):
            model = self._smoothed(counted[:order], base, heldout, weight)
            entropy = float(model.surprisals(heldout).mean())
            if entropy < least - _WORTH_AN_ORDER:
                best, least = model, entropy
        choices = {"order": len(best.levels), "unknown_weight": weight}
        if data.heldout is not data.train:
            choices["heldout_entropy"] = float(best.surprisals(data.heldout).mean())
        return Trained(best, choices)
