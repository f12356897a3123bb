"""From running text to sentences and tokens, by NLTK's tokenisers."""

import re
from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise

import regex
from nltk.tokenize import NLTKWordTokenizer, wordpunct_tokenize
from nltk.tokenize.punkt import PunktParameters, PunktSentenceTokenizer, PunktTokenizer

from nltk_bgi._errors import InputError, shorten, warn
from nltk_bgi.corpus.quotes import as_brackets, closing_quotes, protected, unprotected

TREEBANK, WORDPUNCT = TOKENIZERS = "treebank", "wordpunct"
ABBREVIATIONS = {"mr", "mrs", "ms", "dr", "prof", "st", "jr", "vs", "e.g", "i.e", "inc", "u.s"}

_KEPT_WHOLE = re.compile(r"(?i)(?<!\S)''(?!\S)|<unk>")  # NLTK would turn one and cut the other.
_STAND_IN = "\uf8f0"
_WINDOW = 50_000  # Characters.

# The marks that NLTK's tokenisers, made for English, do not know.
_OTHER_STOP = regex.compile(r"(?![.?!])(?!(?<=\d)[\uff0e\ufe52\u2024]\d)\p{Sentence_Terminal}")
_OTHER_MARK = regex.compile(
    r"(?![\x00-\x7f])(?!(?<=\d)[\uff0e\ufe52\u2024\uff0c\uff1a\u060c]\d)"
    r"(?:(\p{Terminal_Punctuation}|[…\u055d])\1*|[\p{Ps}\p{Pe}\p{Pi}\p{Pf}¿¡])"
)
_LAST_STOP = regex.compile(r"(?r)(?<=[^.\s])\.(?=[\s\p{Pe}\p{Pi}\p{Pf}']*$)")
# A sentence goes on after: "Why?" he asked; „Ja!“, rief er; Acme Co.'s.
_GOES_ON = regex.compile(
    r"(?<=[?!])(?:[?!]|[)\"']+(?:[,;:]| ?[\u060c\uff0c\u3001]| \p{Ll}))|(?<=\w\.)['()]s\b"
)
_MASKED_END = re.compile(r"\0[\0?!)]*(?![\0?!) ])")


class _WordTokenizer(NLTKWordTokenizer):
    """With two rules that NLTK 3.9.1 lacks: an opening single quote and a dash are tokens."""

    STARTING_QUOTES = (
        *NLTKWordTokenizer.STARTING_QUOTES,
        (re.compile(r"(?i)(?<!\w)'(?!(?:re|ve|ll|m|t|s|d|n)\b)(?=\w)"), "' "),
    )
    PUNCTUATION = ((re.compile("[\u2012-\u2015]"), r" \g<0> "), *NLTKWordTokenizer.PUNCTUATION)


def _treebank_words(sentence: str) -> list[str]:
    kept = [] if _STAND_IN in sentence else _KEPT_WHOLE.findall(sentence)
    masked = _KEPT_WHOLE.sub(f"x{_STAND_IN}x", sentence) if kept else sentence
    spaced = " ".join(_WordTokenizer().tokenize(masked))
    if kept:
        spaced = re.sub(f"x{_STAND_IN}x", lambda _: kept.pop(0), spaced)
    if not spaced.isascii():
        spaced = unprotected(_LAST_STOP.sub(" .", _OTHER_MARK.sub(r" \g<0> ", spaced), 1))
    return spaced.split()


def words_of(sentence: str, tokenizer: str = TREEBANK) -> list[str]:
    """Text that is already in tokens stays as it is.

    >>> words_of("„Kawar ri tz'i'.“")
    ['„', 'Kawar', 'ri', "tz'i'", '.', '“']
    """
    if tokenizer == WORDPUNCT:
        return list(wordpunct_tokenize(sentence))
    return _treebank_words(protected(sentence))


def _for_punkt(text: str) -> tuple[str, str]:
    """The text with a space after each other script's stop, and the same in English marks."""
    masked = text
    if not text.isascii():
        masked = _OTHER_STOP.sub("\0", as_brackets(text, closing_quotes(text)))
        cuts = [0, *(end.end() for end in _MASKED_END.finditer(masked)), len(text)]
        text, masked = (" ".join(own[a:b] for a, b in pairwise(cuts)) for own in (text, masked))
        masked = masked.replace("\0", "!")
    return text, masked


class ProseTokenizer:
    def __init__(self, tokenizer: str = TREEBANK, quiet: bool = False) -> None:
        self._tokenizer, self._quiet = tokenizer, quiet
        self.was_used = False

    @cached_property
    def _splitter(self) -> PunktSentenceTokenizer:
        try:
            return PunktTokenizer()
        except LookupError:
            if not self._quiet:
                warn(
                    "NLTK's English sentence model is not installed, so only common abbreviations "
                    "are known; to get it, run: python -m nltk.downloader punkt_tab"
                )
        parameters = PunktParameters()
        parameters.abbrev_types = set(ABBREVIATIONS)
        return PunktSentenceTokenizer(parameters)

    def _starts(self, text: str, window: int) -> Iterator[int]:
        """A window at a time, since NLTK gives up on a search that takes a few seconds."""
        start = end = 0
        while (end := text.find(" ", end + max(window, end - start))) >= 0:
            piece = text[start:end]
            begins = [begin for begin, _ in self._splitter.span_tokenize(piece)]
            # The last sentence that begins a word may go on, so the next window begins there.
            last = max(begin for begin in begins if not begin or piece[begin - 1] == " ")
            yield from (start + begin for begin in begins if begin < last)
            start += last
        yield from (start + begin for begin, _ in self._splitter.span_tokenize(text[start:]))

    def _split(self, paragraph: str, window: int) -> Iterator[str]:
        text, masked = _for_punkt(paragraph)
        joined = {at for on in _GOES_ON.finditer(masked) for at in range(*on.span())}
        starts = [at for at in self._starts(masked, window) if at not in joined]
        return (text[start:end].strip() for start, end in pairwise([*starts, len(text)]))

    def sentences(self, paragraph: str, window: int = _WINDOW) -> list[list[str]]:
        if not (text := " ".join(paragraph.split())):
            return []
        self.was_used = True
        try:
            if self._tokenizer == WORDPUNCT:
                return [words_of(sentence, WORDPUNCT) for sentence in self._split(text, window)]
            return [_treebank_words(sentence) for sentence in self._split(protected(text), window)]
        except TimeoutError:
            raise InputError(
                f"the text from {shorten(paragraph.strip())} has a sentence too long for NLTK's "
                "tokeniser; put a sentence on each line, and give --format text"
            ) from None

    def tokens(self, text: str) -> list[str]:
        return [token for sentence in self.sentences(text) for token in sentence]
