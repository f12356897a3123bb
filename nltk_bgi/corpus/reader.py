"""What ``read_corpus`` returns. Released pickles name this module, so ``Corpus`` stays in it."""

from collections.abc import Iterable
from typing import Any

from nltk_bgi.corpus.preprocessing import Preprocessing


class Corpus(list[Any]):
    """A list of sentences that knows how it was read, so that a trainer can record it."""

    def __init__(
        self,
        sentences: Iterable[Any] = (),
        format: str = "text",
        preprocessing: Preprocessing | None = None,
    ) -> None:
        super().__init__(sentences)
        self.format = format
        self._preprocessing = preprocessing or Preprocessing()

    def __add__(self, other: list[Any]) -> "Corpus":
        return Corpus(super().__add__(other), self.format, self._preprocessing)

    def copy(self) -> "Corpus":
        return self[:]

    def __getitem__(self, index: Any) -> Any:
        selection = super().__getitem__(index)
        if isinstance(index, slice):
            return Corpus(selection, self.format, self._preprocessing)
        return selection


def preprocessing_of(sentences: object, otherwise: Preprocessing | None = None) -> Preprocessing:
    """The options that ``read_corpus`` was given for these sentences; if none, ``otherwise``."""
    if isinstance(sentences, Corpus) and sentences._preprocessing != Preprocessing():
        return sentences._preprocessing
    return otherwise or Preprocessing()
