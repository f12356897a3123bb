"""Quotes in running text: which open, which close, and which are letters of a word."""

import regex

from nltk_bgi.corpus.punctuation import PARTNERS

# While text is tokenised, a mark that is part of a word stands as one of Unicode's noncharacters.
_STAND_INS = {"'": "\ufdd0", "\u2019": "\ufdd0", "\u2018": "\ufdd1", '"': "\ufdd2", "”": "\ufdd3"}
_RESTORED = str.maketrans("\ufdd0\ufdd1\ufdd2\ufdd3", "'\u2018\"”")

_LETTER = r"[\w--[\p{Han}\p{Hiragana}\p{Katakana}]]"  # A quote needs no space beside those.
_SINGLE = regex.compile(r"(?<!['`])['`](?!['`])|[\u2018\u2019\u201a]")
_IS_LETTER = regex.compile(_LETTER, regex.V1)
_CLITIC = regex.compile(r"(?i).(?:[smd]|ll|re|ve|(?<=n.)t)\b(?!['\u2019]\w)")
_PLURAL = regex.compile(r"(?<=(?<![\w'\u2019])\w{2,40}[sS])")  # As in: the dogs' bones.
_GLOTTAL = regex.compile(r"(?<=\w['\u2019]\w{1,20})")
# Before a Hebrew acronym's last letters, but not between a prefix and a quotation.
_ACRONYM = regex.compile(
    r"(?<=\p{Hebrew})(?!(?<=\b[\u05d5\u05d4\u05d1\u05dc\u05de\u05e9\u05db]{1,2}).\w{4})[\"”]"
    r"(?=\p{Hebrew})"
)
_STOP = regex.compile(r"(?<=\w{4})\p{Sentence_Terminal} ")
_QUOTE = regex.compile(r"[\p{Quotation_Mark}\p{Ps}\p{Pe}]")
_OPENS, _CLOSES = regex.compile(r"\p{Ps}"), regex.compile(r"\p{Pe}")


def _is_letter(text: str, place: int) -> bool:
    return 0 <= place < len(text) and bool(_IS_LETTER.match(text, place))


def _of_words(text: str, opener: int | None, finals: list[int], closed: bool) -> list[int]:
    """Of the marks at the edges of words between two quotes, those that are no quotes."""
    if opener is not None and not closed:
        # A quotation of several sentences would close after a mark, and not after a letter.
        stop = _STOP.search(text, opener, finals[-1] if finals else opener)
        partners = PARTNERS.get(text[opener], "") + "'\u2019"
        near = [at for at in finals if text[at] in partners and not (stop and stop.start() < at)]
        if near:
            closer = next((at for at in near if not _GLOTTAL.match(text, at)), near[-1])
            finals = [at for at in finals if at != closer]
        elif text[opener] in _STAND_INS and _is_letter(text, opener + 1):
            return [] if text[opener + 1].isupper() else [opener, *finals]
    return [at for at in finals if not _PLURAL.match(text, at)]


def _apostrophes(text: str) -> list[int]:
    """One at a word's edge belongs to the word, unless it has a partner as a quote."""
    found, finals = list[int](), list[int]()
    opener: int | None = None
    for mark in _SINGLE.finditer(text):
        at = mark.start()
        before, after = _is_letter(text, at - 1), _is_letter(text, at + 1)
        if before and mark[0] in _STAND_INS:
            (found if after else finals).append(at)
        elif mark[0] == "\u2019" and after and opener is None:
            found.append(at)
        elif not before:
            closes = not after and (opener is not None or mark[0] in "'\u2019")
            found += _of_words(text, opener, finals, closes)
            opener, finals = None if closes else at, []
    return found + _of_words(text, opener, finals, False)


def protected(text: str) -> str:
    """With stand-ins for the quotes that belong to words. English clitics are left to NLTK."""
    if not text.isascii():
        text = _ACRONYM.sub(lambda mark: _STAND_INS[mark[0]], text)
    if not _SINGLE.search(text):
        return text
    characters = list(text)
    for at in _apostrophes(text):
        is_clitic = text[at] != "\u2018" and _CLITIC.match(text, at)
        characters[at] = "'" if is_clitic else _STAND_INS[text[at]]
    return "".join(characters)


def unprotected(text: str) -> str:
    return text.translate(_RESTORED)


def closing_quotes(text: str) -> dict[int, bool]:
    """Whether each quote or bracket closes: by the spaces beside it, or else by its partner."""
    closing, opened = dict[int, bool](), list[str]()
    for found in _QUOTE.finditer(text):
        at, mark = found.start(), found[0]
        if _OPENS.match(mark) or _CLOSES.match(mark):
            closing[at] = bool(_CLOSES.match(mark))
            opened += [mark] if mark in PARTNERS else []
            continue
        free_before = not at or text[at - 1] == " " or closing.get(at - 1) is False
        free_after = text[at + 1 : at + 2] in " .,;:!?)"
        paired = bool(opened) and mark in PARTNERS.get(opened[-1], opened[-1])
        if free_before != free_after and text[at + 1 : at + 3] != "..":
            closing[at] = free_after
        else:
            closing[at] = paired or mark in "»\u203a”\u2019"
        if not closing[at]:
            opened.append(mark)
        elif paired:
            opened.pop()
    return closing


def as_brackets(text: str, closing: dict[int, bool]) -> str:
    """Text of the same length in which all quotes are round brackets, with no space inside."""
    characters = list(text)
    for at, closes in closing.items():
        characters[at] = ")" if closes else "("
        if closes and text[at - 1 : at] == " ":
            characters[at - 1] = ")"
    return "".join(characters)
