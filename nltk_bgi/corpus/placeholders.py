"""Labels that stand in a draft tree until the user names them."""

import re

_PLACEHOLDER = re.compile(r"\?[0-9]*")


def is_placeholder(label: str) -> bool:
    """``?3`` is one of a grammar's categories, the same in every tree; ``?`` is of no category.

    >>> [is_placeholder(label) for label in ("?3", "?", "NP", "?NP")]
    [True, True, False, False]
    """
    return _PLACEHOLDER.fullmatch(label) is not None
