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
        found = super().__getitem__(index)
        return (
            Corpus(found, self.format, self._preprocessing) if isinstance(index, slice) else found
        )


def preprocessing_of(sentences: object, otherwise: Preprocessing | None = None) -> Preprocessing:
    read = sentences._preprocessing if isinstance(sentences, Corpus) else Preprocessing()
    return otherwise if otherwise and read == Preprocessing() else read
