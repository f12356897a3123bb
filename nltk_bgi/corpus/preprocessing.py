"""The options that turn words into a grammar's tokens. A model keeps them for new text."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

from nltk import Tree

from nltk_bgi._errors import InputError
from nltk_bgi._files import composed
from nltk_bgi.corpus.treebank import EMPTY_TAG, clean

Word = tuple[str, str | None]  # With its tag, if the corpus has tags.

_BRACKET_NAMES = {"-LRB-", "-RRB-", "-LCB-", "-RCB-", "-LSB-", "-RSB-"}
_PUNCTUATION_TAGS = {"PUNCT", "HYPH", "NFP"} | _BRACKET_NAMES


def _is_mark(text: str) -> bool:
    marks = (unicodedata.category(character)[0] == "P" or character in "`$" for character in text)
    return text in _PUNCTUATION_TAGS or all(marks)


@dataclass(frozen=True)
class Preprocessing:
    tags: bool = False
    lower: bool = False
    punctuation: bool = True

    def token(self, word: str, tag: str | None = None) -> str | None:
        """What the grammar sees of a word; None if nothing. An untagged word may be a tag."""
        if tag == EMPTY_TAG:
            return None
        # The Brown corpus marks punctuation in titles and headlines as in `,-HL`.
        if not self.punctuation and _is_mark(
            tag.removesuffix("-HL").removesuffix("-TL") if tag else word
        ):
            return None
        text = composed(tag if self.tags and tag else word)
        return text.lower() if self.lower else text

    def tokens(self, words: Sequence[Word]) -> list[str]:
        return [token for word in words if (token := self.token(*word)) is not None]

    def tree(self, tree: Tree) -> Tree | None:
        return clean(tree, self.token)


def tree_words(tree: Tree) -> list[Word]:
    words: list[Word] = []

    def note(word: str, tag: str | None) -> None:
        if not isinstance(word, str):
            raise InputError(f"a tree has the leaf {word!r}; leaves must be strings")
        words.append((word, tag))

    clean(tree, note)
    return words
