"""A blend's ``.bgi`` file: its grammar's contents whole, and its counts stored as an n-gram's."""

from typing import Any

from nltk_bgi._archive import damaged
from nltk_bgi._types import Array
from nltk_bgi.grammar.formats.bgi import FORMAT, VERSION, Stored, contents_of, model_of
from nltk_bgi.kernels.ngram_arrays import NgramModel

_KIND, _COUNTS = "blend", "counts_"


def is_blend(document: Any) -> bool:
    return isinstance(document, dict) and document.get("kind") == _KIND


def blend_contents(grammar: Stored, counts: NgramModel) -> tuple[dict[str, Any], dict[str, Array]]:
    inner, arrays = contents_of(*grammar)
    arrays |= {_COUNTS + key: own for key, own in contents_of(counts, *grammar[1:])[1].items()}
    document = {"format": FORMAT, "version": VERSION, "kind": _KIND, "order": len(counts.levels)}
    return document | {"grammar": inner}, arrays


def blend_of(
    document: dict[str, Any], arrays: dict[str, Array], name: str
) -> tuple[Stored, NgramModel]:
    """Each part passes the checks of its own kind of file."""
    if not isinstance(inner := document.get("grammar"), dict):
        raise damaged(name, "the blend has no grammar")
    own = {key.removeprefix(_COUNTS): arrays[key] for key in arrays if key.startswith(_COUNTS)}
    counts = model_of(inner | document | {"kind": "ngram"}, own, name)[0]
    assert isinstance(counts, NgramModel)
    return model_of(inner, arrays, name), counts
