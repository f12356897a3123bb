"""Words whose capital only marks a sentence's start, so that ``The`` joins the class of ``the``."""

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.fitting.data import Data


def plain_forms(data: Data, is_word: Array) -> Array:
    """[form]: its lower case, if that is a word too and it mostly begins sentences; else itself."""
    spellings, train = data.forms.spellings, data.forms.train
    numbers = {form: number for number, form in enumerate(spellings)}
    lower = np.array([numbers.get(form.lower(), number) for number, form in enumerate(spellings)])
    words = np.r_[0, np.cumsum(is_word[train.tokens])]
    is_first = words[:-1] == np.repeat(words[train.ptr[:-1]], train.lengths)
    first = np.bincount(train.tokens[is_first], minlength=len(spellings))
    folds = (2 * first >= data.form_counts) & (data.form_counts[lower] > 0)
    return np.where(folds & (is_word == is_word[lower]), lower, np.arange(len(spellings)))
