"""A sentence of CoNLL-U as it is written, and the annotation that its cells and comments hold."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from nltk_bgi._text import visible
from nltk_bgi.corpus.annotation import Token

BLANK = "_"

# The names of the comment that has the translation: the English one, or else any language's.
_TRANSLATIONS = (
    re.compile(r"(?i)(text|trans|translation)[-_ \[]eng?(lish)?\]?|eng?|english"),
    re.compile(r"(?i)(free[-_ ])?translation([-_ \[]\w+\]?)?|text_[a-z]{2}|text\[[a-z]{2,3}\]"),
)
_MORPHEME_BOUNDARY = re.compile("[-=~]")  # The Leipzig rules', for affixes, clitics and copies.


class ConlluRow(NamedTuple):
    """A word, the range of a multiword token, or an empty node."""

    id: str
    form: str
    lemma: str = BLANK
    upos: str = BLANK
    xpos: str = BLANK
    feats: str = BLANK
    head: str = BLANK
    deprel: str = BLANK
    deps: str = BLANK
    misc: str = BLANK

    @property
    def is_word(self) -> bool:
        return self.id.isdecimal()

    @property
    def is_empty_node(self) -> bool:
        return "." in self.id


class ConlluRecord(NamedTuple):
    comments: list[str]  # Whole lines.
    rows: list[ConlluRow]
    word_lines: tuple[int, ...] = ()  # The line of each word, if it is from a file.

    @property
    def words(self) -> list[ConlluRow]:
        return [row for row in self.rows if row.is_word]

    @property
    def metadata(self) -> dict[str, str]:
        """Of the comments of the form ``# name = value``."""
        pairs = (comment.lstrip("#").partition("=") for comment in self.comments)
        return {name.strip(): value.strip() for name, _, value in pairs if value.strip()}

    @property
    def translation(self) -> str | None:
        metadata = self.metadata
        names = (name for pattern in _TRANSLATIONS for name in metadata if pattern.fullmatch(name))
        return next((metadata[name] for name in names), None)


def filled(cell: str) -> str | None:
    return None if cell == BLANK else visible(cell) or None


def attributes_in(cell: str) -> dict[str, str]:
    """Of FEATS or MISC. CoNLL-X has features with no name, which get an empty value.

    >>> attributes_in("Case=Nom|pl"), attributes_in("_")
    ({'Case': 'Nom', 'pl': ''}, {})
    """
    pairs = (pair.partition("=") for pair in (filled(cell) or "").split("|"))
    return {name: value for name, _, value in pairs if name}


def attributes_as_cell(attributes: Mapping[str, str]) -> str:
    pairs = (f"{name}={value}" if value else name for name, value in attributes.items())
    return "|".join(pairs) or BLANK


def _pieces(cell: str) -> list[str]:
    return [piece for piece in _MORPHEME_BOUNDARY.split(filled(cell) or "") if piece]


def token_of(form: str, row: ConlluRow) -> Token:
    """
    >>> word = token_of("owls", ConlluRow("1", "owls", misc="Gloss=owl-PL|MSeg=owl-s"))
    >>> word.gloss, word.morphemes, word.tag
    ('owl-PL', ('owl', 's'), None)
    """
    misc = attributes_in(row.misc)
    morphemes = _pieces(misc.get("MSeg", BLANK))
    # Gloss may be the whole word's, beside an MGloss that has a part for each morpheme.
    glosses = [*filter(None, (filled(misc.get(name, BLANK)) for name in ("Gloss", "MGloss")))]
    aligned = [gloss for gloss in glosses if len(_pieces(gloss)) == len(morphemes)]
    return Token(
        form,
        tag=filled(row.upos),
        lemma=filled(row.lemma),
        gloss=next(iter(aligned or glosses), None),
        morphemes=morphemes,
        features=attributes_in(row.feats),
        xpos=filled(row.xpos),
    )
