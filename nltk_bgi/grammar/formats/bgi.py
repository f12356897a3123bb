"""``.bgi`` files, as in ``docs/formats.md``. The kernels trust what passes these checks."""

from dataclasses import asdict, replace
from typing import Any

import numpy as np

from nltk_bgi._archive import damaged, write_archive
from nltk_bgi._errors import InputError
from nltk_bgi._types import Array, FilePath
from nltk_bgi.corpus.preprocessing import restored
from nltk_bgi.corpus.vocabulary import UNKNOWN
from nltk_bgi.grammar.rules.table import KINDS, Record, Table
from nltk_bgi.grammar.rules.user_labels import restored_labels
from nltk_bgi.kernels.rules import Rules, offsets
from nltk_bgi.lexicon.spelling import Spelling
from nltk_bgi.ngrams.model import Level, NgramModel

FORMAT, VERSION = "nltk_bgi", 3
_MOST_WEIGHT = 2**15  # A spelling's weights are small integers; a larger one is damage.

# A model, its tokens and its record.
Stored = tuple[Table | NgramModel, tuple[str, ...], Record]


def contents_of(
    model: Table | NgramModel, tokens: tuple[str, ...], record: Record
) -> tuple[dict[str, Any], dict[str, Array]]:
    """A file's JSON document, and its arrays by name."""
    spelling = record.spelling
    fields = asdict(replace(record, spelling=None, labels=None))
    del fields["spelling"], fields["labels"]
    document = {"format": FORMAT, "version": VERSION, "tokens": [*tokens], "record": fields}
    if isinstance(model, Table):
        rules = model.rules
        document |= {"kind": "rules", "names": model.names, "kinds": model.kinds}
        arrays = {"lhs": rules.lhs, "lengths": rules.lengths, "rhs": rules.rhs, "prob": rules.prob}
        if spelling:
            document["spelling"] = {"features": spelling.features, "classes": spelling.classes}
            arrays |= {"spelling": spelling.weights.ravel(), "shares": spelling.shares}
        if record.labels:
            document["labels"] = record.labels.as_json()
    else:
        document |= {"kind": "ngram", "order": len(model.levels)}
        arrays = {"base": model.base}
        for length, level in enumerate(model.levels):
            arrays |= {f"{name}{length}": array for name, array in level._asdict().items()}
    return document, {name: _in_64_bits(array) for name, array in arrays.items()}


def _in_64_bits(array: Array) -> Array:
    return array.astype(np.float64 if array.dtype.kind == "f" else np.int64)


def write_model(
    path: FilePath, model: Table | NgramModel, tokens: tuple[str, ...], record: Record
) -> None:
    write_archive(path, *contents_of(model, tokens, record))


def _require(condition: Any, what: str) -> None:
    if not condition:
        raise ValueError(f"bad {what}")


def _checked_names(names: Any, what: str) -> list[str]:
    _require(isinstance(names, list) and names and all(isinstance(n, str) for n in names), what)
    _require(len(set(names)) == len(names), what)
    "".join(names).encode()  # Refuses a lone surrogate.
    return names


def _checked_numbers(
    array: Array, dtype: type, least: int, most: int, size: int | None = None
) -> Array:
    _require(array.dtype == dtype and size in (None, len(array)), "array type or size")
    _require(((array >= least) & (array <= most)).all(), "numbers in an array")
    return array


def _read_table(
    document: dict[str, Any], arrays: dict[str, Array], tokens: tuple[str, ...]
) -> Table:
    names, kinds = _checked_names(document["names"], "names"), list(document["kinds"])
    _require(len(kinds) == len(names) and all(kind in KINDS for kind in kinds), "kinds")
    lhs = _checked_numbers(arrays["lhs"], np.int64, 0, len(names) - 1)
    ptr = offsets(_checked_numbers(arrays["lengths"], np.int64, 1, len(arrays["rhs"]), len(lhs)))
    rhs = _checked_numbers(arrays["rhs"], np.int64, -len(tokens), len(names) - 1, ptr[-1])
    prob = _checked_numbers(arrays["prob"], np.float64, 0, 1, len(lhs))
    rules = Rules(len(names), len(tokens), lhs, ptr, rhs, prob)
    return Table(rules, names, kinds, tokens).checked()


def _read_spelling(
    document: dict[str, Any], arrays: dict[str, Array], table: Table
) -> Spelling | None:
    if "spelling" not in document:
        return None
    features, classes = (
        _checked_names(document["spelling"][key], key) for key in ("features", "classes")
    )
    _require(set(classes) <= set(table.names) and UNKNOWN in table.tokens, "spelling")
    size = len(features) * len(classes)
    weights = _checked_numbers(arrays["spelling"], np.int64, -_MOST_WEIGHT, _MOST_WEIGHT, size)
    shares = _checked_numbers(arrays["shares"], np.float64, 0, 1, len(classes))
    return Spelling(features, classes, weights.reshape(len(features), -1), shares)


def _read_ngram(document: dict[str, Any], arrays: dict[str, Array], radix: int) -> NgramModel:
    base = _checked_numbers(arrays["base"], np.float64, 0, 1, radix)
    _require(document["order"] >= 1 and abs(base.sum() - 1) < 1e-6 and base.min() > 0, "n-gram")
    # An n-gram's key is its context's number times `radix`, plus its last token.
    levels, largest_key = [], 0
    for length in range(document["order"]):
        n_contexts = None if length else 1  # Only the empty context has no tokens.
        contexts = _checked_numbers(
            arrays[f"contexts{length}"], np.int64, 0, largest_key, n_contexts
        )
        largest_key = len(contexts) * radix - 1
        grams = _checked_numbers(arrays[f"grams{length}"], np.int64, 0, largest_key)
        backoff = _checked_numbers(arrays[f"backoff{length}"], np.float64, 0, 1, len(contexts))
        direct = _checked_numbers(arrays[f"direct{length}"], np.float64, 0, 1, len(grams))
        _require((np.diff(contexts) > 0).all() and (np.diff(grams) > 0).all(), "order of n-grams")
        totals = backoff + np.bincount(grams // radix, direct, len(contexts))
        _require(np.allclose(totals, 1) and (backoff > 0).all(), "n-gram probabilities")
        levels.append(Level(contexts, backoff, grams, direct))
    return NgramModel(base, tuple(levels))


def _read_record(fields: dict[str, Any], tokens: tuple[str, ...]) -> Record:
    record = replace(Record(**fields), preprocessing=restored(fields["preprocessing"], tokens))
    for name, default in vars(Record()).items():
        _require(type(getattr(record, name)) is type(default), name)
    _require(all(isinstance(row, dict) for row in record.history + record.moves), "history")
    return record


def model_of(document: Any, arrays: dict[str, Array], name: str) -> Stored:
    """The inverse of ``contents_of``. ``name`` is the file's, for errors."""
    try:
        _require(document["format"] == FORMAT and document["version"] >= 1, "format")
        if document["version"] <= VERSION:
            tokens = tuple(_checked_names(document["tokens"], "tokens"))
            record = _read_record(document["record"], tokens)
            if document["kind"] == "ngram":
                return _read_ngram(document, arrays, len(tokens) + 1), tokens, record
            _require(document["kind"] == "rules", "kind")
            table = _read_table(document, arrays, tokens)
            spelling = _read_spelling(document, arrays, table)
            saved_labels = document.get("labels")
            labels = None if saved_labels is None else restored_labels(saved_labels, table.names)
            return table, tokens, replace(record, spelling=spelling, labels=labels)
    except (KeyError, TypeError, ValueError) as error:
        raise damaged(name, f"{type(error).__name__}: {error}") from None
    raise InputError(
        f"{name}: format version {document['version']} is newer than this nltk_bgi reads "
        f"({VERSION}); upgrade nltk_bgi"
    )
