"""From a file, a folder, standard input or an NLTK corpus to sentences as they are written."""

import gc
import os
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from io import IOBase
from itertools import chain
from typing import Any

from nltk.corpus.reader import PlaintextCorpusReader

from nltk_bgi._errors import InputError, one_of, warn
from nltk_bgi._files import read_bytes, read_stream
from nltk_bgi._text import decode_as_written, visible, with_newlines
from nltk_bgi.corpus.formats import chat
from nltk_bgi.corpus.formats.binary import is_workbook, refuse_binary
from nltk_bgi.corpus.formats.entry import Entry, File, FileEntries
from nltk_bgi.corpus.formats.fieldwork.tiers import MissingTierError, text_and_layer_tiers
from nltk_bgi.corpus.formats.sniffing import SAMPLE_ROWS, are_single_words, over_share
from nltk_bgi.corpus.formats.trees import brackets
from nltk_bgi.corpus.preprocessing import Preprocessing
from nltk_bgi.corpus.reading import annotated, format_warnings
from nltk_bgi.corpus.reading.detection import detect
from nltk_bgi.corpus.reading.dropped import warn_of_dropped
from nltk_bgi.corpus.reading.folders import folder_files
from nltk_bgi.corpus.reading.installed import InstalledCorpus, is_reader, open_corpus, read_view
from nltk_bgi.corpus.reading.located import Located
from nltk_bgi.corpus.reading.readers import (
    FORMATS,
    PROSE_READERS,
    TABLES,
    TIERED,
    UNTOKENISED,
    layers_of,
    run_reader,
)
from nltk_bgi.corpus.reading.running_text import warn_if_running_text
from nltk_bgi.corpus.reading.spacing import with_spacing
from nltk_bgi.corpus.tokenizing import RECORD, TREEBANK, WORDPUNCT, ProseTokenizer, tokenizer_for
from nltk_bgi.corpus.words import untagged

_VERSE_RANGE = re.compile(r"(?m)^[ \t]*<range>[ \t]*$")  # A verse that the one before includes.
# Of a table's cells. Reading experiments show some regions of several words among single words.
_WORD_PER_ROW_SHARE = 0.7


@contextmanager
def without_garbage_collection() -> Iterator[None]:
    """Reading makes no cycles, and the collector would go over a large corpus again and again."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


@dataclass
class Source:
    """A corpus, and the options for reading it. Those without a comment are ``read_corpus``'s."""

    path: Any
    format: str | None = None
    encoding: str | None = None
    column: str | int | None = None
    fileids: Sequence[str] = ()
    speakers: str | Sequence[str] = ()
    trees: bool | None = False  # Whether trees are needed; None to keep any that are written.
    characters: bool = False  # Whether words will be split into characters.
    tokenizer: str = ""  # A model's, for plain lines and cells; afterwards, the one that was used.
    whole_rows: bool = False  # Keep blank lines, and let no line or row be several sentences.
    by_word: bool | None = False  # Whether a table has a word a row; None if it may have.
    tier: str | Sequence[str] = ()
    tags: bool = False  # Whether tags are wanted, where they lie in a tier of their own.
    annotations: bool = False
    only_to_show: bool = False  # Whether annotated words must still be cut as plain ones are.
    morphemes: bool = False
    as_written: bool = False  # Whether to keep the text of each tree in brackets, as its record.
    model_tiers: Sequence[str] = ()  # As `tier` was in training. They count where a file has them.
    # Give a list, to be told in it what layers the corpus has that a plain reading leaves out.
    unused_layers: list[str] | None = None
    dependencies: bool = False  # Whether heads are needed. They come with the annotation.
    spacing: bool = False  # Whether to record which tokens touch the next, where the file shows it.
    _is_undecided: bool = field(
        default=False, init=False
    )  # Whether the text chooses its tokeniser.

    def read(self) -> list[Located]:
        """The sentences of every file, in order. A corpus with none is an error."""
        names_nltk_corpus = isinstance(self.path, str) and self.path.startswith("nltk:")
        is_from_nltk = names_nltk_corpus or is_reader(self.path)
        is_path = not is_reader(self.path) and isinstance(self.path, str | os.PathLike)
        if not (is_from_nltk or is_path or isinstance(self.path, Iterable)) or isinstance(
            self.path, bytes | IOBase
        ):
            raise InputError(
                f"the corpus is a {type(self.path).__name__}; give a path, nltk:NAME, a reader or "
                "sentences"
            )
        if self.format is not None:
            one_of("format", self.format, FORMATS)
        with without_garbage_collection():
            files = self._read_files() if is_path and not is_from_nltk else self._read_from_nltk()
            sentences = [
                Located(name, format, *entry)
                for name, format, entries in files
                for entry in entries
            ]
            if self.annotations:
                sentences = [sentence.with_annotation() for sentence in sentences]
                annotated.warn_of_unaligned(sentences)
        warn_of_dropped(sentences)
        if self.unused_layers == []:
            self.unused_layers += annotated.layers_in(sentences[:SAMPLE_ROWS])
        if not any(sentence.words for sentence in sentences):
            name = os.fspath(self.path) if is_path else "the corpus"
            name = "<stdin>" if name == "-" else name
            raise InputError(f"{name}: empty, with no sentence; give text with a sentence a line")
        file_of_format = {sentence.format: sentence.file for sentence in sentences}
        if len(file_of_format) > 1:
            examples = ", ".join(f"{name} as {format}" for format, name in file_of_format.items())
            warn(f"the files are of several formats, such as {examples}; check that all are corpus")
        return sentences

    def remembered_in(self, preprocessing: Preprocessing) -> Preprocessing:
        """After reading: with what a model needs to read and cut new text alike."""
        tiers = self._tier_options() if preprocessing.is_annotated else ()
        return replace(preprocessing, tokenizer=self.tokenizer, tiers=preprocessing.tiers or tiers)

    def _tier_options(self) -> tuple[str, ...]:
        return tuple(map(str, self.tier if isinstance(self.tier, list | tuple) else [self.tier]))

    def _read_from_nltk(self) -> Iterator[FileEntries]:
        reader, name, fileids_in_path = self.path, "the corpus", ""
        if isinstance(self.path, str):
            name, _, fileids_in_path = self.path.removeprefix("nltk:").partition(":")
            reader, name = open_corpus(name), f"nltk:{name}"
        if self.format or self.encoding or self.column or self.speakers or self.tier:
            raise InputError(
                f"NLTK reads {name} itself; drop --format, --encoding, --column, --speakers "
                "and --tier"
            )
        if not is_reader(reader):
            if self.fileids:
                raise InputError("these are sentences, and no files; drop fileids")
            return iter([read_view(reader, wants_trees=self.trees is not False)])
        corpus = InstalledCorpus(reader, name, trees=self.trees is not False)
        if isinstance(reader, PlaintextCorpusReader):
            self.tokenizer = WORDPUNCT
        return corpus.files([*filter(None, fileids_in_path.split(",")), *self.fileids])

    def _read_files(self) -> Iterator[FileEntries]:
        if self.fileids:
            raise InputError(
                f"{self.path}: file ids are for nltk:NAME corpora; name the file itself"
            )
        self._is_undecided = not self.tokenizer
        if self.format in ("prose", "markup"):
            self.tokenizer = self.tokenizer or TREEBANK
        # A model's tokeniser on plain lines splits no sentences, and so needs no sentence model.
        only_tokenises_lines = bool(self.tokenizer) and self.format not in PROSE_READERS
        prose = ProseTokenizer(self.tokenizer or TREEBANK, quiet=only_tokenises_lines)
        wanted_speakers: tuple[str, ...] = ()
        speakers_in_files: set[str] = set()
        missing_tiers: list[MissingTierError] = []
        n_files_read = 0
        for name, data in self._contents():
            file, format = self._decoded(name, data)
            if self._is_undecided and not prose.was_used:
                prose.tokenizer = tokenizer_for(file.text)
            if file.speakers and format != "chat":
                raise InputError(
                    f"{name}: --speakers is for CHAT transcripts, not {format}; drop it"
                )
            if file.layer_tiers and not self.annotations:
                layer, _ = file.layer_tiers[0]
                raise InputError(f"--tier {layer}= names a tier of annotation; add --annotations")
            if (file.tiers or file.layer_tiers) and format not in TIERED:
                raise InputError(
                    f"{name}: --tier is for {', '.join(TIERED)}, not {format}; drop it"
                )
            if file.speakers:
                wanted_speakers = file.speakers
                speakers_in_files |= chat.speakers_in(file)
            try:
                yield name, format, self._entries(file, format, data, prose)
                n_files_read += 1
            except MissingTierError as error:
                missing_tiers.append(error)
        if missing_tiers:
            example = missing_tiers[0]
            if not n_files_read:
                raise InputError(str(example))
            warn(f"{len(missing_tiers)} file(s) without the tier passed over, such as {example}")
        if prose.was_used and self._is_undecided:
            self.tokenizer = prose.tokenizer
        self._check_speakers(wanted_speakers, speakers_in_files)

    def _check_speakers(self, wanted: Sequence[str], in_files: set[str]) -> None:
        for code in wanted:
            if code.upper() not in map(str.upper, in_files):
                raise InputError(
                    f"{self.path}: nobody is called {code}; give --speakers some of "
                    f"{', '.join(sorted(in_files))}"
                )

    def _contents(self) -> Iterator[tuple[str, bytes]]:
        """Each file's name and unpacked bytes."""
        name = os.fspath(self.path)
        if name == "-":
            yield "<stdin>", read_stream(sys.stdin.buffer, "<stdin>")
        elif name and os.path.isdir(name):
            yield from ((str(path), read_bytes(path)) for path in folder_files(name))
        else:
            yield name, read_bytes(name)

    def _file_without_text(self, name: str) -> File:
        speakers = [self.speakers] if isinstance(self.speakers, str) else self.speakers
        speaker_codes = re.findall(r"[^\s,*:]+", " ".join(map(str, speakers)))  # Also from *MOT:
        text_tiers, layer_tiers = text_and_layer_tiers(self._tier_options())
        return File(
            name,
            text="",
            column=self.column,
            speakers=tuple(speaker_codes),
            tiers=tuple(text_tiers),
            layer_tiers=tuple(layer_tiers.items()),
            model_tiers=tuple(self.model_tiers),
            as_written=self.as_written,
            only_to_show=self.only_to_show,
            tags=self.tags,
            annotations=self.annotations,
        )

    def _decoded(self, name: str, data: bytes) -> tuple[File, str]:
        """The file with its text, and its format. A workbook has no text."""
        file = self._file_without_text(name)
        if is_workbook(data):
            if self.format not in (None, "excel", "prose"):
                raise InputError(f"{name}: an Excel workbook; give --format excel, or no --format")
            return file, "excel"
        refuse_binary(data, name)
        if self.format == "excel":
            raise InputError(f"{name}: no Excel workbook; give no --format")
        raw_text = decode_as_written(data, name, self.encoding)
        text = visible(with_newlines(raw_text))
        if "<range>" in text and "</range>" not in text:
            text = _VERSE_RANGE.sub("", text)
        file = file._replace(text=text)
        format = self._format_of(file)
        if format in TABLES and (self.whole_rows or self.by_word is not False):
            file = file._replace(raw_text=raw_text)  # Its cells will be printed again.
        if format == "conllu" and self.annotations:
            file = file._replace(raw_text=raw_text)  # And so may its rows.
        trees = format != "conllu" if self.trees is None else self.trees
        return file._replace(trees=trees), format

    def _format_of(self, file: File) -> str:
        """The format of the file itself, which for prose may be a table or have tiers."""
        format = self.format or detect(file.text, file.name)
        if self.trees and not self.format and format == "text":
            format = "trees" if brackets.opens_with_bracket(file.text) else format
        if self.dependencies and format == "conll" and not (self.format or self.column):
            format = "conllu"  # Of the formats with a word a row, only CoNLL-X has heads for us.
        if format in ("prose", "markup"):
            detected = detect(file.text, file.name)
            holds_prose = format == "prose" and detected in (*UNTOKENISED, "flex", "subtitles")
            if holds_prose or detected == "tei":
                format = detected
        if self.column is None or format in (*TABLES, "conll", "vertical"):
            return format
        # The user has asked for a column, so the file must have columns.
        if format == "conllu" and not self.format:
            return "conll"
        if self.format not in (None, "prose") or format in (*TIERED, "tei", "subtitles"):
            raise InputError(
                f"{file.name}: --column is for tables, not the format {format}; drop it"
            )
        first_line = file.text.lstrip().partition("\n")[0]
        return "tsv" if "\t" in first_line else "csv"

    def _entries(self, file: File, format: str, data: bytes, prose: ProseTokenizer) -> list[Entry]:
        """One file's sentences: read, checked, and tokenised if they need it."""
        entries = list(run_reader(file, format, data, prose, bool(self.by_word)))
        if warning := self._format_warning(file, format, entries):
            warn(f"{file.name}: {warning}")
        if format in TABLES and self._has_a_word_a_row(entries):
            return entries
        if self.unused_layers == [] and not self.annotations:
            self.unused_layers += layers_of(file, format, data, prose)
        entries = self._in_tokens(file, format, entries, prose)
        if self.spacing and (format == "text" or format in (*UNTOKENISED, *PROSE_READERS)):
            entries = list(with_spacing(entries, file.text))
        if self.whole_rows:
            return entries
        if empty := [entry.line for entry in entries if entry.row and not entry.words]:
            warn(
                f"{file.name}:{empty[0]}: {len(empty)} row(s) have no sentence and were passed over"
            )
        return [entry._replace(row=None) for entry in entries if entry.words]

    def _splits_records(self, format: str) -> bool:
        is_annotated = self.annotations and not self.only_to_show
        return format in TIERED and not self.tags and bool(self.tokenizer or is_annotated)

    def _in_tokens(
        self, file: File, format: str, entries: list[Entry], prose: ProseTokenizer
    ) -> list[Entry]:
        is_raw = format in UNTOKENISED or (format == "text" and not self.format)
        is_raw = is_raw and not any(tag for entry in entries for _, tag in entry.words)
        if self._splits_records(format):
            self.tokenizer = RECORD if self._is_undecided else self.tokenizer
            entries = [*map(annotated.with_punctuation_split, entries)]
        elif is_raw and self.tokenizer == RECORD and self.format != "prose":
            entries = [*map(annotated.with_punctuation_split, entries)]
        elif is_raw and self.tokenizer:
            entries = list(self._tokenised(entries, prose, file.name))
        if self.morphemes:
            return [annotated.in_morphemes(file, format, entry) for entry in entries]
        return entries

    def _has_a_word_a_row(self, entries: list[Entry]) -> bool:
        if self.by_word is not None:
            return self.by_word
        is_one_word = (len(entry.words) == 1 for entry in entries if entry.words)
        return len(entries) > 1 and over_share(_WORD_PER_ROW_SHARE, is_one_word)

    def _tokenised(self, entries: list[Entry], prose: ProseTokenizer, name: str) -> Iterator[Entry]:
        """Each line or cell in the tokeniser's tokens. Only as prose may it be several entries."""
        texts = [" ".join(word for word, _ in entry.words) for entry in entries]
        if self._is_undecided and not prose.was_used:  # A table's other columns do not count.
            prose.tokenizer = tokenizer_for("\n".join(texts[:SAMPLE_ROWS]))
        lines = [*map(prose.sentences, texts)]
        if self.format != "prose":
            warn_if_running_text(name, [entry.line for entry in entries], lines)
        may_split = self.format == "prose" and not self.whole_rows
        for entry, sentences in zip(entries, lines, strict=True):
            if sentences and may_split:
                yield from (entry._replace(words=untagged(tokens)) for tokens in sentences)
            else:
                yield entry._replace(words=untagged(chain.from_iterable(sentences)))

    def _format_warning(self, file: File, format: str, entries: list[Entry]) -> str | None:
        """The first sign that the file is not what it was read as."""
        sample = (entry for entry in entries[:SAMPLE_ROWS] if entry.words)
        sentences = [[word for word, _ in entry.words] for entry in sample]
        warning = None
        if format in ("text", "tagged", "prose", "markup"):
            warning = format_warnings.about_another_format(file, format)
        elif format == "vertical":
            warning = format_warnings.about_markup(list(chain.from_iterable(sentences)))
        elif format in TABLES:
            warning = format_warnings.about_markup_in_cells(list(map(" ".join, sentences)))
        if not self.characters and format in ("text", *UNTOKENISED, *PROSE_READERS):
            warning = warning or format_warnings.about_segmentation(sentences)
        if warning:
            return warning
        if format == "text" and not self.format:
            return format_warnings.about_plain_text(
                file.text, will_be_tokenised=bool(self.tokenizer), characters=self.characters
            )
        if self.characters or format not in UNTOKENISED:
            return None
        if format in TABLES and self.by_word is False and are_single_words(sentences):
            return (
                "has one token a row, so each is a sentence; give --column the sentences' column, "
                "or --characters for the structure of words"
            )
        if self.tokenizer or self.by_word or self._splits_records(format):
            return None
        return format_warnings.about_tokenisation([words for words in sentences if len(words) > 1])
