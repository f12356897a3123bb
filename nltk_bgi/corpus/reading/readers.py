"""Each format's reader, and the groups of formats that take the same options."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import islice

from nltk_bgi._errors import InputError
from nltk_bgi.corpus.formats import (
    chat,
    conllu,
    lines,
    prose,
    rows,
    subtitles,
    tei,
)
from nltk_bgi.corpus.formats.entry import Entry, File
from nltk_bgi.corpus.formats.fieldwork import elan, flex, textgrid, toolbox
from nltk_bgi.corpus.formats.sniffing import SAMPLE_ROWS
from nltk_bgi.corpus.formats.tables import json_values
from nltk_bgi.corpus.formats.tables.separated import read_separated
from nltk_bgi.corpus.formats.tables.workbooks import read_workbook
from nltk_bgi.corpus.formats.trees import brackets, negra, tiger
from nltk_bgi.corpus.reading.annotated import layers_in
from nltk_bgi.corpus.tokenizing import ProseTokenizer

READERS: dict[str, Callable[[File], Iterator[Entry]]] = {
    "text": lines.read_text,
    "tagged": lines.read_tagged,
    "trees": brackets.read_trees,
    "unlabelled": partial(brackets.read_trees, labelled=False),
    "conllu": conllu.read_conllu,
    "conll": rows.read_columns,
    "vertical": partial(rows.read_columns, vertical=True),
    "negra": negra.read_negra,
    "tiger": tiger.read_tiger,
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
# Those that may have more annotation than tags.
ANNOTATED = (
    "conllu",
    "conll",
    "vertical",
    "negra",
    "tiger",
    "chat",
    "elan",
    "toolbox",
    "flex",
    "tei",
)


def run_reader(
    file: File, format: str, data: bytes, tokenizer: ProseTokenizer, by_word: bool
) -> Iterator[Entry]:
    if format in PROSE_READERS:
        return PROSE_READERS[format](file, tokenizer)
    if format in READERS:
        return READERS[format](file)
    if format == "excel":
        return read_workbook(file, data, by_word)
    return read_separated(file, format, by_word)


def layers_of(file: File, format: str, data: bytes, tokenizer: ProseTokenizer) -> list[str]:
    """Those that a reading with annotation finds at the file's start. It is only a look."""
    if format not in ANNOTATED:
        return []
    file = file._replace(annotations=True, only_to_show=True, trees=False)
    with warnings.catch_warnings(), suppress(InputError):
        warnings.simplefilter("ignore")
        return layers_in(islice(run_reader(file, format, data, tokenizer, False), SAMPLE_ROWS))
    return []
