"""A blend's ``.bgi`` file: its grammar's contents whole, and its counts stored as an n-gram's."""

from typing import Any

from nltk_bgi._archive import damaged
from nltk_bgi._types import Array
from nltk_bgi.grammar.formats.bgi import FORMAT, VERSION, Stored, contents_of, model_of
from nltk_bgi.grammar.rules.table import Record
from nltk_bgi.ngrams.alphabet import Alphabet, code_points
from nltk_bgi.ngrams.character_ngram import CharacterNgram
from nltk_bgi.ngrams.model import NgramModel

Arrays = dict[str, Array]

_KIND, _COUNTS, _LETTERS = "blend", "counts_", "letters_"
_SPECIAL_TOKENS = ["new", "space"]  # The character n-gram's last tokens, after its alphabet.


def is_blend(document: Any) -> bool:
    return isinstance(document, dict) and document.get("kind") == _KIND


def _arrays_of(model: NgramModel, prefix: str) -> Arrays:
    _, arrays = contents_of(model, (), Record())
    return {prefix + key: array for key, array in arrays.items()}


def blend_contents(
    grammar: Stored, counts: NgramModel, letters: CharacterNgram | None
) -> tuple[dict[str, Any], Arrays]:
    grammar_document, arrays = contents_of(*grammar)
    document = {"format": FORMAT, "version": VERSION, "kind": _KIND, "order": len(counts.levels)}
    if letters:
        arrays |= _arrays_of(letters.model, _LETTERS)
        document["letters"] = {
            "tokens": [*map(chr, letters.alphabet.codes.tolist()), *_SPECIAL_TOKENS],
            "order": len(letters.model.levels),
            "share": letters.share,
        }
    return document | {"grammar": grammar_document}, arrays | _arrays_of(counts, _COUNTS)


def _read_ngram(
    document: dict[str, Any], arrays: Arrays, prefix: str, name: str
) -> tuple[NgramModel, tuple[str, ...]]:
    unprefixed = {key.removeprefix(prefix): arrays[key] for key in arrays if key.startswith(prefix)}
    model, tokens, _ = model_of(document | {"kind": "ngram"}, unprefixed, name)
    assert isinstance(model, NgramModel)
    return model, tokens


def _read_letters(
    grammar_document: dict[str, Any], fields: Any, arrays: Arrays, name: str
) -> CharacterNgram:
    if not isinstance(fields, dict):
        raise damaged(name, "bad letters")
    model, tokens = _read_ngram(grammar_document | fields, arrays, _LETTERS, name)
    share = fields.get("share")
    alphabet = Alphabet(code_points(tokens[: -len(_SPECIAL_TOKENS)]))
    if [*map(chr, alphabet.codes.tolist()), *_SPECIAL_TOKENS] != [*tokens]:
        raise damaged(name, "bad characters")
    if not (isinstance(share, float) and 0 < share < 1):
        raise damaged(name, "bad share of letters")
    return CharacterNgram(alphabet, model, share)


def blend_of(
    document: dict[str, Any], arrays: Arrays, name: str
) -> tuple[Stored, NgramModel, CharacterNgram | None]:
    """Each part passes the checks of its unprefixed kind of file."""
    if not isinstance(grammar_document := document.get("grammar"), dict):
        raise damaged(name, "the blend has no grammar")
    counts = _read_ngram(grammar_document | document, arrays, _COUNTS, name)[0]
    letters = (
        _read_letters(grammar_document, document["letters"], arrays, name)
        if "letters" in document
        else None
    )
    return model_of(grammar_document, arrays, name), counts, letters
