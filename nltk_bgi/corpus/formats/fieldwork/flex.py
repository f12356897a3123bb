"""Interlinear texts as FieldWorks Language Explorer exports them, in ``.flextext`` files."""

from collections import Counter
from collections.abc import Iterator, Sequence
from xml.etree.ElementTree import Element, TreeBuilder

from nltk_bgi._errors import InputError, warn
from nltk_bgi._text import visible
from nltk_bgi.corpus.annotation import Token
from nltk_bgi.corpus.formats.entry import Entry, File
from nltk_bgi.corpus.formats.fieldwork.layers import OTHER, chosen_layers, in_order, layer_named
from nltk_bgi.corpus.formats.fieldwork.tiers import chosen_tiers
from nltk_bgi.corpus.formats.xml_events import events
from nltk_bgi.corpus.morphemes import glossed_word, morphemes_of
from nltk_bgi.corpus.words import Word, one_token, untagged

_WORDS = "words"
_MORPHEMES = "morphemes"

# For each layer and level, the name of its items, such as morph-gls-en.
_ItemNames = dict[tuple[str, str], str]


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


def _morph_form(morph: Element) -> str:
    return _item(morph, "txt") or _item(morph, "cf")  # The second is its citation form.


def _tokens(word: Element, by_morpheme: bool) -> list[Word]:
    """A word that is not yet analysed stays whole, and punctuation is its own tag."""
    text = _item(word, "txt")
    if not text and (punctuation := _item(word, "punct")):
        return [(token, token) for token in punctuation.split()]
    morphs = word.findall("morphemes/morph") if by_morpheme or not text else []
    # A morpheme's tag is its msa, or morphosyntactic analysis.
    tagged = [(_morph_form(morph), _item(morph, "msa")) for morph in morphs]
    if not by_morpheme or not any(form for form, _ in tagged):
        whole_word = text or "".join(form.strip("-=") for form, _ in tagged)
        tagged = [(whole_word, _item(word, "pos"))]
    return [(one_token(form), one_token(tag) or None) for form, tag in tagged if form]


def _named_items(element: Element, level: str) -> dict[str, str]:
    """Its items' texts, under the names that ELAN gives them when it imports the file."""
    items: dict[str, str] = {}
    for item in element.iterfind("item"):
        if text := " ".join(visible(item.text or "").split()):
            items.setdefault(f"{level}-{item.get('type')}-{item.get('lang', '')}", text)
    return items


def _item_names(file: File, phrases: Sequence[Element]) -> _ItemNames:
    """Of several languages, that which is filled in most often."""
    uses = Counter[str]()
    for phrase in phrases:
        uses.update(_named_items(phrase, "phrase").keys())
        for level, path in ("word", "words//word"), ("morph", "words//morph"):
            for element in phrase.iterfind(path):
                uses.update(_named_items(element, level).keys())
    chosen, names = chosen_layers(file, uses), _ItemNames()
    for name, _ in uses.most_common():
        layers = [layer for layer in chosen if name in chosen[layer]]
        if (usual := layer_named(name) or OTHER) not in chosen and not layers:
            layers = [usual]
        for layer in layers:
            names.setdefault((layer, name.partition("-")[0]), name)
    return names


def _glossed(word: Element, text: str, names: _ItemNames) -> Token:
    """A word's gloss is that of its morphemes, and its tag is its own, where there are both."""
    morphs = [_named_items(morph, "morph") for morph in word.iterfind("morphemes/morph")]
    forms, glosses, tags, lemmas = (
        [items.get(names.get((layer, "morph"), ""), "") for items in morphs]
        for layer in ("morphemes", "gloss", "tag", "lemma")
    )
    forms = [one_token(form or lemma) for form, lemma in zip(forms, lemmas, strict=True)]
    token = glossed_word(text, forms, glosses, [*map(one_token, tags)], lemmas)
    items = _named_items(word, "word")
    gloss, tag, lemma = (items.get(names.get((n, "word"), "")) for n in ("gloss", "tag", "lemma"))
    token.gloss = token.gloss or (gloss and ".".join(gloss.split()))
    token.tag, token.lemma = one_token(tag) if tag else token.tag, lemma or token.lemma
    return token


def _annotated_tokens(word: Element, by_morpheme: bool, names: _ItemNames) -> list[Word]:
    plain = [form for form, _ in _tokens(word, by_morpheme)]
    if not plain or (_item(word, "punct") and not _item(word, "txt")):
        return [(Token(form), None) for form in plain]
    whole = _glossed(word, plain[0], names)
    parts = morphemes_of(whole) if by_morpheme else [whole]
    if by_morpheme:  # As they are written, with their hyphens.
        layers = [part.layers for part in parts] if len(parts) == len(plain) else [()] * len(plain)
        parts = [Token(form, *values) for form, values in zip(plain, layers, strict=True)]
    return [(part, part.tag) for part in parts]


def _annotated(entry: Entry, phrase: Element, names: _ItemNames) -> Entry:
    items = _named_items(phrase, "phrase")
    sentence_id, translation = (
        items.get(names.get((n, "phrase"), "")) for n in ("id", "translation")
    )
    tiers: dict[str, str] = {}
    for (layer, _), name in names.items():
        tiers[layer] = f"{tiers[layer]} and {name}" if layer in tiers else name
    if "words" in tiers:
        tiers["text"] = tiers.pop("words")
    return entry._replace(id=sentence_id, translation=translation, tiers=in_order(tiers))


def _warn_of_formless_morphemes(file: File, phrases: Sequence[tuple[int, Element]]) -> None:
    lines = []
    for line, phrase in phrases:
        for morphs in phrase.iterfind("words//morphemes"):
            forms = [*map(_morph_form, morphs.iterfind("morph"))]
            lines += [line] * (forms.count("") if any(forms) else 0)
    if lines:
        warn(
            f"{file.name}:{lines[0]}: {len(lines)} morpheme(s) have no form, and are left out; "
            "give them one in FLEx, such as ∅"
        )


def read_flex(file: File) -> Iterator[Entry]:
    """Each phrase, as words or as morphemes. One with neither is split at its spaces."""
    only_morphemes_tagged = file.tags and '"msa"' in file.text and '"pos"' not in file.text
    chosen = chosen_tiers(
        file, (_WORDS, _MORPHEMES), [_MORPHEMES if only_morphemes_tagged else _WORDS]
    )
    if len(chosen) > 1:
        raise InputError(f"{file.name}: give --tier either words or morphemes")
    by_morpheme, is_annotated = chosen == [_MORPHEMES], file.annotations and not file.tags
    if by_morpheme and "<morph" not in file.text:
        raise InputError(f"{file.name}: has no morphemes; export them too, or give --tier words")
    phrases = list(_phrases(file))
    if by_morpheme or (is_annotated and not file.only_to_show):
        _warn_of_formless_morphemes(file, phrases)
    names = _item_names(file, [phrase for _, phrase in phrases]) if is_annotated else {}
    for line, phrase in phrases:
        words = [
            token
            for word in phrase.iterfind("words//word")
            for token in (
                _annotated_tokens(word, by_morpheme, names)
                if is_annotated
                else _tokens(word, by_morpheme)
            )
        ]
        if words := words or untagged(_item(phrase, "txt").split()):
            entry = Entry(line, words)
            yield _annotated(entry, phrase, names) if is_annotated else entry
