"""Checks of what a saved model holds. Each raises ``ValueError`` for damage."""

from typing import Any

from nltk_bgi._types import Array


def require(condition: Any, what: str) -> None:
    if not condition:
        raise ValueError(f"bad {what}")


def checked_names(names: Any, what: str) -> list[str]:
    require(isinstance(names, list) and names and all(isinstance(n, str) for n in names), what)
    require(len(set(names)) == len(names), what)
    "".join(names).encode()  # Refuses a lone surrogate.
    return names


def checked_numbers(
    array: Array, dtype: type, least: int, most: int, size: int | None = None
) -> Array:
    require(array.dtype == dtype and size in (None, len(array)), "array type or size")
    require(((array >= least) & (array <= most)).all(), "numbers in an array")
    return array
