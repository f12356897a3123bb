"""Telling the formats apart."""

import re
from collections.abc import Callable, Collection
from pathlib import PurePath

from nltk_bgi.corpus.formats import tei
from nltk_bgi.corpus.formats.chat import looks_like_chat
from nltk_bgi.corpus.formats.fieldwork.textgrid import looks_like_textgrid
from nltk_bgi.corpus.formats.fieldwork.toolbox import looks_like_toolbox
from nltk_bgi.corpus.formats.lines import tag_separator
from nltk_bgi.corpus.formats.rows import row_format
from nltk_bgi.corpus.formats.sniffing import SAMPLE_CHARACTERS
from nltk_bgi.corpus.formats.subtitles import looks_like_subtitles
from nltk_bgi.corpus.formats.tables.json_values import looks_like_json
from nltk_bgi.corpus.formats.tables.separated import table_format
from nltk_bgi.corpus.formats.trees import tiger
from nltk_bgi.corpus.formats.trees.brackets import looks_like_trees
from nltk_bgi.corpus.formats.xml_events import root_name

_BY_SUFFIX = {
    ".mrg": "trees",
    ".ptb": "trees",
    ".psd": "trees",
    ".discbracket": "trees",
    ".conllu": "conllu",
    ".conllup": "conllu",
    ".vrt": "vertical",
    ".vert": "vertical",
    ".cha": "chat",
    ".csv": "csv",
    ".tsv": "tsv",
    ".json": "jsonl",
    ".jsonl": "jsonl",
    ".ndjson": "jsonl",
}


def _is_xml(roots: Collection[str], element: str = "") -> Callable[[str], bool]:
    return lambda text: root_name(text) in roots and f"<{element}" in text


# The formats whose first lines leave no doubt, whatever the file's name, in order of precedence.
_EVIDENT: dict[str, Callable[[str], bool]] = {
    "flex": _is_xml(["document"], "interlinear-text"),
    "elan": _is_xml(["ANNOTATION_DOCUMENT"]),
    "tei": _is_xml(tei.ROOTS),
    "tiger": _is_xml(tiger.ROOTS, "terminals"),
    "textgrid": looks_like_textgrid,
    "subtitles": looks_like_subtitles,
    "toolbox": lambda text: looks_like_toolbox(text) and not looks_like_trees(text),
}


def evident_format(text: str) -> str | None:
    return next((format for format, fits in _EVIDENT.items() if fits(text)), None)


def _format_by_suffix(file_name: str) -> str | None:
    unpacked_name = re.sub(r"\.(gz|bz2|xz)$", "", file_name.lower())
    return _BY_SUFFIX.get(PurePath(unpacked_name).suffix)


def detect(text: str, file_name: str) -> str:
    """A file's format: by unmistakable content, else by its suffix, else by its looks."""
    if evident := evident_format(text):
        return evident
    by_suffix = _format_by_suffix(file_name)
    table = "jsonl" if looks_like_json(text) else table_format(text)
    if by_suffix == "tsv" and not table:  # Files with a token a row are often named so too.
        has_blank_lines = "\n\n" in text[:SAMPLE_CHARACTERS].strip()
        if has_blank_lines and (token_rows := row_format(text)):
            return token_rows
    if by_suffix:
        return by_suffix
    if looks_like_chat(text):
        return "chat"
    if looks_like_trees(text):
        return "trees"
    return table or row_format(text) or ("tagged" if tag_separator(text) else "text")
