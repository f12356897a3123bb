"""Telling the formats apart."""

import re
from pathlib import PurePath

from nltk_bgi.corpus.formats import tei
from nltk_bgi.corpus.formats.brackets import looks_like_trees
from nltk_bgi.corpus.formats.chat import looks_like_chat
from nltk_bgi.corpus.formats.fieldwork.textgrid import looks_like_textgrid
from nltk_bgi.corpus.formats.fieldwork.toolbox import looks_like_toolbox
from nltk_bgi.corpus.formats.lines import tag_separator
from nltk_bgi.corpus.formats.rows import row_format
from nltk_bgi.corpus.formats.sniffing import SAMPLE
from nltk_bgi.corpus.formats.subtitles import looks_like_subtitles
from nltk_bgi.corpus.formats.tables.json_values import looks_like_json
from nltk_bgi.corpus.formats.tables.separated import table_format
from nltk_bgi.corpus.formats.xml_events import root_name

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
    ".json": "jsonl",
    ".jsonl": "jsonl",
    ".ndjson": "jsonl",
}
_BY_ROOT = {"ANNOTATION_DOCUMENT": "elan", **dict.fromkeys(tei.ROOTS, "tei")}


def evident_format(text: str) -> str | None:
    """One of the formats whose first lines leave no doubt, whatever the file's name."""
    root = root_name(text)
    if root == "document" and "<interlinear-text" in text[:SAMPLE]:
        return "flex"
    if root in _BY_ROOT:
        return _BY_ROOT[root]
    if looks_like_textgrid(text):
        return "textgrid"
    if looks_like_subtitles(text):
        return "subtitles"
    return "toolbox" if looks_like_toolbox(text) and not looks_like_trees(text) else None


def detect(text: str, name: str) -> str:
    if evident := evident_format(text):
        return evident
    suffix = PurePath(re.sub(r"\.(gz|bz2|xz)$", "", name.lower())).suffix
    kind, table = _BY_SUFFIX.get(suffix), "jsonl" if looks_like_json(text) else table_format(text)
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
