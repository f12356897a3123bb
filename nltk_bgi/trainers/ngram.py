"""``NgramTrainer``: the n-gram baselines."""

from dataclasses import dataclass

import numpy as np

from nltk_bgi._errors import one_of, size_or_auto
from nltk_bgi.fitting.ngram_smoothing import count_ngrams, jelinek_mercer, kneser_ney
from nltk_bgi.fitting.session import Session
from nltk_bgi.kernels.ngram_arrays import NgramModel
from nltk_bgi.trainers.base import Trainer

SMOOTHINGS = ("jelinek-mercer", "kneser-ney")
MOST_ORDER = 10
_WORTH_AN_ORDER = 1e-4  # Bits a token.


@dataclass(kw_only=True, eq=False)
class NgramTrainer(Trainer):
    """The paper's interpolated n-gram, or modified Kneser-Ney, as a right-linear grammar."""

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

    def _fit(self, session: Session) -> NgramModel:
        data = session.data
        orders = range(1, MOST_ORDER + 1) if self.order == "auto" else [int(self.order)]
        counted = count_ngrams(data.train, len(data.vocabulary), max(orders))
        base = np.append(data.novelty, 1) / (data.novelty.sum() + 1)
        least = np.inf
        for order in session.bar("n-grams", "orders", orders):
            if self.smoothing == "kneser-ney":
                model = kneser_ney(counted[:order], base)
            else:
                model = jelinek_mercer(counted[:order], base, data.heldout)
            entropy = float(model.surprisals(data.heldout).mean())
            if entropy < least - _WORTH_AN_ORDER:
                best, least = model, entropy
        session.chosen["order"] = len(best.levels)
        if data.heldout is not data.train:
            session.chosen["heldout_entropy"] = least
        return best
