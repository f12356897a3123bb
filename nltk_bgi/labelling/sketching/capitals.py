"""Words whose capital only marks a sentence's start, so that ``The`` joins the class of ``the``."""

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.fitting.data import Data


def case_folded_forms(data: Data, is_word: Array) -> Array:
    """[form]: its lower case, if that is a word too and it mostly begins sentences; else itself."""
    spellings, train = data.forms.spellings, data.forms.train
    numbers = {form: number for number, form in enumerate(spellings)}
    lower = np.array([numbers.get(form.lower(), number) for number, form in enumerate(spellings)])
    words_before = np.r_[0, np.cumsum(is_word[train.tokens])]  # [token], over the whole corpus.
    words_before_sentence = np.repeat(words_before[train.ptr[:-1]], train.lengths)
    is_initial = words_before[:-1] == words_before_sentence  # Punctuation may come before it.
    initial_counts = np.bincount(train.tokens[is_initial], minlength=len(spellings))
    is_mostly_initial = 2 * initial_counts >= data.form_counts
    has_lower_case = (data.form_counts[lower] > 0) & (is_word == is_word[lower])
    return np.where(is_mostly_initial & has_lower_case, lower, np.arange(len(spellings)))
