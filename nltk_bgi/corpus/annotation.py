"""Words that keep their annotation, and sentences that keep their id and translation.

Pickles name this module and its two classes, so none of them may move.
"""

from collections.abc import Iterable, Mapping
from typing import Any


class Token(str):
    """A word with its annotation. In every other way it is a plain string.

    ``tag``, ``lemma`` and ``gloss`` are each a string or None, ``morphemes`` is a tuple and
    ``features`` a dict. ``xpos`` is a second, finer tag, as in CoNLL-U.

    >>> word = Token("Owls", tag="NOUN", features={"Number": "Plur"})
    >>> word, word == "Owls", word.gloss, word.lower().features
    ('Owls', True, None, {'Number': 'Plur'})
    """

    __slots__ = ("features", "gloss", "lemma", "morphemes", "tag", "xpos")
    tag: str | None
    lemma: str | None
    gloss: str | None
    morphemes: tuple[str, ...]
    features: dict[str, str]
    xpos: str | None

    def __new__(
        cls,
        text: str,
        tag: str | None = None,
        lemma: str | None = None,
        gloss: str | None = None,
        morphemes: Iterable[str] = (),
        features: Mapping[str, str] | None = None,
        xpos: str | None = None,
    ) -> "Token":
        token = super().__new__(cls, text)
        token.tag, token.lemma, token.gloss, token.xpos = tag, lemma, gloss, xpos
        token.morphemes, token.features = tuple(morphemes), dict(features or {})
        return token

    @property
    def layers(self) -> tuple[Any, ...]:
        """In the order of the constructor's arguments."""
        return self.tag, self.lemma, self.gloss, self.morphemes, self.features, self.xpos

    def __reduce__(self) -> tuple[Any, ...]:
        return Token, (str(self), *self.layers)

    def lower(self) -> "Token":
        return Token(super().lower(), *self.layers)


class AnnotatedSentence(list[Any]):
    """A list of tokens, with an ``id`` and a ``translation``, each a string or None."""

    def __init__(
        self, tokens: Iterable[Any] = (), id: str | None = None, translation: str | None = None
    ) -> None:
        super().__init__(tokens)
        self.id, self.translation = id, translation

    def copy(self) -> "AnnotatedSentence":
        copy = AnnotatedSentence(self)
        vars(copy).update(vars(self))
        return copy


def is_annotated(token: str) -> bool:
    return isinstance(token, Token) and any(token.layers)


def with_annotation_of(original: str, text: str) -> str:
    """Another spelling of a token, with whatever annotation that had."""
    return Token(text, *original.layers) if isinstance(original, Token) else text


def tag_of(token: str) -> str | None:
    return token.tag if isinstance(token, Token) else None
