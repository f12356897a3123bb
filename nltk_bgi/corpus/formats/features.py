"""A word's morphological features, as the formats other than CoNLL-U write them."""

import re
from collections.abc import Iterable

_BLANKS = ("", "_", "-", "--", "*", "<unknown>")  # The last is TreeTagger's, for a lemma.


def filled(cell: str) -> str | None:
    """None for what tables of tokens write in an empty cell."""
    return None if cell in _BLANKS else cell


def features_of(values: Iterable[str]) -> dict[str, str]:
    """A value with no name is a feature that the word has, as ``Poss=Yes`` is in CoNLL-U."""
    pairs = (value.partition("=") for value in values if filled(value))
    return {name: value or "Yes" for name, _, value in pairs}


def features_in(cell: str) -> dict[str, str]:
    """The features in one cell.

    >>> features_in("case=nom|num=pl"), features_in("Nom.Pl.*")
    ({'case': 'nom', 'num': 'pl'}, {'Nom': 'Yes', 'Pl': 'Yes'})
    """
    return features_of(cell.split("|") if "=" in cell else re.split("[|.]", cell))
