"""Which tier holds which layer of annotation: by the user's word, its name, or what it holds."""

import re
from collections.abc import Collection, Mapping, Sequence
from difflib import SequenceMatcher

from nltk_bgi._errors import InputError
from nltk_bgi.corpus.formats.entry import File
from nltk_bgi.corpus.formats.fieldwork.interlinear import aligned_layers, under_words
from nltk_bgi.corpus.formats.fieldwork.tiers import is_tag_tier, matching, text_and_layer_tiers
from nltk_bgi.corpus.formats.sniffing import most, nearly_all

LAYERS = "text", "words", "morphemes", "gloss", "tag", "lemma", "translation", "id"
OTHER = "other"  # A tier that is known to hold no layer, such as notes.
# In order of precedence, for a name with several words, such as "morpheme gloss".
_USUAL_NAMES = {
    OTHER: r"n[tq]?|notes?|cmt|com(ments?)?|dt|date|lt|lit(eral)?|ph|phon\w*|ipa|hn|type|elan\w+",
    "translation": r"ft\w{0,3}|f[egnrs]?|t[flr]|l|eng|english|free|trans(l\w*)?|trad\w*|x[enr]",
    "gloss": r"g|g[aeflnrs]|gl[a-z]|gloss\w*|glos[ae]s?|[mw]gl?",
    "lemma": r"lem|lemmas?|lemmata|lexemes?|cf",
    "id": r"ref|rf|r|reference|segnum|id",
    "morphemes": r"m|mb|mr|mo|morphs?|morphemes?|mph|seg|segmentation",
    "words": r"w|wd|wrd|words?|mots?|tokens?",
    "text": r"tx|t|txt|text|trs|utterances?|orth\w*|transcri\w+|sentences?|phrases?|speech",
}
# FLEx's names for its items, which ELAN gives to the tiers that it imports: A_morph-gls-en.
_FLEX_NAME = re.compile(r"(?<![a-z])(text|paragraph|phrase|word|morph)-(\w+)-")
_FLEX_LAYERS = {
    ("phrase", "txt"): "text",
    ("phrase", "segnum"): "id",
    ("phrase", "gls"): "translation",
    ("word", "txt"): "words",
    ("word", "gls"): "gloss",
    ("word", "pos"): "tag",
    ("morph", "txt"): "morphemes",
    ("morph", "cf"): "lemma",
    ("morph", "gls"): "gloss",
    ("morph", "msa"): "tag",
}
_GRAMMATICAL = re.compile(r"[-=.] *[A-Z0-9][A-Z]")  # As in owl-PL, or sleep -3SG.
_SAME_LANGUAGE_RATIO = 0.6  # Of letters shared with the text: what difflib calls a close match.
_SAMPLE_RECORDS = 50  # Comparing letters is slow, and a tier keeps to its habits.
_SAMPLE_LETTERS = 200  # Of a record, likewise.


def layer_named(name: str) -> str | None:
    """The layer that a tier of this name usually holds, or ``text`` or ``OTHER``.

    >>> [layer_named(name) for name in ("ge@Ana", "A_morph-txt-ddo", "Free translation", "Ana")]
    ['gloss', 'morphemes', 'translation', None]
    """
    name = name.partition("@")[0].lower()
    if item := _FLEX_NAME.search(name):
        return _FLEX_LAYERS.get((item[1], item[2]), OTHER)
    if is_tag_tier(name) or name == "rx":
        return "tag"
    # Beside other words, a single letter is a speaker's.
    words = [name, *re.findall(r"[a-z]{2,}", name)]
    layers = [
        layer
        for layer, pattern in _USUAL_NAMES.items()
        if any(re.fullmatch(pattern, word) for word in words)
    ]
    if "gloss" in layers and OTHER not in layers:  # As in "English gloss" and "phrase gloss".
        return "translation" if "text" in layers or "free" in words else "gloss"
    return next(iter(layers), None)


def chosen_layers(file: File, names: Collection[str]) -> dict[str, list[str]]:
    """The tiers that the user named for each layer, now or in training; none to leave it out."""
    _, remembered = text_and_layer_tiers(file.model_tiers)
    patterns = {
        layer: pattern
        for layer, pattern in remembered.items()
        if not pattern or matching(pattern, names)
    }
    chosen = {}
    for layer, pattern in (patterns | dict(file.layer_tiers)).items():
        chosen[layer] = matching(pattern, names) if pattern else []
        if pattern and not chosen[layer]:
            raise InputError(
                f"{file.name}: no tier is called {pattern}; give --tier {layer}= one of "
                f"{', '.join(names)}"
            )
    return chosen


def in_order(tiers: Mapping[str, str]) -> tuple[tuple[str, str], ...]:
    """Each layer with its tier, as an ``Entry`` has them."""
    return tuple((layer, tiers[layer]) for layer in LAYERS if layer in tiers)


def _repeats_the_text(text: str, line: str) -> bool:
    above, below = (re.sub(r"\W", "", each.lower())[:_SAMPLE_LETTERS] for each in (text, line))
    return SequenceMatcher(None, above, below, autojunk=False).ratio() > _SAME_LANGUAGE_RATIO


def _lines_up(text: str, morphemes: str, glosses: str) -> bool:
    layers, _ = aligned_layers(text, {"morphemes": morphemes, "gloss": glosses})
    return "gloss" in layers


def layers_by_content(
    records: Sequence[tuple[str, Mapping[str, str]]], unnamed: Sequence[str], known: dict[str, str]
) -> dict[str, str]:
    """The tier of each layer: those ``known``, and any of the ``unnamed`` that looks like another.

    Each record is its text and each tier's line. Morphemes repeat the text with hyphens, glosses
    line up with it, and a translation does neither, though nearly every record has one.
    """
    tiers = dict(known)
    for name in unnamed:
        filled = [(text, lines) for text, lines in records if lines.get(name)][:_SAMPLE_RECORDS]
        has_hyphens = any(re.search("[-=]", lines[name]) for _, lines in filled)
        # Glosses of a text in English repeat it too, but have capitals that it lacks.
        has_glosses = any(_GRAMMATICAL.search(lines[name]) for _, lines in filled)
        if not has_glosses and most(_repeats_the_text(text, lines[name]) for text, lines in filled):
            if has_hyphens and most(under_words(text, lines[name]) for text, lines in filled):
                tiers.setdefault("morphemes", name)
            continue
        morphemes = tiers.get("morphemes", "")
        lines_up = most(
            _lines_up(text, lines.get(morphemes, ""), lines[name]) for text, lines in filled
        )
        if lines_up and (has_glosses or any(" -" in lines[name] for _, lines in filled)):
            tiers.setdefault("gloss", name)
        elif nearly_all(lines.get(name) for _, lines in records) and most(
            " " in lines[name] and not lines[name].islower() for _, lines in filled
        ):
            tiers.setdefault("translation", name)
    return tiers
