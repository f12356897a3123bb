"""Words and their morphemes, joined and parted as the Leipzig Glossing Rules have it."""

import re
from collections.abc import Sequence
from itertools import zip_longest

from nltk_bgi.corpus.annotation import Token

JOINERS = "-=~"  # Of an affix, a clitic and a reduplicant.
UNGLOSSED = "***"  # As Toolbox and FLEx show a morpheme that has no gloss yet.
_BOUNDARY = re.compile(r"(?<=[^-=])[-=]+(?=[^-=])")
_BOUNDARY_OR_REDUPLICATION = re.compile(r"(?<=[^-=~])[-=~]+(?=[^-=~])")


class SegmentedWord(Token):
    """A word as a reader gives it if each morpheme has annotation: ``parts`` has a token each."""

    __slots__ = ("parts",)
    parts: list[Token]


def _bare(text: str) -> str:
    return text.strip(JOINERS)


def _value(cell: str) -> str | None:
    """None for a cell that is blank, or has only the stars of a failed lookup."""
    return _bare(cell) if cell.strip(JOINERS + "*") else None


def _joined(cells: Sequence[str], forms: Sequence[str] = ()) -> str:
    """Morphemes or their glosses as one word. ``forms`` may show which are clitics.

    >>> _joined(["3SG", "sleep", "too"], ["a-", "lala", "=pia"])
    '3SG-sleep=too'
    """
    text = ""
    marked = forms if len(forms) == len(cells) else cells
    for position, cell in enumerate(cells):
        if position:
            edges = marked[position - 1][-1:] + marked[position][:1]
            edges += cells[position - 1][-1:] + cell[:1]
            text += next((joiner for joiner in "=~" if joiner in edges), "-")
        text += _bare(cell) or UNGLOSSED
    return text


def _split(form: str, gloss: str = "") -> list[str]:
    """A reduplicant is a morpheme only if it is glossed as one."""
    boundary = _BOUNDARY_OR_REDUPLICATION if "~" in gloss else _BOUNDARY
    return [piece for piece in boundary.split(_bare(form)) if piece]


def _one_each(cells: Sequence[str], n_morphemes: int) -> list[str | None]:
    """A layer's value for each morpheme; None for all, if it has too many or too few."""
    if len(cells) != n_morphemes:
        cells = [piece for cell in cells for piece in _split(cell, cell) or [""]]
    return [*map(_value, cells)] if len(cells) == n_morphemes else [None] * n_morphemes


def _is_affix(cell: str) -> bool:
    return cell != _bare(cell)


def _stem_position(forms: Sequence[str], glosses: Sequence[str | None]) -> int:
    """The first morpheme that has no hyphen and whose gloss has a meaning, or else the longest."""

    def likeness_to_a_stem(position: int) -> tuple[bool, bool, int]:
        has_meaning = bool(re.search(r"(?<!\w)[^\W\d_]", gloss := glosses[position] or ""))
        has_meaning = has_meaning and not gloss.isupper()
        form = forms[position]
        return not _is_affix(form), has_meaning, 0 if has_meaning else len(form)

    return max(range(len(forms)), key=likeness_to_a_stem)


def glossed_word(
    text: str,
    forms: Sequence[str] = (),
    glosses: Sequence[str] = (),
    tags: Sequence[str] = (),
    lemmas: Sequence[str] = (),
) -> SegmentedWord:
    """A word, from the cells that stand under it in each layer.

    A cell may be one morpheme's or have several between hyphens. The word's tag and lemma are its
    stem's.

    >>> word = glossed_word("owls", ["owl", "-s"], ["night bird", "PL"], ["n", "-num"])
    >>> word.morphemes, word.gloss, word.tag
    (('owl', 's'), 'night.bird-PL', 'n')
    """
    glosses = [".".join(cell.split()) for cell in glosses]
    gloss = _joined(glosses, forms) if any(map(_value, glosses)) else None
    morphemes = []  # An affix that had a cell to itself still has its hyphen.
    for form in forms:
        pieces = _split(form, gloss or "")
        morphemes += pieces if len(pieces) > 1 else [form]
    layers = [_one_each(cells, len(morphemes)) for cells in (tags, lemmas, glosses)]
    parts = [
        Token(_bare(form), tag, lemma, part_gloss, [_bare(form)])
        for form, tag, lemma, part_gloss in zip(morphemes, *layers, strict=True)
    ]
    stem = parts[_stem_position(morphemes, layers[-1])] if parts else Token(text)
    parts = [part for part in parts if _value(part)]
    word = SegmentedWord(
        text,
        tag=stem.tag or _of_whole_word(tags),
        lemma=stem.lemma or _of_whole_word(lemmas),
        gloss=gloss,
        morphemes=map(str, parts),
    )
    word.parts = parts
    return word


def _of_whole_word(cells: Sequence[str]) -> str | None:
    """From tags or lemmas that are not one for each morpheme."""
    return next((cell for cell in cells if _value(cell) and not _is_affix(cell)), None)


def morphemes_of(word: Token) -> list[Token]:
    """A token for each morpheme, with its gloss. The stem has the word's other layers.

    >>> word = Token("owls", tag="NOUN", gloss="owl-PL", morphemes=["owl", "s"])
    >>> [(part, part.gloss, part.tag) for part in morphemes_of(word)]
    [('owl', 'owl', 'NOUN'), ('s', 'PL', None)]
    """
    if not word.morphemes:
        return [word]
    glosses = _one_each([word.gloss or ""], len(word.morphemes))
    known = word.parts if isinstance(word, SegmentedWord) else []
    parts = [
        Token(form, part.tag, part.lemma, part.gloss, [form])
        if part
        else Token(form, gloss=gloss, morphemes=[form])
        for form, gloss, part in zip_longest(word.morphemes, glosses, known)
    ]
    stem = parts[_stem_position(parts, [part.gloss for part in parts])]
    if not any(part.tag for part in parts):
        stem.tag, stem.xpos = word.tag, word.xpos
    if not any(part.lemma for part in parts):
        stem.lemma = word.lemma
    if len(parts) == 1:
        stem.gloss = stem.gloss or word.gloss
    stem.features = dict(word.features)
    return parts


def typed_morphemes(word: str) -> list[Token]:
    """As ``morphemes_of``, but a word that has none is parted at its hyphens.

    >>> typed_morphemes("owl-s=too"), typed_morphemes("--")
    (['owl', 's', 'too'], ['--'])
    """
    token = word if isinstance(word, Token) else Token(word)
    if not token.morphemes and len(forms := _split(token)) > 1:
        token = Token(token, token.tag, token.lemma, token.gloss, forms, token.features, token.xpos)
    return morphemes_of(token)
