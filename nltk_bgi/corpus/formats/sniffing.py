"""Judging a file's format and dialect from a sample of its lines."""

from collections.abc import Iterable

# A file keeps to its habits, so its start is enough to judge it by, and a huge one costs no more.
SAMPLE_CHARACTERS = 100_000
SAMPLE_ROWS = 200  # Or sentences, or annotations.
SAMPLE_TREES = 300
MIN_LINES = 4  # Fewer lines may look like anything by accident.
NEARLY_ALL = 0.9  # A habit of the whole file, with room for headers and typing errors.


def sample_lines(text: str) -> list[str]:
    """The first lines, stripped, without one that the sample's end cuts short."""
    lines = text[:SAMPLE_CHARACTERS].split("\n")
    if len(text) > SAMPLE_CHARACTERS and len(lines) > 1:
        lines.pop()
    return [line.strip() for line in lines]


def over_share(share: float, flags: Iterable[object]) -> bool:
    """Whether more than this share of the flags are true. With no flags, it is not so."""
    truths = [bool(flag) for flag in flags]
    return sum(truths) > share * len(truths)


def most(flags: Iterable[object]) -> bool:
    return over_share(0.5, flags)


def nearly_all(flags: Iterable[object]) -> bool:
    return over_share(NEARLY_ALL, flags)


def are_single_words(sentences: list[list[str]]) -> bool:
    """Whether what was read as sentences is more probably a list of words."""
    return len(sentences) >= MIN_LINES and nearly_all(len(words) == 1 for words in sentences)
