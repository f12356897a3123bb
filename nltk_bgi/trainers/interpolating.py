"""``interpolate``: the mixture of two models that held-out text likes best."""

from collections.abc import Iterable

import numpy as np
from nltk import PCFG

from nltk_bgi._types import Array
from nltk_bgi.corpus.sentences import Sentence, as_tokens, each_sentence
from nltk_bgi.fitting.heldout import has_surplus_copies, without_copies
from nltk_bgi.grammar.engines.compiled import Compiled
from nltk_bgi.grammar.interpolation import Interpolation
from nltk_bgi.grammar.pcfg import as_induced, compiled_of
from nltk_bgi.kernels.sentences import Sentences
from nltk_bgi.ngrams.coverage import is_covered
from nltk_bgi.ngrams.model import NgramModel


def _copies(model: Compiled, heldout: list[list[str]]) -> Array:
    """[sentence]: as ``repeated_heldout``, but with only an n-gram's memory of its text."""
    training = model.record.training
    n_unique, n_train = training.get("unique_sentences"), training.get("sentences")
    if not (
        isinstance(model.stored, NgramModel)
        and isinstance(n_unique, int)
        and isinstance(n_train, int)
        and 0 < n_unique <= n_train
    ):
        return np.zeros(len(heldout), bool)
    packed = Sentences.pack([model.vocabulary.encode(tokens) for tokens in heldout])
    is_copy = is_covered(model.stored, packed)
    if training.get("unknown_weight"):  # Its n-grams with `<UNK>` are stand-ins, and quote nothing.
        is_copy &= [model.vocabulary.unknown not in numbers for numbers in packed.lists()]
    return is_copy & has_surplus_copies(is_copy.tolist(), n_unique, n_train)


def interpolate(grammar: PCFG, ngram: PCFG, heldout: Iterable[Sentence]) -> Interpolation:
    """Mix two models' next-token probabilities, with the weight that suits ``heldout`` best.

    >>> often_a = PCFG.fromstring("S -> 'a' [0.9] | 'b' [0.1]")
    >>> often_b = PCFG.fromstring("S -> 'a' [0.1] | 'b' [0.9]")
    >>> mixed = interpolate(often_a, often_b, [["a"], ["a"], ["a"], ["b"]])
    >>> round(mixed.weight, 2), round(2 ** mixed.logprob(["a"]), 2)
    (0.81, 0.75)

    :param grammar: Any ``nltk.PCFG``. The result's ``weight`` is its share.
    :param ngram: Another with the same terminals, usually from ``NgramTrainer``.
    :param heldout: Token lists or trees that neither model was trained on. If an n-gram shows
        that too many are its training sentences, those are left out, with a warning. If none is
        left, the models have equal shares.
    :return: A model that scores and predicts as a grammar does.
    """
    first, second = as_induced(grammar), as_induced(ngram)
    text = [as_tokens(sentence, where) for sentence, where in each_sentence(heldout)]
    is_copy = _copies(compiled_of(first), text) | _copies(compiled_of(second), text)
    remedy = "give other text as heldout, since with none the models get equal shares"
    return Interpolation(first, second, without_copies(text, is_copy.tolist(), remedy))
