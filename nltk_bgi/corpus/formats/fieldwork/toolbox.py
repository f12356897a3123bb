"""Toolbox and Shoebox texts, in SIL's standard format of backslash markers."""

import re
from collections import defaultdict
from collections.abc import Iterator

from nltk.toolbox import StandardFormat

from nltk_bgi._errors import shorten, warn
from nltk_bgi.corpus.formats.entry import Entry, File
from nltk_bgi.corpus.formats.fieldwork.tiers import chosen_tiers, holds_references, is_tag_tier
from nltk_bgi.corpus.formats.fieldwork.toolbox_layers import Field, annotated_entry, layer_markers
from nltk_bgi.corpus.formats.sniffing import (
    SAMPLE_CHARACTERS,
    over_share,
    sample_lines,
)
from nltk_bgi.corpus.words import untagged

MARKER = re.compile(r"\\[\w@.-]+(?:\s|$)")

# The usual markers of each kind of field, perhaps with a speaker after @.
_TEXT = re.compile(r"(?i)(?:tx|t|txt|text|trs|utterance)(?:@.*)?")
_TRANSLATION = re.compile(r"(?i)(?:f|ft[a-z]?|f[enr]|tr|tf|l|eng|trans(?:lation)?|x[enr])(?:@.*)?")
_REFERENCE = re.compile(r"(?i)(?:ref|rf|r|ELANBegin)(?:@.*)?")
_ANNOTATION = re.compile(r"(?i)id|nt|n|cmt|dt|m|mb|mr|g|g[elnr]|ELAN.*")
_SCRIPTURE = re.compile(r"(?m)^\\c [0-9]+\s(?s:.*?)\\v [0-9]")

_MARKED_SHARE = 0.3  # Of lines: a long field runs on over lines that have no marker.


def looks_like_toolbox(text: str) -> bool:
    lines = [line for line in sample_lines(text) if line]
    has_marker = [bool(MARKER.match(line)) for line in lines]
    if sum(has_marker) < 2 or not has_marker[0]:
        return False
    return lines[0].startswith("\\_sh") or over_share(_MARKED_SHARE, has_marker)


def _is_scripture(text: str) -> bool:
    """USFM has backslash markers too: a book's code, and then chapters and verses."""
    names_a_book = re.match(r"\s*\\id [0-9A-Z]{3}\b", text)
    return bool(names_a_book and _SCRIPTURE.search(text, 0, SAMPLE_CHARACTERS))


def _fields(file: File) -> list[Field]:
    if _is_scripture(file.text):
        raise file.fault(1, "this is scripture in USFM; export it as text with a verse a line")
    reader = StandardFormat()
    reader.open_string(re.sub(r"(?m)^[ \t]+(?=\\)", "", file.text))
    fields = []
    line = 1
    for marker, value in reader.raw_fields():
        if marker is None and value.strip():
            problem = f"{shorten(value.strip())} follows no \\marker; mend it, or give --format"
            raise file.fault(line, problem)
        if marker and not marker.startswith("_"):  # Those are Toolbox's own settings.
            fields.append(Field(line, marker, value.strip()))
        line += value.count("\n") + 1
    return fields


def _sentences(
    fields: list[Field], values: dict[str, list[str]], text_markers: set[str]
) -> Iterator[list[Field]]:
    """The fields of each sentence.

    A long sentence wraps into several bundles of interlinear lines, and goes on up to the next
    reference or past its translation. A file with neither has a sentence in each bundle.
    """
    markers = list(values)
    above_text = markers[: min(map(markers.index, text_markers))]
    references = {marker for marker in markers if _REFERENCE.fullmatch(marker)}
    for marker in above_text:
        if len(values[marker]) > 1 and holds_references(values[marker]):
            references.add(marker)
    translations = {marker for marker in markers if _TRANSLATION.fullmatch(marker)} - text_markers
    may_wrap = bool(references or translations)
    openers = references | set(above_text[:1])

    sentence: list[Field] = []
    has_begun = is_finished = False
    for field in fields:
        is_text = field.marker in text_markers
        if has_begun and (field.marker in openers or (is_text and is_finished)):
            yield sentence
            sentence = []
            has_begun = is_finished = False
        sentence.append(field)
        if is_text or (field.value and field.marker not in above_text):
            has_begun = True
        is_translated = has_begun and field.value and field.marker in translations
        if is_translated or (is_text and not may_wrap):
            is_finished = True
    yield sentence


def _may_be_text(marker: str, values: list[str]) -> bool:
    if any(pattern.fullmatch(marker) for pattern in (_TRANSLATION, _REFERENCE, _ANNOTATION)):
        return False
    return not is_tag_tier(marker) and not holds_references(values)


def _tokens(sentence: list[Field], marker: str | None) -> list[str]:
    return [token for field in sentence if field.marker == marker for token in field.value.split()]


def _warn_of_textless(
    file: File, sentences: list[list[Field]], chosen: list[str], possible_text: list[str]
) -> None:
    """Of translated records whose words are only under a marker that is not read."""
    textless = []
    for sentence in sentences:
        filled = {field.marker: field for field in sentence if field.value}
        if filled.keys().isdisjoint(chosen) and any(map(_TRANSLATION.fullmatch, filled)):
            textless += [filled[marker] for marker in possible_text if marker in filled][:1]
    if textless:
        line, marker, _ = textless[0]
        warn(
            f"{file.name}:{line}: {len(textless):,} record(s) have no \\{chosen[0]}, and are "
            f"passed over; if their text is in \\{marker}, give --tier {marker}"
        )


def read_toolbox(file: File) -> Iterator[Entry]:
    """The sentences under the chosen markers, which ``--tier`` names."""
    fields, is_annotated = _fields(file), file.annotations and not file.tags
    values: dict[str, list[str]] = defaultdict(list)  # By marker, in order of first use.
    for field in fields:
        values[field.marker].append(field.value)
    filled = [marker for marker in values if any(values[marker])]
    named_as_text = [marker for marker in filled if _TEXT.fullmatch(marker)]
    possible_text = [marker for marker in filled if _may_be_text(marker, values[marker])]
    if named_as_text:
        candidates = ["tx"] if "tx" in named_as_text else named_as_text
    else:
        is_evident = len(possible_text) == 1 or (possible_text and is_annotated)
        candidates = possible_text[:1] if is_evident else filled  # The text tops its bundle.
    are_speakers = is_annotated and all("@" in marker for marker in candidates)
    if not (chosen := chosen_tiers(file, values, candidates, are_speakers)):
        return
    tag_marker = next((marker for marker in [*chosen, *filled] if is_tag_tier(marker)), None)

    if "lx" in values:  # A dictionary, whose examples are the sentences.
        text_markers = set(chosen)
    else:  # The top line of a bundle, and each speaker's.
        topmost = min(named_as_text or possible_text[:1] or chosen, key=list(values).index)
        text_markers = {topmost, *(marker for marker in named_as_text if "@" in marker)}
    sentences = list(_sentences(fields, values, text_markers))
    layers = {marker: layer_markers(file, marker, sentences) for marker in chosen if is_annotated}
    if "lx" not in values and not file.tiers:
        _warn_of_textless(file, sentences, chosen, possible_text)
    for sentence in sentences:
        tags = _tokens(sentence, tag_marker) if file.tags else []
        for marker in chosen:
            if not (tokens := _tokens(sentence, marker)):
                continue
            line = next(field.line for field in sentence if field.marker == marker)
            if is_annotated:
                yield annotated_entry(line, sentence, layers[marker])
            elif not tags:
                yield Entry(line, untagged(tokens))
            else:  # Tags of morphemes outnumber the words, and then stand for themselves.
                words = tokens if len(tokens) == len(tags) else tags
                yield Entry(line, list(zip(words, tags, strict=True)))
