"""A word as a corpus has it, before it becomes a grammar's token."""

from collections.abc import Iterable

Word = tuple[str, str | None]  # With its tag, if the corpus has tags.


def untagged(tokens: Iterable[str]) -> list[Word]:
    return [(token, None) for token in tokens]


def one_token(text: str) -> str:
    """A word that holds spaces, with ``_`` for them."""
    return "_".join(text.split())
