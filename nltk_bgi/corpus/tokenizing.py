"""From running text to sentences and tokens, by NLTK's tokenisers.

NLTK's sentence splitter, Punkt, and its Treebank word tokeniser know only English punctuation. So
Punkt is shown a copy of the text in which other scripts' stops and quotes look English, and the
text itself is cut at the same positions.
"""

import re
from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise

import regex
from nltk.tokenize import NLTKWordTokenizer, wordpunct_tokenize
from nltk.tokenize.punkt import PunktParameters, PunktSentenceTokenizer, PunktTokenizer

from nltk_bgi._errors import InputError, shorten, warn
from nltk_bgi.corpus.quotes import protected, quotes_as_brackets, unprotected
from nltk_bgi.corpus.record_words import split_punctuation

# The first is for English prose, and the second for any other. The last is for the records of
# fieldwork files, and respells nothing.
TREEBANK, NOT_ENGLISH, WORDPUNCT, RECORD = TOKENIZERS = (
    "treebank",
    "not-english",
    "wordpunct",
    "record",
)
ABBREVIATIONS = {"mr", "mrs", "ms", "dr", "prof", "st", "jr", "vs", "e.g", "i.e", "inc", "u.s"}

_KEPT_WHOLE = re.compile(r"(?i)(?<!\S)''(?!\S)|<unk>")  # NLTK would turn one and cut the other.
_STAND_IN = "\uf8f0"  # A private-use character, which hides those from NLTK.
# Hundreds of sentences, yet short enough that NLTK's searches do not reach their time limit.
_WINDOW_CHARACTERS = 50_000

# The punctuation that NLTK's tokenisers do not know, unless it stands between digits.
_OTHER_STOP = regex.compile(
    r"(?![.?!])(?!(?<=\d)[\uff0e\ufe52\u2024]\d)[\p{Sentence_Terminal}\u0f0d-\u0f12]"
)
_OTHER_PUNCTUATION = regex.compile(
    r"(?![\x00-\x7f])(?!(?<=\d)[\uff0e\ufe52\u2024\uff0c\uff1a\u060c]\d)"
    r"(?:(\p{Terminal_Punctuation}|[…\u055d])\1*|[\p{Ps}\p{Pe}\p{Pi}\p{Pf}¿¡])"
)
_LAST_STOP = regex.compile(r"(?r)(?<=[^.\s])\.(?=[\s\p{Pe}\p{Pi}\p{Pf}']*$)")
# A sentence goes on after: "Why?" he asked; „Ja!“, rief er; Acme Co.'s.
_NO_SENTENCE_START = regex.compile(
    r"(?<=[?!])(?:[?!]|[)\"']+(?:[,;:]| ?[\u060c\uff0c\u3001]| \p{Ll}))|(?<=\w\.)['()]s\b"
)
# A run of other scripts' stops, masked as \0, and of what they close, with no space after it.
_MASKED_END = re.compile(r"\0[\0?!)]*(?![\0?!) ])")

_FIRST_SHAD = re.compile("\u0f0d (?=\u0f0d)")  # Tibetan ends a verse or a section with two.
# A fifth of English words are these, and under a twentieth of those in any other language.
_ENGLISH_WORD = re.compile(
    r"the|and|of|that|with|this|you|it|is|was|were|are|ha(?:ve|s|d)|not|for|they|she|his|her|what"
    r"|but|from|said|\w+n't|(?:i|you|s?he|it|we|they|that|there|who|let)'(?:[smd]|ll|re|ve)"
)
_ALSO_DUTCH = {"is", "was", "had", "of"}
_ENGLISH_SHARE, _FEW_WORDS = 0.07, 30


class _WordTokenizer(NLTKWordTokenizer):
    """With two rules that NLTK 3.9.1 lacks: an opening single quote and a dash are tokens."""

    STARTING_QUOTES = (
        *NLTKWordTokenizer.STARTING_QUOTES,
        (re.compile(r"(?i)(?<!\w)'(?!(?:re|ve|ll|m|t|s|d|n)\b)(?=\w)"), "' "),
    )
    PUNCTUATION = ((re.compile("[\u2012-\u2015]"), r" \g<0> "), *NLTKWordTokenizer.PUNCTUATION)


class _NotEnglishTokenizer(_WordTokenizer):
    """It leaves words such as ``gonna`` whole."""

    CONTRACTIONS2 = CONTRACTIONS3 = ()


def tokenizer_for(text: str) -> str:
    """A few words with no sign of their language count as English, unless an apostrophe says no.

    >>> tokenizer_for("Bob's owl naps."), tokenizer_for("k'ari sowa'm")
    ('treebank', 'not-english')
    """
    sample = re.sub(r"(?s)<teiHeader.*?</teiHeader>|<[^<>]*>", " ", text[:_WINDOW_CHARACTERS])
    as_typed = re.findall(r"[\w']*\w[\w']*", sample.replace("\u2019", "'"))
    words = [word.lower().strip("'") for word in as_typed]
    english = [word for word in words if _ENGLISH_WORD.fullmatch(word)]
    are_plain = all(word.isascii() and "'" not in word.removesuffix("'s") for word in as_typed)
    if len(english) > _ENGLISH_SHARE * len(words) and (are_plain or {*english} - _ALSO_DUTCH):
        return TREEBANK
    only_names_have_endings = all(word[0].isupper() for word in as_typed if "'" in word)
    is_short = len(set(words)) < _FEW_WORDS
    return TREEBANK if are_plain and only_names_have_endings and is_short else NOT_ENGLISH


def _treebank_words(sentence: str, is_english: bool) -> list[str]:
    stand_in = f"x{_STAND_IN}x"
    kept_whole = [] if _STAND_IN in sentence else _KEPT_WHOLE.findall(sentence)
    masked = _KEPT_WHOLE.sub(stand_in, sentence) if kept_whole else sentence
    spaced = " ".join((_WordTokenizer if is_english else _NotEnglishTokenizer)().tokenize(masked))
    if kept_whole:
        spaced = re.sub(stand_in, lambda _: kept_whole.pop(0), spaced)
    if not spaced.isascii():
        spaced = _OTHER_PUNCTUATION.sub(r" \g<0> ", spaced)
        spaced = _LAST_STOP.sub(" .", spaced, count=1)
        spaced = unprotected(spaced)
    return spaced.split()


def words_of(sentence: str, tokenizer: str = TREEBANK) -> list[str]:
    """The tokens of one sentence. Text that is already in tokens stays as it is.

    >>> words_of("„Kawar ri tz'i'.“")
    ['„', 'Kawar', 'ri', "tz'i'", '.', '“']
    """
    if tokenizer == WORDPUNCT:
        return list(wordpunct_tokenize(sentence))
    if tokenizer == RECORD:
        return split_punctuation(sentence.split())
    return _treebank_words(protected(sentence, tokenizer == TREEBANK), tokenizer == TREEBANK)


def _with_spaces_at(text: str, positions: list[int]) -> str:
    return " ".join(text[start:end] for start, end in pairwise([0, *positions, len(text)]))


def _masked_for_punkt(text: str) -> tuple[str, str]:
    """The text with a space after each other script's stop, and a copy in English punctuation."""
    if text.isascii():
        return text, text
    masked = _OTHER_STOP.sub("\0", _FIRST_SHAD.sub("))", quotes_as_brackets(text)))
    unspaced_ends = [match.end() for match in _MASKED_END.finditer(masked)]
    masked = _with_spaces_at(masked, unspaced_ends).replace("\0", "!")
    return _with_spaces_at(text, unspaced_ends), masked


class ProseTokenizer:
    """Cuts paragraphs into sentences, and those into tokens.

    :param tokenizer: One of ``TOKENIZERS``, for the words.
    :param quiet: Give no warning if NLTK's sentence model is not installed.
    """

    def __init__(self, tokenizer: str = TREEBANK, quiet: bool = False) -> None:
        self.tokenizer, self._quiet = tokenizer, quiet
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

    def _starts_in(self, text: str) -> list[int]:
        return [start for start, _ in self._splitter.span_tokenize(text)]

    def _sentence_starts(self, text: str, window: int) -> Iterator[int]:
        """A window at a time, since NLTK gives up on a search that takes a few seconds."""
        offset = end = 0
        # A window ends at a space, and doubles while it holds only one sentence.
        while (end := text.find(" ", end + max(window, end - offset))) >= 0:
            piece = text[offset:end]
            starts = self._starts_in(piece)
            # The last sentence that begins a word may go on, so the next window begins there.
            last = max(start for start in starts if start == 0 or piece[start - 1] == " ")
            yield from (offset + start for start in starts if start < last)
            offset += last
        yield from (offset + start for start in self._starts_in(text[offset:]))

    def _split(self, paragraph: str, window: int) -> Iterator[str]:
        text, masked = _masked_for_punkt(paragraph)
        ruled_out: set[int] = set()
        for match in _NO_SENTENCE_START.finditer(masked):
            ruled_out.update(range(match.start(), match.end()))
        starts = [
            start for start in self._sentence_starts(masked, window) if start not in ruled_out
        ]
        return (text[start:end].strip() for start, end in pairwise([*starts, len(text)]))

    def sentences(self, paragraph: str, window: int = _WINDOW_CHARACTERS) -> list[list[str]]:
        """Each sentence's tokens. ``window`` is how many characters Punkt sees at a time."""
        if not (text := " ".join(paragraph.split())):
            return []
        self.was_used = True
        try:
            if self.tokenizer in (WORDPUNCT, RECORD):
                return [words_of(one, self.tokenizer) for one in self._split(text, window)]
            is_english = self.tokenizer == TREEBANK
            sentences = self._split(protected(text, is_english), window)
            return [_treebank_words(sentence, is_english) for sentence in sentences]
        except TimeoutError:
            raise InputError(
                f"the text from {shorten(paragraph.strip())} has a sentence too long for NLTK's "
                "tokeniser; put a sentence on each line, and give --format text"
            ) from None

    def tokens(self, text: str) -> list[str]:
        """The tokens of all the text's sentences, in one list."""
        if self.tokenizer == RECORD:
            return words_of(text, RECORD)
        return [token for sentence in self.sentences(text) for token in sentence]
