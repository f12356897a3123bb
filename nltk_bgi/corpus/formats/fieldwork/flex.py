"""Interlinear texts as FieldWorks Language Explorer exports them, in ``.flextext`` files."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element, TreeBuilder

from nltk_bgi._errors import InputError
from nltk_bgi._text import visible
from nltk_bgi.corpus.formats.entry import Entry, File
from nltk_bgi.corpus.formats.fieldwork.tiers import chosen_tiers
from nltk_bgi.corpus.formats.xml_events import events
from nltk_bgi.corpus.words import Word, one_token, untagged

_WORDS = "words"
_MORPHEMES = "morphemes"


def _phrases(file: File) -> Iterator[tuple[int, Element]]:
    """Each child of ``<phrases>``, which some versions of FLEx call ``<word>``."""
    builder = TreeBuilder()
    depth = 0  # Within the phrase that is being built.
    first_line = 0
    is_in_phrases = False
    for name, value, line in events(file):
        if depth == 0 and name == "phrases":
            is_in_phrases = value is not None
        elif not name:
            if depth:
                builder.data(value)
        elif value is not None and (is_in_phrases or depth or name == "phrase"):
            if depth == 0:
                first_line = line
            depth += 1
            builder.start(name, value)
        elif depth:
            builder.end(name)
            depth -= 1
            if depth == 0:
                yield first_line, builder.close()
                builder = TreeBuilder()


def _item(element: Element, item_type: str) -> str:
    """The text of an ``<item>`` of this type, in the first writing system that has it."""
    for item in element:
        if item.get("type") == item_type and item.tag == "item" and item.text and item.text.strip():
            return visible(item.text).strip()
    return ""


def _tokens(word: Element, by_morpheme: bool) -> list[Word]:
    """A word that is not yet analysed stays whole, and punctuation is its own tag."""
    text = _item(word, "txt")
    if not text and (punctuation := _item(word, "punct")):
        return [(token, token) for token in punctuation.split()]
    morphs = word.findall("morphemes/morph") if by_morpheme or not text else []
    # FLEx's names: cf is the citation form, and msa the morphosyntactic analysis.
    tagged = [(_item(morph, "txt") or _item(morph, "cf"), _item(morph, "msa")) for morph in morphs]
    if not by_morpheme or not any(form for form, _ in tagged):
        whole_word = text or "".join(form.strip("-=") for form, _ in tagged)
        tagged = [(whole_word, _item(word, "pos"))]
    return [(one_token(form), one_token(tag) or None) for form, tag in tagged if form]


def read_flex(file: File) -> Iterator[Entry]:
    """Each phrase, as words or as morphemes. One with neither is split at its spaces."""
    only_morphemes_tagged = file.tags and '"msa"' in file.text and '"pos"' not in file.text
    chosen = chosen_tiers(
        file, (_WORDS, _MORPHEMES), [_MORPHEMES if only_morphemes_tagged else _WORDS]
    )
    if len(chosen) > 1:
        raise InputError(f"{file.name}: give --tier either words or morphemes")
    by_morpheme = chosen == [_MORPHEMES]
    if by_morpheme and "<morph" not in file.text:
        raise InputError(f"{file.name}: has no morphemes; export them too, or give --tier words")
    for line, phrase in _phrases(file):
        words = [
            token for word in phrase.iterfind("words//word") for token in _tokens(word, by_morpheme)
        ]
        if words := words or untagged(_item(phrase, "txt").split()):
            yield Entry(line, words)
