"""What text looks like if it is not what it was read as, with the remedy."""

import re

import regex

from nltk_bgi.corpus.formats.entry import File
from nltk_bgi.corpus.formats.fieldwork.toolbox import MARKER
from nltk_bgi.corpus.formats.sniffing import FEWEST_LINES, are_single_words, most, sample_lines
from nltk_bgi.corpus.formats.tables.token_lists import is_token_list
from nltk_bgi.corpus.reading.detection import detect, evident_format

_TAG = re.compile(r"</[A-Za-z][\w:-]*>|<[A-Za-z][\w:-]*\s[^<>]*=[^<>]*>|<[?!][A-Za-z]")
_OTHER_MARKUP = re.compile(r"\\[a-z]+\{|\[\[.+\]\]|\{\{|\]\(http|^#{1,6} \w{2}|\*\*\w")
_TIME_CODE = re.compile(
    r"^[\[(]?[0-9]+:[0-9]{2}(?::[0-9]{2}|[.,][0-9]|[\])]|$)|[0-9]:[0-9]{2}:[0-9]{2}[.,:][0-9]"
    r"|^\{[0-9]+\}\{[0-9]+\}|^[0-9]+\.[0-9]+\s+[0-9]+\.[0-9]+\s|^x(?:min|max) = [0-9]"
)
_GLUED = regex.compile(
    r"[\p{L}\p{M}]{3}[\p{Sentence_Terminal},\u060c](?!\S)|[\p{L}\p{M}]{2}\p{Sentence_Terminal}$"
)
_TWO_SENTENCES = regex.compile(r"[\p{L}\p{M}]{4}\)?\p{Sentence_Terminal}[\"')]? \w")
_NAMES = {"elan": "an ELAN file", "flex": "a FLEx text", "tei": "TEI XML", "textgrid": "a TextGrid"}
_NAMES |= {"subtitles": "subtitles with time codes", "toolbox": "Toolbox's field markers"}

# Scripts without spaces between words, and a mean length that their words do not reach.
_LONG_WORDS = {
    regex.compile(r"[\p{Han}\p{Hiragana}\p{Yi}]"): 4.5,
    regex.compile(r"[\p{Thai}\p{Lao}]"): 7,
    regex.compile(r"[\p{Line_Break=Complex_Context}\p{Javanese}\p{Balinese}]"): 8,
    regex.compile(r"\p{Tibetan}"): 11,
}


def doubt_about_spaces(sentences: list[list[str]]) -> str | None:
    """Spaces between clauses alone leave tokens that are too long for words."""
    tokens = [token for own in sentences for token in own if any(map(str.isalpha, token))]
    for script, long in _LONG_WORDS.items():
        lengths = [
            n for token in tokens if not token.isascii() and (n := len(script.findall(token)))
        ]
        if sum(lengths) > max(long * len(lengths), sum(map(len, tokens)) / 4):
            return "looks unsegmented; put spaces between the words, or give --characters"
    return None


def doubt_about_tokens(sentences: list[list[str]]) -> str | None:
    glued = sum(len(_GLUED.findall(" ".join(tokens))) for tokens in sentences)
    if len(sentences) >= FEWEST_LINES and glued > 0.6 * len(sentences):
        return "looks like prose, with punctuation stuck to its words; give --format prose"
    return None


def doubt_about_lines(lines: list[str]) -> str | None:
    """Why lines or cells may hold something other than words."""
    if most((_TAG.search(re.sub("</?s>", "", line[:2000])) for line in lines), 0.2) or (
        lines and _TAG.match(lines[0])
    ):
        return "looks like HTML or XML markup; to read the text in it, give --format markup"
    if most((_TIME_CODE.search(line[:500]) for line in lines), 0.2):
        return "has time codes, which were read as words; remove them, or save it as SRT or WebVTT"
    if most(map(MARKER.match, lines), 0.2):
        return "has field markers, which were read as words; give --format toolbox"
    if most((_OTHER_MARKUP.search(line[:500]) for line in lines), 0.2):
        return "looks like markup; save it as plain text, and give --format prose"
    return None


def doubt_about_file(file: File, kind: str) -> str | None:
    """Why a file that was read as words, whoever chose that, may be of another format."""
    if found := evident_format(file.text):
        return f"looks like {_NAMES[found]}; give --format {found}, or no --format"
    if kind == "markup":
        return None
    if kind == "prose" and (found := detect(file.text, file.name)) != "text":
        return f"looks like the format {found}, and not like prose; give no --format"
    return doubt_about_lines([line for line in sample_lines(file.text) if line])


def doubt_about_text(text: str, raw_is_fine: bool, characters: bool) -> str | None:
    """Why a file that is no other format may not be a sentence a line."""
    every = sample_lines(text)
    lines = [line for line in every if line]
    sentences = [line.split() for line in lines]
    if most(map(is_token_list, lines)):
        return "looks like a list of tokens on each line; give --format tsv --column 1"
    if are_single_words(sentences) and not characters:
        return (
            "has one token a line; give --format conll if the lines are a text's words, or "
            "--characters for the structure of words"
        )
    if len(lines) < FEWEST_LINES:
        return None
    cells = [line.split("\t") for line in lines]
    if most((len(row) == len(cells[0]) > 1 for row in cells), 0.9):
        if most(" " in line for line in lines):
            return "looks like a table; give --column with the number of the sentences' column"
        if any(not line for line in every[1:-1]) or most(row[-1][0].isdigit() for row in cells):
            return "looks like one token a row, with columns; give --format conll"
    if characters:
        return None
    if not raw_is_fine:
        return doubt_about_tokens(sentences)
    if most(map(_TWO_SENTENCES.search, lines), 0.3):
        return "has several sentences on a line; to part them, give --format prose"
    return None
