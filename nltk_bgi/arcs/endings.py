"""A text's commonest endings, which stand in for the inflections that its annotation lacks."""

import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache

from nltk_bgi._text import lower_decomposed

MOST_INFLECTIONS = 60  # Each is a bit of one integer.
# Saved models hold endings by name, so these are part of the file format.
_LETTERS, _SHORTEST_STEM = (1, 2, 3), 2


@lru_cache(1 << 16)
def endings_of(word: str) -> tuple[str, ...]:
    """Without accents, which vowel harmony and tone vary within one suffix.

    >>> endings_of("Kylässä")
    ('-a', '-sa', '-ssa')
    """
    letters = "".join(
        letter for letter in lower_decomposed(word) if not unicodedata.combining(letter)
    )
    return tuple(f"-{letters[-n:]}" for n in _LETTERS if len(letters) >= n + _SHORTEST_STEM)


def filled_with_endings(inflections: Sequence[str], words: Iterable[str]) -> list[str]:
    """The names of annotation features, and then the endings that most distinct words have."""
    counts = Counter(ending for word in dict.fromkeys(words) for ending in endings_of(str(word)))
    room = MOST_INFLECTIONS - len(inflections)
    return [*inflections, *(ending for ending, _ in counts.most_common(room))]
