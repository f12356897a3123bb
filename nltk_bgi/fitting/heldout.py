"""Whether held-out text is really new, or repeats the training text.

Some repeats are natural, and in formulaic text many are. The Good-Turing estimate (Good 1953) says
how many: the share of new sentences in more text is that of the sentences seen just once.
"""

import math
from collections import Counter
from collections.abc import Sequence

from nltk_bgi._errors import warn

# A surplus of copies must pass both bars: the first spares text that is only somewhat more
# formulaic than the training text, and the second spares small samples.
_LEAST_SURPLUS = 0.2  # As a share of the sentences that should have been new.
_LEAST_STANDARD_ERRORS = 3


def repeated_heldout(
    train: Sequence[Sequence[str]], heldout: Sequence[Sequence[str]]
) -> list[bool]:
    """Flag the held-out sentences that are also in ``train``, if there are too many; else none.

    >>> train = [[word, "barks"] for word in "abcdefghij"]
    >>> repeated_heldout(train, train[:3] + [["k", "barks"]])
    [True, True, True, False]
    >>> repeated_heldout([["yes"], ["no"]] * 5, [["yes"], ["no"]])
    [False, False]
    """
    counts = Counter(map(tuple, train))
    is_copy = [tuple(tokens) in counts for tokens in heldout]
    seen_once = sum(count == 1 for count in counts.values())
    new_share = seen_once / (len(train) + 1)
    expected_new = new_share * len(heldout)
    surplus = expected_new - is_copy.count(False)
    # The binomial variance, widened since `new_share` is itself estimated from a sample.
    variance = expected_new * (1 - new_share) * (1 + len(heldout) / (len(train) + 1))
    allowed = max(_LEAST_SURPLUS * expected_new, _LEAST_STANDARD_ERRORS * math.sqrt(variance))
    return is_copy if surplus > allowed else [False] * len(heldout)


def warn_of_repeats(train: Sequence[Sequence[str]], heldout: Sequence[Sequence[str]]) -> None:
    if copies := sum(repeated_heldout(train, heldout)):
        warn(
            f"{copies:,} of the {len(heldout):,} held-out sentences are also training sentences, "
            "so the model may overfit and its held-out entropy is too low; give other text as "
            "heldout (--heldout), or none"
        )
