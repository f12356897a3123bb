"""The options that turn words into a grammar's tokens. A model keeps them for new text."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import regex
from nltk import Tree

from nltk_bgi._errors import InputError
from nltk_bgi._text import composed
from nltk_bgi.corpus.annotation import Token, with_annotation_of
from nltk_bgi.corpus.punctuation import is_left_out
from nltk_bgi.corpus.tags import Tag, word_behind
from nltk_bgi.corpus.tokenizing import TOKENIZERS
from nltk_bgi.corpus.treebank import EMPTY_TAG, clean
from nltk_bgi.corpus.vocabulary import UNKNOWN, is_unknown
from nltk_bgi.corpus.words import Word

_CHARACTER = regex.compile(r"(?i:<unk>)|\X")  # A letter stays with its combining marks.
# Annotation is that of words or morphemes, so it has no place on a tag or a character.
_EXCLUSIVE = ("tags", "characters"), *product(("annotations", "morphemes"), ("tags", "characters"))


@dataclass(frozen=True)
class Preprocessing:
    """``read_corpus``'s options of the same names. Saved models and pickles name these fields."""

    tags: bool = False
    lower: bool = False
    punctuation: bool = True
    characters: bool = False
    tokenizer: str = ""  # That which split the training text, if it was prose.
    masked: bool = True  # Whether <unk> is the unknown word, in any case of letters.
    annotations: bool = False  # Whether the text was cut as annotated text is.
    morphemes: bool = False
    tiers: tuple[str, ...] = ()  # Those that the user chose for annotated text, as "gloss=ge".

    def __post_init__(self) -> None:
        object.__setattr__(self, "tiers", tuple(self.tiers))  # JSON makes a list of it.
        for first, second in _EXCLUSIVE:
            if getattr(self, first) and getattr(self, second):
                raise InputError(f"--{first} and --{second} are both given; choose one")
        if self.tokenizer not in ("", *TOKENIZERS):
            raise InputError(f"no tokeniser is called {self.tokenizer!r}; upgrade nltk_bgi")

    @property
    def is_annotated(self) -> bool:
        """Whether the text is read with its annotation."""
        return self.annotations or self.morphemes

    def pieces(self, word: str, tag: str | None = None) -> list[str]:
        """The word as it was written, or its characters; nothing if it is left out."""
        if tag == EMPTY_TAG or (not self.punctuation and is_left_out(word, tag)):
            return []
        if not self.characters:
            return [word]
        characters = _CHARACTER.findall(composed(word))
        if self.punctuation:
            return characters
        return [character for character in characters if not is_left_out(character, None)]

    def token(self, piece: str, tag: str | None = None) -> str:
        """What the grammar sees of a piece. An untagged word may be a tag."""
        text = composed(tag if self.tags and tag else piece)
        if self.masked and is_unknown(text):
            return UNKNOWN
        return text.lower() if self.lower else text

    def _tokens_of(self, word: str, tag: str | None) -> list[str]:
        tokens = [self.token(piece, tag) for piece in self.pieces(word, tag)]
        if (self.tags and tag) or isinstance(word, Tag):
            return [Tag(token, word_behind(word)) for token in tokens]
        if isinstance(word, Token) and not self.characters:
            return [with_annotation_of(word, token) for token in tokens]
        return tokens

    def tokens(
        self, words: Sequence[Word], cache: dict[Word, list[str]] | None = None
    ) -> list[str]:
        """A sentence's tokens. ``cache`` remembers each word's from one call to the next."""
        cache = {} if cache is None else cache
        tokens: list[str] = []
        for word in words:
            if isinstance(word[0], Token):  # Equal words may differ in their annotation.
                word_tokens = self._tokens_of(*word)
            elif word in cache:
                word_tokens = cache[word]
            else:
                word_tokens = cache[word] = self._tokens_of(*word)
            tokens += word_tokens
        return tokens

    def tree(self, tree: Tree) -> Tree | None:
        """The cleaned tree over the tokens; None if it has none."""
        return clean(tree, self._tokens_of)


def restored(fields: dict[str, Any], tokens: Sequence[str]) -> Preprocessing:
    """From a saved model. An early one may have learnt ``<unk>`` as an ordinary word."""
    masked = not any(is_unknown(token) and token != UNKNOWN for token in tokens)
    return replace(Preprocessing(**fields), masked=masked)
