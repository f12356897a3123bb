"""The units of the student's lexicon while it is fitted: each form with each of its signatures."""

from typing import NamedTuple

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.fitting.data import Data
from nltk_bgi.kernels.sentences import Sentences
from nltk_bgi.labelling.vectors import one_hot
from nltk_bgi.lexicon.annotation_features import Signature


class WordTypes(NamedTuple):
    """The first types are the forms as plain words. Without annotation, those are all."""

    forms: Array  # [type]
    signatures: list[Signature]  # [type]
    train: Sentences  # The training sentences, as types.

    def by_form(self, counts: Array) -> Array:
        """[form, column], from [type, column]."""
        return np.asarray(one_hot(self.forms).T @ counts)


def word_types(data: Data) -> WordTypes:
    forms, n_forms = data.forms.train, len(data.forms.spellings)
    if data.signatures is None:
        return WordTypes(np.arange(n_forms), [()] * n_forms, forms)
    keys = np.r_[np.arange(n_forms), data.signatures.train.tokens * n_forms + forms.tokens]
    distinct, types = np.unique(keys, return_inverse=True)
    signature_numbers, type_forms = np.divmod(distinct, n_forms)
    signatures = [data.signatures.features[number] for number in signature_numbers.tolist()]
    return WordTypes(type_forms, signatures, forms._replace(tokens=types[n_forms:]))
