"""Whether held-out text is really new, or repeats the training text.

Some repeats are natural, and in formulaic text many are. The Good-Turing estimate (Good 1953) says
how many: the share of new sentences in more text is that of the sentences seen just once.
"""

import math
from collections import Counter
from collections.abc import Sequence
from typing import TypeVar

from nltk_bgi._errors import warn

Item = TypeVar("Item")

_REMEDY = "give other text as heldout (--heldout), or none"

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
    return is_copy if has_surplus_copies(is_copy, seen_once, len(train)) else [False] * len(heldout)


def has_surplus_copies(is_copy: list[bool], seen_once: int, n_train: int) -> bool:
    """Whether too many held-out sentences are copies, given how many training ones are unique."""
    new_share = seen_once / (n_train + 1)
    expected_new = new_share * len(is_copy)
    surplus = expected_new - is_copy.count(False)
    # The binomial variance, widened since `new_share` is itself estimated from a sample.
    variance = expected_new * (1 - new_share) * (1 + len(is_copy) / (n_train + 1))
    allowed = max(_LEAST_SURPLUS * expected_new, _LEAST_STANDARD_ERRORS * math.sqrt(variance))
    return surplus > allowed


def without_copies(
    heldout: list[Item], is_copy: list[bool], remedy: str = _REMEDY
) -> list[Item] | None:
    """For counts, which would learn from copies never to back off. None if all are copies."""
    if not any(is_copy):
        return heldout
    warn(
        f"{sum(is_copy):,} of the {len(heldout):,} held-out sentences are also training sentences, "
        f"and are left out when the weights are chosen; {remedy}"
    )
    return [item for item, copied in zip(heldout, is_copy, strict=True) if not copied] or None


def warn_of_repeats(train: Sequence[Sequence[str]], heldout: Sequence[Sequence[str]]) -> None:
    if copies := sum(repeated_heldout(train, heldout)):
        warn(
            f"{copies:,} of the {len(heldout):,} held-out sentences are also training sentences, "
            f"so the model may overfit and its held-out entropy is too low; {_REMEDY}"
        )
