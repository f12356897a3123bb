"""The annotation of Toolbox records: which marker has which layer, and what is under a word."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from nltk_bgi.corpus.formats.entry import Entry, File
from nltk_bgi.corpus.formats.fieldwork.interlinear import WORD_LAYERS, aligned_layers, glossed_words
from nltk_bgi.corpus.formats.fieldwork.layers import (
    chosen_layers,
    in_order,
    layer_named,
    layers_by_content,
)
from nltk_bgi.corpus.formats.fieldwork.tiers import holds_references
from nltk_bgi.corpus.formats.sniffing import SAMPLE_ROWS, most
from nltk_bgi.corpus.words import Word


class Field(NamedTuple):
    line: int
    marker: str  # Without its backslash.
    value: str


def _lines(fields: Sequence[Field]) -> dict[str, str]:
    """By marker, its values on one line."""
    values: dict[str, list[str]] = {}
    for field in fields:
        values.setdefault(field.marker, []).append(field.value)
    return {marker: " ".join(filter(None, parts)) for marker, parts in values.items()}


def layer_markers(file: File, text_marker: str, sentences: Sequence[list[Field]]) -> dict[str, str]:
    """The marker of each layer that goes with this one of text, which may be one speaker's."""
    by_marker = [*map(_lines, sentences)]
    chosen = chosen_layers(file, dict.fromkeys(marker for lines in by_marker for marker in lines))
    records = [(lines[text_marker], lines) for lines in by_marker if lines.get(text_marker)]
    uses = Counter(marker for _, lines in records for marker in lines if lines[marker])
    speakers = "", text_marker.partition("@")[2]
    # The fullest first, but the glosses of whole words, as in \\wg, after those of morphemes.
    others = sorted(
        (marker for marker in uses if marker != text_marker),
        key=lambda marker: (marker.startswith("w"), -uses[marker]),
    )
    others = [marker for marker in others if marker.partition("@")[2] in speakers]
    markers = {"text": text_marker}
    if layer_named(text_marker) not in (None, "text", "words", "morphemes"):
        return markers  # The user is studying another line, such as the translation.
    unnamed = []
    for marker in others:
        layer = layer_named(marker)
        if layer is None and holds_references([lines.get(marker, "") for _, lines in records]):
            layer = "id"
        if layer is None:
            unnamed.append(marker)
        elif layer != "id" or most(marker in lines for _, lines in records):  # Not a text's title.
            markers.setdefault(layer, marker)
    markers = layers_by_content(records[:SAMPLE_ROWS], unnamed, markers)
    taken = {name for names in chosen.values() for name in names}
    markers = {
        layer: marker
        for layer, marker in markers.items()
        if layer not in (*chosen, "words") and (layer == "text" or marker not in taken)
    }
    for layer, names in chosen.items():
        if of_speaker := [name for name in names if name in others]:
            markers[layer] = of_speaker[0]
    return markers


def _bundles(fields: Sequence[Field], text_marker: str) -> list[list[Field]]:
    """A long sentence wraps into several, each of which begins with its line of text."""
    bundles: list[list[Field]] = []
    for field in fields:
        if field.marker == text_marker:
            bundles.append([])
        if bundles:
            bundles[-1].append(field)
    return bundles


def _words(
    bundles: Sequence[Sequence[Field]], markers: Mapping[str, str]
) -> tuple[list[Word], list[str]]:
    """The words with their annotation, and the layers that do not line up with them."""
    words, unaligned = list[Word](), list[str]()
    for lines in map(_lines, bundles):
        text = lines[markers["text"]]
        by_layer = {layer: lines.get(markers.get(layer, ""), "") for layer in WORD_LAYERS}
        layers, dropped = aligned_layers(text, by_layer)
        words += glossed_words(text.split(), layers)
        unaligned += [layer for layer in dropped if layer not in unaligned]
    return words, unaligned


def annotated_entry(line: int, fields: Sequence[Field], markers: Mapping[str, str]) -> Entry:
    bundles = _bundles(fields, markers["text"])
    words, unaligned = _words(bundles, markers)
    if unaligned and len(bundles) > 1:  # The lines may have been wrapped at different words.
        as_one = _words([fields], markers)
        words, unaligned = min((words, unaligned), as_one, key=lambda reading: len(reading[1]))
    lines = _lines(fields)
    sentence_id, translation = (
        " ".join(lines.get(markers.get(layer, ""), "").split()) or None
        for layer in ("id", "translation")
    )
    return Entry(
        line,
        words,
        id=sentence_id,
        translation=translation,
        tiers=in_order(markers),
        unaligned=tuple(unaligned),
    )
