"""What every format's reader takes and gives."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from nltk import Tree

from nltk_bgi._errors import InputError
from nltk_bgi.corpus.words import Word

# What a tree may lose. Those in the first line are lost by every treebank's, and get no warning.
TRACE, INDEX = "trace(s) or empty head(s)", "function tag(s) or indices"
DISCONTINUOUS = "discontinuous phrase(s), whose parts go to the phrase above"
SECONDARY_EDGE = "secondary edge(s)"
DECORATION = "line(s) of glosses or features, or unknown LaTeX command(s)"


class File(NamedTuple):
    """A decoded file, with the options that its reader may need."""

    name: str
    text: str
    column: str | int | None = None
    speakers: tuple[str, ...] = ()
    trees: bool = False  # Whether trees are wanted, beside their words.
    tiers: tuple[str, ...] = ()
    tags: bool = False  # Whether tags are wanted, where they lie in a tier of their own.
    raw_text: str = ""  # The text with its own line ends and invisible characters, if needed.
    annotations: bool = False  # Whether words should be `Token`s, and entries have their ids.
    as_written: bool = False  # Whether a tree in brackets is to be given back as it was.
    only_to_show: bool = False  # Whether the words must still be those of a plain reading.
    layer_tiers: tuple[tuple[str, str], ...] = ()  # A layer of annotation, and its tier's name.
    model_tiers: tuple[str, ...] = ()  # As `--tier` was given in training. They need not be there.

    def fault(self, line: int, problem: str) -> InputError:
        """The error to raise for a problem on a line of this file."""
        return InputError(f"{self.name}:{line}: {problem}")

    def lines(self) -> Iterable[tuple[int, str]]:
        """Each line, with its number from 1."""
        return enumerate(self.text.split("\n"), 1)


class TableRow(NamedTuple):
    """A table's row, under its header."""

    titles: tuple[str, ...]
    cells: tuple[str, ...]
    text_column: int


class Entry(NamedTuple):
    """A sentence, and the line on which it begins. A blank line or cell has no words.

    If annotation is wanted, a reader that knows more of a word than its tag makes it a ``Token``.
    """

    line: int
    words: list[Word]
    tree: Tree | None = None
    row: TableRow | None = None
    id: str | None = None
    translation: str | None = None
    record: Any = None  # What a writer of the same format needs, to give the sentence back.
    tiers: tuple[tuple[str, str], ...] = ()  # Each layer of annotation, and the tier that has it.
    unaligned: tuple[str, ...] = ()  # The layers that were dropped, since they fit no words.
    dropped: tuple[str, ...] = ()  # A name for each thing that its tree has lost.


FileEntries = tuple[str, str, list[Entry]]  # A file's name, its format and its sentences.
