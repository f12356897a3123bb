"""What every format's reader takes and gives."""

from collections.abc import Iterable
from typing import NamedTuple

from nltk import Tree

from nltk_bgi._errors import InputError

Word = tuple[str, str | None]  # With its tag, if the corpus has tags.

SAMPLE = 100_000  # The characters at a file's start that tell its format and dialect.
FEWEST_LINES = 4  # From which to judge a file.


class File(NamedTuple):
    name: str
    text: str
    column: str | int | None = None
    speakers: tuple[str, ...] = ()
    trees: bool = False  # Whether trees are wanted, beside their words.
    tiers: tuple[str, ...] = ()
    tags: bool = False  # Whether tags are wanted, where they lie in a tier of their own.
    written: str = ""  # The text with its own line ends and invisible characters, if needed.

    def fault(self, line: int, problem: str) -> InputError:
        return InputError(f"{self.name}:{line}: {problem}")

    def lines(self) -> Iterable[tuple[int, str]]:
        return enumerate(self.text.split("\n"), 1)


class Row(NamedTuple):
    """A table's row, under its header."""

    titles: tuple[str, ...]
    cells: tuple[str, ...]
    chosen: int  # The cell with the text.


class Entry(NamedTuple):
    """A sentence, and the line on which it begins. A blank line or cell has no words."""

    line: int
    words: list[Word]
    tree: Tree | None = None
    row: Row | None = None


def untagged(tokens: Iterable[str]) -> list[Word]:
    return [(token, None) for token in tokens]


def one_token(text: str) -> str:
    """A word that holds spaces, with ``_`` for them."""
    return "_".join(text.split())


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
