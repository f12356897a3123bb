"""Quotes in running text: which open, which close, and which are letters of a word."""

import regex

from nltk_bgi.corpus.punctuation import CLOSING_QUOTES

# While text is tokenised, a quote that is part of a word stands as a Unicode noncharacter.
_STAND_INS = {"'": "\ufdd0", "\u2019": "\ufdd0", "\u2018": "\ufdd1", '"': "\ufdd2", "”": "\ufdd3"}
_AS_TYPED = _STAND_INS | {"\u2019": "\ufdd6"}
_RESTORED = str.maketrans("\ufdd0\ufdd1\ufdd2\ufdd3\ufdd6", "'\u2018\"”\u2019")

_LETTER = r"[\w--[\p{Han}\p{Hiragana}\p{Katakana}]]"  # A quote needs no space beside those.
_SINGLE_QUOTE = regex.compile(r"(?<!['`])['`](?!['`])|[\u2018\u2019\u201a]")
_IS_LETTER = regex.compile(_LETTER, regex.V1)
# From the apostrophe on: English 's, 'm, 'd, 'll, 're, 've, and the 't of n't.
_CLITIC = regex.compile(r"(?i).(?:[smd]|ll|re|ve|(?<=n.)t)\b(?!['\u2019]\w)")
_AFTER_PLURAL = regex.compile(r"(?<=(?<![\w'\u2019])\w{2,40}[sS])")  # As in: the dogs' bones.
# A word with an apostrophe inside, as tz'i', probably uses it as a letter at its end too.
_AFTER_INNER_APOSTROPHE = regex.compile(r"(?<=\w['\u2019]\w{1,20})")
# Before a Hebrew acronym's last letters, but not between a prefix and a quotation.
_ACRONYM_QUOTE = regex.compile(
    r"(?<=\p{Hebrew})(?!(?<=\b[\u05d5\u05d4\u05d1\u05dc\u05de\u05e9\u05db]{1,2}).\w{4})[\"”]"
    r"(?=\p{Hebrew})"
)
_SENTENCE_END = regex.compile(r"(?<=\w{4})\p{Sentence_Terminal} ")  # Too long for Mr. or Dr.
_QUOTE_OR_BRACKET = regex.compile(r"[\p{Quotation_Mark}\p{Ps}\p{Pe}]")
_OPENING_BRACKET = regex.compile(r"\p{Ps}")  # Unicode counts the low quote „ among these.
_CLOSING_BRACKET = regex.compile(r"\p{Pe}")


def _is_letter(text: str, position: int) -> bool:
    return 0 <= position < len(text) and bool(_IS_LETTER.match(text, position))


def _closer_among(text: str, opener: int, word_finals: list[int]) -> int | None:
    """Which of the quotes at the ends of words closes the quotation, if any does."""
    closers = CLOSING_QUOTES.get(text[opener], "") + "'\u2019"
    candidates = [position for position in word_finals if text[position] in closers]
    # A quotation of several sentences would close after punctuation, and not after a letter.
    if word_finals and (stop := _SENTENCE_END.search(text, opener, word_finals[-1])):
        candidates = [position for position in candidates if position <= stop.start()]
    for position in candidates:
        if not _AFTER_INNER_APOSTROPHE.match(text, position):
            return position
    return candidates[-1] if candidates else None


def _edge_apostrophes(
    text: str, opener: int | None, word_finals: list[int], is_closed: bool, is_english: bool
) -> list[int]:
    """Of a possible opening quote and the word-final quotes after it, those that are letters."""
    if opener is not None and not is_closed:
        closer = _closer_among(text, opener, word_finals)
        # Outside English, a straight one at each end is more likely two glottal stops.
        if not is_english and text[opener] == "'" and _is_letter(text, opener + 1):
            is_quotation = closer is not None and opener > 0 and text[opener + 1].isupper()
            if not is_quotation or _AFTER_INNER_APOSTROPHE.match(text, closer):
                return [opener, *word_finals]
        if closer is not None:
            word_finals = [position for position in word_finals if position != closer]
        elif text[opener] in _STAND_INS and _is_letter(text, opener + 1):
            begins_a_quotation = is_english and text[opener + 1].isupper()
            return [] if begins_a_quotation else [opener, *word_finals]
    return [
        position
        for position in word_finals
        if not (is_english and _AFTER_PLURAL.match(text, position))
    ]


def _apostrophes(text: str, is_english: bool) -> list[int]:
    """The single quotes that are part of a word: inside it, or at its edge with no partner."""
    apostrophes: list[int] = []
    opener: int | None = None  # The last quote that may have opened a quotation.
    word_finals: list[int] = []  # The quotes since then that end a word.
    for match in _SINGLE_QUOTE.finditer(text):
        position, quote = match.start(), match[0]
        follows_letter = _is_letter(text, position - 1)
        precedes_letter = _is_letter(text, position + 1)
        if follows_letter and quote in _STAND_INS:
            if precedes_letter:
                apostrophes.append(position)
            else:
                word_finals.append(position)
        elif quote == "\u2019" and precedes_letter and (opener is None or not is_english):
            apostrophes.append(position)
        elif not follows_letter:
            closes = not precedes_letter and (opener is not None or quote in "'\u2019")
            apostrophes += _edge_apostrophes(text, opener, word_finals, closes, is_english)
            opener = None if closes else position
            word_finals = []
    return apostrophes + _edge_apostrophes(text, opener, word_finals, False, is_english)


def protected(text: str, is_english: bool = True) -> str:
    """With stand-ins for the quotes that belong to words. English clitics are left to NLTK."""
    if not text.isascii():
        text = _ACRONYM_QUOTE.sub(lambda quote: _STAND_INS[quote[0]], text)
    if not _SINGLE_QUOTE.search(text):
        return text
    characters = list(text)
    stand_ins = _STAND_INS if is_english else _AS_TYPED
    for position in _apostrophes(text, is_english):
        is_clitic = is_english and text[position] != "\u2018" and _CLITIC.match(text, position)
        characters[position] = "'" if is_clitic else stand_ins[text[position]]
    return "".join(characters)


def unprotected(text: str) -> str:
    """With quotes again for the stand-ins that ``protected`` put in."""
    return text.translate(_RESTORED)


def _closes_at(text: str) -> dict[int, bool]:
    """Whether each quote or bracket closes: by the spaces beside it, or else by its partner."""
    closes: dict[int, bool] = {}
    open_quotes: list[str] = []
    for match in _QUOTE_OR_BRACKET.finditer(text):
        position, quote = match.start(), match[0]
        if _OPENING_BRACKET.match(quote) or _CLOSING_BRACKET.match(quote):
            closes[position] = bool(_CLOSING_BRACKET.match(quote))
            if quote in CLOSING_QUOTES:
                open_quotes.append(quote)
            continue
        follows_opener = closes.get(position - 1) is False
        is_free_before = position == 0 or text[position - 1] == " " or follows_opener
        is_free_after = text[position + 1 : position + 2] in " .,;:!?)"
        precedes_ellipsis = text.startswith("..", position + 1)
        has_partner = bool(open_quotes) and quote in CLOSING_QUOTES.get(
            open_quotes[-1], open_quotes[-1]
        )
        if is_free_before != is_free_after and not precedes_ellipsis:
            closes[position] = is_free_after
        else:
            closes[position] = has_partner or quote in "»\u203a”\u2019"
        if not closes[position]:
            open_quotes.append(quote)
        elif has_partner:
            open_quotes.pop()
    return closes


def quotes_as_brackets(text: str) -> str:
    """Text of the same length in which all quotes and brackets are round brackets.

    A space before a closing one becomes a bracket too, so that it stays with its sentence.

    >>> quotes_as_brackets("« Oui. » Non.")
    '( Oui.)) Non.'
    """
    characters = list(text)
    for position, closes in _closes_at(text).items():
        characters[position] = ")" if closes else "("
        if closes and text[position - 1 : position] == " ":
            characters[position - 1] = ")"
    return "".join(characters)
