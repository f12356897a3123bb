"""The package's one error and one warning, and checks of options."""

import math
import numbers
import warnings
from collections.abc import Collection, Sequence
from typing import Any

BAD_INPUT, INTERRUPTED = 2, 130  # The command's exit statuses: click's, and the shell's for Ctrl-C.


class InputError(ValueError):
    """A corpus, grammar, model or option cannot be used. The message names the remedy.

    >>> from nltk_bgi import InducedPCFG, InputError
    >>> try:
    ...     InducedPCFG.fromstring("S -> 'a' [0.5]")
    ... except InputError as error:
    ...     print(error)  # doctest: +ELLIPSIS
    <string>...sum to 0.5; make them sum to 1
    """


class InputWarning(UserWarning):
    """The input was used, but not quite as it was given.

    >>> from nltk_bgi import GreedyTrainer
    >>> with warnings.catch_warnings(record=True, action="always", category=InputWarning) as caught:
    ...     grammar = GreedyTrainer().train([["a", "b"], []])
    >>> print(caught[0].message)
    1 empty sentence(s) passed over, from sentence 2 on
    """


def warn(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=3)


def whole_number(name: str, value: Any, least: int = 1, most: int | None = None) -> int:
    """Return an option as an ``int``, or refuse it."""
    is_whole = isinstance(value, numbers.Integral) and not isinstance(value, bool)
    if not is_whole or value < least or (most is not None and value > most):
        bounds = f"of at least {least}" if most is None else f"from {least} to {most}"
        raise InputError(f"{name} is {value!r}: give a whole number {bounds}")
    return int(value)


def above_zero(name: str, value: Any) -> float:
    is_number = isinstance(value, numbers.Real) and not isinstance(value, bool)
    if not is_number or not 0 < float(value) < math.inf:
        raise InputError(f"{name} is {value!r}: give a number above 0")
    return float(value)


def check_jobs(n_jobs: Any) -> None:
    if n_jobs != -1:
        whole_number("n_jobs (--jobs), unless -1 for all cores,", n_jobs)


def size_or_auto(name: str, value: Any, most: int) -> int | str:
    if isinstance(value, str):
        if value != "auto":
            raise InputError(f"{name} is {value!r}: give 'auto' or a number from 1 to {most}")
        return value
    return whole_number(name, value, 1, most)


def one_of(name: str, value: Any, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} is {value!r}: choose from {', '.join(choices)}")
    return value


def shorten(text: str, most: int = 60) -> str:
    """A piece of the user's input, fit to quote on one line."""
    return repr(text if len(text) <= most else text[:most] + "...")


def listed(names: Sequence[str]) -> str:
    """
    >>> listed(["tags"]), listed(["tags", "lemmas", "glosses"])
    ('tags', 'tags, lemmas and glosses')
    """
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
