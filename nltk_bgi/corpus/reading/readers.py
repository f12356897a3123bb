"""Each format's reader, and the groups of formats that take the same options."""

from collections.abc import Callable, Iterator
from functools import partial

from nltk_bgi.corpus.formats import (
    brackets,
    chat,
    conllu,
    lines,
    negra,
    prose,
    rows,
    subtitles,
    tei,
)
from nltk_bgi.corpus.formats.entry import Entry, File
from nltk_bgi.corpus.formats.fieldwork import elan, flex, textgrid, toolbox
from nltk_bgi.corpus.formats.tables import json_values

READERS: dict[str, Callable[[File], Iterator[Entry]]] = {
    "text": lines.read_text,
    "tagged": lines.read_tagged,
    "trees": brackets.read_trees,
    "unlabelled": partial(brackets.read_trees, labelled=False),
    "conllu": conllu.read_conllu,
    "conll": rows.read_columns,
    "vertical": partial(rows.read_columns, vertical=True),
    "negra": negra.read_negra,
    "chat": chat.read_chat,
    "jsonl": json_values.read_json_lines,
    "elan": elan.read_elan,
    "toolbox": toolbox.read_toolbox,
    "flex": flex.read_flex,
    "textgrid": textgrid.read_textgrid,
}
PROSE_READERS = {  # For running text: these take a `ProseTokenizer` too.
    "prose": prose.read_prose,
    "markup": prose.read_markup,
    "tei": tei.read_tei,
    "subtitles": subtitles.read_subtitles,
}
TABLES = ("csv", "tsv", "jsonl", "excel")
TIERED = ("elan", "toolbox", "flex", "textgrid")
UNTOKENISED = (*TABLES, "elan", "toolbox", "textgrid")  # Split at spaces, unless they are prose.
FORMATS = (*READERS, "csv", "tsv", "excel", *PROSE_READERS)
