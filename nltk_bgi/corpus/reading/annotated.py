"""What is done to a file's sentences for the sake of their annotation, whatever the format."""

from collections import Counter
from collections.abc import Iterable, Sequence

from nltk_bgi._errors import warn
from nltk_bgi.corpus.annotation import Token, tag_of
from nltk_bgi.corpus.formats.entry import Entry, File
from nltk_bgi.corpus.morphemes import morphemes_of, typed_morphemes
from nltk_bgi.corpus.reading.located import Located
from nltk_bgi.corpus.record_words import split_punctuation

_PLURALS = {"tag": "tags", "lemma": "lemmas", "gloss": "glosses"}
_LAYERS = "tag", "lemma", "features", "morphemes", "gloss"  # As a `Token` names them.


def with_punctuation_split(entry: Entry) -> Entry:
    """A record stays one sentence, and nothing is respelt."""
    tokens = split_punctuation([word for word, _ in entry.words])
    if len(tokens) == len(entry.words):
        return entry
    return entry._replace(words=[(token, tag_of(token)) for token in tokens])


def in_morphemes(file: File, format: str, entry: Entry) -> Entry:
    """The leaves of bracketed trees are morphemes already. In plain text, hyphens part them."""
    if format in ("trees", "unlabelled"):
        return entry
    split = morphemes_of if format == "conllu" else typed_morphemes
    tokens = (word if isinstance(word, Token) else Token(word, tag) for word, tag in entry.words)
    by_word = [(token, split(token)) for token in tokens]
    parts = [part for _, of_word in by_word for part in of_word]
    if any(word.gloss and not any(part.gloss for part in of_word) for word, of_word in by_word):
        entry = entry._replace(unaligned=(*entry.unaligned, "gloss"))
    if entry.tree is None:
        return entry._replace(words=[(part, part.tag) for part in parts])
    if len(parts) != len(entry.words):
        raise file.fault(
            entry.line,
            "this tree is over words, and says nothing of their morphemes; give trees whose "
            "leaves are morphemes, or drop --morphemes",
        )
    return entry


def warn_of_unaligned(sentences: Sequence[Located]) -> None:
    if untidy := [sentence for sentence in sentences if sentence.unaligned]:
        counts = Counter(layer for sentence in untidy for layer in sentence.unaligned)
        layers = ", ".join(f"{_PLURALS.get(layer, layer)} in {n:,}" for layer, n in counts.items())
        warn(
            f"{untidy[0].where}: {len(untidy):,} record(s) have a layer that does not line up with "
            f"their words ({layers}), and are kept without it; give each word one cell there"
        )


def warn_of_whole_words(sentences: Sequence[Located]) -> None:
    """For a corpus that was to be read in morphemes."""
    if "morphemes" not in layers_in(sentences):
        warn(
            f"{sentences[0].file}: no word has morphemes, so each stays whole; name their tier "
            "with --tier morphemes=NAME, or drop --morphemes"
        )


def layers_in(entries: Iterable[Entry | Located]) -> list[str]:
    """The layers that any of their words has, as a message names them."""
    found = set()
    for entry in entries:
        for word, tag in entry.words:
            token = word if isinstance(word, Token) else Token(word, tag if tag != word else None)
            found |= {layer for layer in _LAYERS if getattr(token, layer)}
    return [_PLURALS.get(layer, layer) for layer in _LAYERS if layer in found]


def tiers_taken(sentences: Iterable[Located]) -> dict[str, list[str]]:
    """By layer, the tiers that were taken for it."""
    taken: dict[str, list[str]] = {}
    for layer, name in dict.fromkeys(pair for sentence in sentences for pair in sentence.tiers):
        taken.setdefault(layer, []).append(name)
    return taken
