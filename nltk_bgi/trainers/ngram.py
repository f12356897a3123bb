"""``NgramTrainer``: the n-gram baselines."""

from dataclasses import dataclass

import numpy as np

from nltk_bgi._errors import one_of, size_or_auto
from nltk_bgi.fitting.data import Bracketed
from nltk_bgi.fitting.heldout import repeated_heldout, without_copies
from nltk_bgi.fitting.session import Session
from nltk_bgi.fitting.trained import Trained
from nltk_bgi.kernels.sentences import Sentences
from nltk_bgi.ngrams.coverage import count_unique_sentences
from nltk_bgi.ngrams.model import MOST_ORDER, NgramModel
from nltk_bgi.ngrams.selection import SMOOTHINGS, best_ngram, best_unknown_weight
from nltk_bgi.trainers.base import Trainer


def _split_for_weighing(session: Session) -> tuple[Sentences, Sentences]:
    """Training and held-out text. A ninth that is set aside here still counts in the model."""
    train, ninth = session.data.train, session.data.train.size // 9
    if session.data.has_heldout or not ninth:
        return train, session.data.heldout
    shuffled = session.generator("unknown words").permutation(train.size)
    heldout, rest = np.split(shuffled, [ninth])
    return train.take(rest), train.take(heldout)


@dataclass(kw_only=True, eq=False)
class NgramTrainer(Trainer):
    """The paper's interpolated n-gram, or modified Kneser-Ney, as a right-linear grammar.

    Words seen once count for ``<UNK>`` too, by a weight that held-out data chooses.

    >>> sentences = [["dogs", "bark"], ["cats", "purr"], ["dogs", "bark"]]
    >>> bigram = NgramTrainer(order=2, smoothing="kneser-ney").train(sentences)
    >>> bigram.next_token_probs(["dogs"]).max()
    'bark'

    :param order: The n of the n-grams, from 1 to 10. With ``"auto"``, held-out data chooses it.
    :param smoothing: ``"jelinek-mercer"``, the paper's, whose weights held-out data chooses; or
        ``"kneser-ney"``, as modified by Chen and Goodman (1998), the usual baseline today.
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

    def _usable_heldout(
        self, train: list[Bracketed], heldout: list[Bracketed]
    ) -> list[Bracketed] | None:
        is_copy = repeated_heldout(
            [tokens for tokens, _ in train], [tokens for tokens, _ in heldout]
        )
        return without_copies(heldout, is_copy)

    def _fit(self, session: Session) -> Trained[NgramModel]:
        data, vocabulary = session.data, session.data.vocabulary
        orders = range(1, MOST_ORDER + 1) if self.order == "auto" else [int(self.order)]
        train, heldout = _split_for_weighing(session)
        weight = best_unknown_weight(self.smoothing, train, heldout, vocabulary, max(orders))
        with session.bar("n-grams", "orders", orders) as tried:
            model = best_ngram(
                self.smoothing, data.train, data.heldout, vocabulary, tried, max(orders), weight
            )
        choices = {"order": model.order, "unknown_weight": weight}
        # From this, `interpolate` can tell held-out text from the training text.
        choices["unique_sentences"] = count_unique_sentences(
            model, data.train, vocabulary.unknown, self.min_count
        )
        if data.has_heldout:
            choices["heldout_entropy"] = float(model.surprisals(data.heldout).mean())
        return Trained(model, choices)
