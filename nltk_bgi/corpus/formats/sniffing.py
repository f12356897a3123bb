"""Judging a file's format and dialect from a sample of its lines."""

from collections.abc import Iterable

SAMPLE = 100_000  # The characters at a file's start that tell its format and dialect.
FEWEST_LINES = 4  # From which to judge a file.


def sample_lines(text: str) -> list[str]:
    """The first lines, stripped, without one that the sample's end cuts short."""
    lines = text[:SAMPLE].split("\n")
    whole = lines[:-1] if len(text) > SAMPLE and len(lines) > 1 else lines
    return [line.strip() for line in whole]


def most(flags: Iterable[object], share: float = 0.5) -> bool:
    """Whether over this share of them are true."""
    listed = list(map(bool, flags))
    return sum(listed) > share * len(listed)


def are_single_words(sentences: list[list[str]]) -> bool:
    return len(sentences) >= FEWEST_LINES and most((len(s) == 1 for s in sentences), 0.9)
