"""Telling the formats apart, and naming what plain text looks like if it is something else."""

import re
import unicodedata
from pathlib import PurePath

from nltk_bgi.corpus.formats.brackets import looks_like_trees
from nltk_bgi.corpus.formats.chat import looks_like_chat
from nltk_bgi.corpus.formats.entry import SAMPLE, most, sample_lines
from nltk_bgi.corpus.formats.lines import tag_separator
from nltk_bgi.corpus.formats.rows import row_format
from nltk_bgi.corpus.formats.tables import table_format

_BY_SUFFIX = {
    ".mrg": "trees",
    ".ptb": "trees",
    ".psd": "trees",
    ".conllu": "conllu",
    ".conllup": "conllu",
    ".vrt": "vertical",
    ".vert": "vertical",
    ".cha": "chat",
    ".csv": "csv",
    ".tsv": "tsv",
    ".jsonl": "jsonl",
    ".ndjson": "jsonl",
}
_TAG = re.compile(r"</[A-Za-z][\w:-]*>|<[A-Za-z][\w:-]*\s[^<>]*=[^<>]*>|<[?!][A-Za-z]")
_OTHER_MARKUP = re.compile(r"\\[a-z]+\{|^\{\\rtf|\[\[.+\]\]|\{\{|\]\(http|^#{1,6} \w{2}|\*\*\w")
_GLUED = re.compile(r"[^\W\d_]{3}[.!?,](?!\S)|[^\W\d_]{2}[.!?]$")
_TWO_SENTENCES = re.compile(r"[^\W\d_]{4}\)?[.!?][\"')]? \w")
_UNSPACED = {"CJK": 1, "HIRAGANA": 1, "THAI": 0.4, "LAO": 0.4, "KHMER": 0.4, "MYANMAR": 0.4}
_LONG_WORD = 4.5  # In Chinese characters; a letter of the other scripts counts for less.
_FEWEST_LINES = 4


def detect(text: str, name: str) -> str:
    suffix = PurePath(re.sub(r"\.(gz|bz2|xz)$", "", name.lower())).suffix
    kind, table = _BY_SUFFIX.get(suffix), table_format(text)
    if (
        kind == "tsv"
        and not table
        and (rows := row_format(text))
        and "\n\n" in text[:SAMPLE].strip()
    ):
        return rows
    if kind or looks_like_chat(text):
        return kind or "chat"
    if looks_like_trees(text):
        return "trees"
    return table or row_format(text) or ("tagged" if tag_separator(text) else "text")


def is_unsegmented(tokens: list[str]) -> bool:
    scripts = (unicodedata.name(c, "?").split()[0] for token in tokens for c in token)
    return sum(_UNSPACED.get(script, 0) for script in scripts) > _LONG_WORD * len(tokens)


def are_single_words(sentences: list[list[str]]) -> bool:
    return len(sentences) >= _FEWEST_LINES and most((len(s) == 1 for s in sentences), 0.9)


def doubt_about_tokens(sentences: list[list[str]]) -> str | None:
    glued = sum(len(_GLUED.findall(" ".join(tokens))) for tokens in sentences)
    if len(sentences) >= _FEWEST_LINES and glued > 0.6 * len(sentences):
        return "looks like prose, with punctuation stuck to its words; give --format prose"
    return None


def doubt_about_text(text: str, raw_is_fine: bool) -> str | None:
    """Why a file that is no other format may not be a sentence a line, with the remedy."""
    every = sample_lines(text)
    lines = [line for line in every if line]
    sentences = [line.split() for line in lines]
    if most((_TAG.search(re.sub("</?s>", "", line)) for line in lines), 0.2) or _TAG.match(text):
        return "looks like HTML or XML markup; to read the text in it, give --format markup"
    if most((_OTHER_MARKUP.search(line[:500]) for line in lines), 0.2):
        return "looks like markup; save it as plain text, and give --format prose"
    if is_unsegmented([token for tokens in sentences[:200] for token in tokens]):
        return "looks unsegmented; put spaces between the words, or give --characters"
    if are_single_words(sentences):
        return (
            "has one token a line; give --format conll if the lines are a text's words, or "
            "--characters for the structure of words"
        )
    if len(lines) < _FEWEST_LINES:
        return None
    cells = [line.split("\t") for line in lines]
    if most((len(row) == len(cells[0]) > 1 for row in cells), 0.9):
        if most(" " in line for line in lines):
            return "looks like a table; give --column with the number of the sentences' column"
        if any(not line for line in every[1:-1]) or most(row[-1][0].isdigit() for row in cells):
            return "looks like one token a row, with columns; give --format conll"
    if not raw_is_fine:
        return doubt_about_tokens(sentences)
    if most(map(_TWO_SENTENCES.search, lines), 0.3):
        return "has several sentences on a line; to part them, give --format prose"
    return None
