"""Signs that a file is not what it was read as.

Each function gives the text of a warning, with its remedy, or None if nothing is amiss.
"""

import re

import regex

from nltk_bgi.corpus.formats.entry import File
from nltk_bgi.corpus.formats.fieldwork.toolbox import MARKER
from nltk_bgi.corpus.formats.sniffing import (
    MIN_LINES,
    are_single_words,
    most,
    nearly_all,
    over_share,
    sample_lines,
)
from nltk_bgi.corpus.formats.tables.token_lists import is_token_list
from nltk_bgi.corpus.reading.detection import detect, evident_format

_XML_TAG = re.compile(r"</[A-Za-z][\w:-]*>|<[A-Za-z][\w:-]*\s[^<>]*=[^<>]*>|<[?!][A-Za-z]")
_OTHER_MARKUP = re.compile(r"\\[a-z]+\{|\[\[.+\]\]|\{\{|\]\(http|^#{1,6} \w{2}|\*\*\w")
_TIME_CODE = re.compile(
    r"^[\[(]?[0-9]+:[0-9]{2}(?::[0-9]{2}|[.,][0-9]|[\])]|$)|[0-9]:[0-9]{2}:[0-9]{2}[.,:][0-9]"
    r"|^\{[0-9]+\}\{[0-9]+\}|^[0-9]+\.[0-9]+\s+[0-9]+\.[0-9]+\s|^x(?:min|max) = [0-9]"
)
_ATTACHED_PUNCTUATION = regex.compile(
    r"[\p{L}\p{M}]{3}[\p{Sentence_Terminal},\u060c](?!\S)|[\p{L}\p{M}]{2}\p{Sentence_Terminal}$"
)
_TREE = re.compile(r"[(\[][A-Z]+ [(\[][A-Z]+ ")
_TWO_SENTENCES = regex.compile(r"[\p{L}\p{M}]{4}\)?\p{Sentence_Terminal}[\"')]? \w")
_FORMAT_NAMES = {
    "elan": "an ELAN file",
    "flex": "a FLEx text",
    "tei": "TEI XML",
    "tiger": "TIGER-XML",
    "textgrid": "a TextGrid",
}
_FORMAT_NAMES |= {"subtitles": "subtitles with time codes", "toolbox": "Toolbox's field markers"}

# Scripts without spaces between words, and a mean length that their words do not reach.
_MAX_MEAN_WORD_LENGTH = {
    regex.compile(r"[\p{Han}\p{Hiragana}\p{Yi}]"): 4.5,
    regex.compile(r"[\p{Thai}\p{Lao}]"): 7,
    regex.compile(r"[\p{Line_Break=Complex_Context}\p{Javanese}\p{Balinese}]"): 8,
    regex.compile(r"\p{Tibetan}"): 11,
}

# A stray tag or time is ordinary text. A format's are in many lines, but not all: of the four lines
# of a subtitle, one has the times.
_MARKUP_SHARE = 0.2
# Of a line, to search for those: a long line shows them early, and slows the patterns down.
_XML_CHARACTERS = 2000
_MARKUP_CHARACTERS = 500
# Raw prose has a stop stuck to a word in most sentences; tokenised text has only abbreviations.
_ATTACHED_PER_SENTENCE = 0.6
_TWO_SENTENCES_SHARE = 0.3  # Of lines: more than long abbreviations explain.
_MIN_SCRIPT_SHARE = 0.25  # Of the characters, so that a quoted name in that script does not count.


def about_segmentation(sentences: list[list[str]]) -> str | None:
    """Spaces between clauses alone leave tokens that are too long for words."""
    words = [token for tokens in sentences for token in tokens if any(map(str.isalpha, token))]
    n_characters = sum(map(len, words))
    for script, max_mean_length in _MAX_MEAN_WORD_LENGTH.items():
        counts = (len(script.findall(word)) for word in words if not word.isascii())
        lengths = [count for count in counts if count]
        are_too_long = sum(lengths) > max_mean_length * len(lengths)
        if are_too_long and sum(lengths) > _MIN_SCRIPT_SHARE * n_characters:
            return "looks unsegmented; put spaces between the words, or give --characters"
    return None


def about_tokenisation(sentences: list[list[str]]) -> str | None:
    """Text that was split at spaces alone may have needed a tokeniser."""
    n_attached = sum(len(_ATTACHED_PUNCTUATION.findall(" ".join(tokens))) for tokens in sentences)
    if len(sentences) >= MIN_LINES and n_attached > _ATTACHED_PER_SENTENCE * len(sentences):
        return "looks like prose, with punctuation stuck to its words; give --format prose"
    return None


def about_markup(lines: list[str]) -> str | None:
    """Lines or cells may hold something other than words."""
    # <s> and </s> are a language model's padding, and no sign of XML.
    unpadded = (re.sub("</?s>", "", line[:_XML_CHARACTERS]) for line in lines)
    opens_with_tag = bool(lines and _XML_TAG.match(lines[0]))
    if opens_with_tag or over_share(_MARKUP_SHARE, map(_XML_TAG.search, unpadded)):
        return "looks like HTML or XML markup; to read the text in it, give --format markup"
    beginnings = [line[:_MARKUP_CHARACTERS] for line in lines]
    if over_share(_MARKUP_SHARE, map(_TIME_CODE.search, beginnings)):
        return "has time codes, which were read as words; remove them, or save it as SRT or WebVTT"
    if any(line.startswith(("\\documentclass", "\\begin{")) for line in lines):
        return "looks like LaTeX, with no tree of qtree or forest; add some, or give plain text"
    if over_share(_MARKUP_SHARE, map(MARKER.match, lines)):
        return "has field markers, which were read as words; give --format toolbox"
    if over_share(_MARKUP_SHARE, map(_OTHER_MARKUP.search, beginnings)):
        return "looks like markup; save it as plain text, and give --format prose"
    return None


def about_markup_in_cells(cells: list[str]) -> str | None:
    """As ``about_markup``, but no other format would read a table's column."""
    if warning := about_markup(cells):
        symptom, _, _remedy = warning.partition(";")
        return f"its column {symptom}; clean it, or choose another"
    return None


def about_another_format(file: File, format: str) -> str | None:
    """A file that was read as words, whoever chose that, may be of another format."""
    if evident := evident_format(file.text):
        return f"looks like {_FORMAT_NAMES[evident]}; give --format {evident}, or no --format"
    if format == "markup":
        return None
    if format == "prose" and (detected := detect(file.text, file.name)) != "text":
        return f"looks like the format {detected}, and not like prose; give no --format"
    return about_markup([line for line in sample_lines(file.text) if line])


def about_plain_text(text: str, will_be_tokenised: bool, characters: bool) -> str | None:
    """A file that is of no other format may still not have a sentence a line."""
    sample = sample_lines(text)
    lines = [line for line in sample if line]
    sentences = [line.split() for line in lines]
    if most(map(is_token_list, lines)):
        return "looks like a list of tokens on each line; give --format tsv --column 1"
    if most(map(_TREE.search, lines)):
        return (
            "has trees among other text, and their brackets were read as words; begin a line with "
            "each tree, without quotes, and put nothing after it"
        )
    if are_single_words(sentences) and not characters:
        return (
            "has one token a line; give --format conll if the lines are a text's words, or "
            "--characters for the structure of words"
        )
    if len(lines) < MIN_LINES:
        return None
    rows = [line.split("\t") for line in lines]
    width = len(rows[0])
    if width > 1 and nearly_all(len(row) == width for row in rows):
        if most(" " in line for line in lines):
            return "looks like a table; give --column with the number of the sentences' column"
        has_blank_lines = "" in sample[1:-1]
        if has_blank_lines or most(row[-1][0].isdigit() for row in rows):
            return "looks like one token a row, with columns; give --format conll"
    if characters:
        return None
    if not will_be_tokenised:
        return about_tokenisation(sentences)
    if over_share(_TWO_SENTENCES_SHARE, map(_TWO_SENTENCES.search, lines)):
        return "has several sentences on a line; to part them, give --format prose"
    return None
