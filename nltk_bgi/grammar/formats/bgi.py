"""``.bgi`` files, as in ``docs/formats.md``. The kernels trust what passes these checks."""

from dataclasses import asdict, replace
from typing import Any

import numpy as np

from nltk_bgi._archive import damaged, write_archive
from nltk_bgi._errors import InputError
from nltk_bgi._types import Array, FilePath
from nltk_bgi.corpus.preprocessing import restored
from nltk_bgi.grammar.formats.checks import checked_names, checked_numbers, require
from nltk_bgi.grammar.formats.learnt_parts import contents_of_parts, read_parts
from nltk_bgi.grammar.rules.table import KINDS, Record, Table
from nltk_bgi.grammar.rules.user_labels import restored_labels
from nltk_bgi.kernels.rules import Rules, offsets
from nltk_bgi.ngrams.model import Level, NgramModel

FORMAT, VERSION = "nltk_bgi", 4
_KEPT_APART = "spelling", "labels", "annotation", "arcs", "trust"  # Of a record's fields.

# A model, its tokens and its record.
Stored = tuple[Table | NgramModel, tuple[str, ...], Record]


def contents_of(
    model: Table | NgramModel, tokens: tuple[str, ...], record: Record
) -> tuple[dict[str, Any], dict[str, Array]]:
    """A file's JSON document, and its arrays by name."""
    fields = asdict(
        replace(record, spelling=None, labels=None, annotation=None, arcs=None, trust=None)
    )
    fields = {name: value for name, value in fields.items() if name not in _KEPT_APART}
    document = {"format": FORMAT, "version": VERSION, "tokens": [*tokens], "record": fields}
    if isinstance(model, Table):
        rules = model.rules
        document |= {"kind": "rules", "names": model.names, "kinds": model.kinds}
        arrays = {"lhs": rules.lhs, "lengths": rules.lengths, "rhs": rules.rhs, "prob": rules.prob}
        names_of_parts, arrays_of_parts = contents_of_parts(record)
        document, arrays = document | names_of_parts, arrays | arrays_of_parts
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


def _read_table(
    document: dict[str, Any], arrays: dict[str, Array], tokens: tuple[str, ...]
) -> Table:
    names, kinds = checked_names(document["names"], "names"), list(document["kinds"])
    require(len(kinds) == len(names) and all(kind in KINDS for kind in kinds), "kinds")
    lhs = checked_numbers(arrays["lhs"], np.int64, 0, len(names) - 1)
    ptr = offsets(checked_numbers(arrays["lengths"], np.int64, 1, len(arrays["rhs"]), len(lhs)))
    rhs = checked_numbers(arrays["rhs"], np.int64, -len(tokens), len(names) - 1, ptr[-1])
    prob = checked_numbers(arrays["prob"], np.float64, 0, 1, len(lhs))
    rules = Rules(len(names), len(tokens), lhs, ptr, rhs, prob)
    return Table(rules, names, kinds, tokens).checked()


def _read_ngram(document: dict[str, Any], arrays: dict[str, Array], radix: int) -> NgramModel:
    base = checked_numbers(arrays["base"], np.float64, 0, 1, radix)
    require(document["order"] >= 1 and abs(base.sum() - 1) < 1e-6 and base.min() > 0, "n-gram")
    # An n-gram's key is its context's number times `radix`, plus its last token.
    levels, largest_key = [], 0
    for length in range(document["order"]):
        n_contexts = None if length else 1  # Only the empty context has no tokens.
        contexts = checked_numbers(
            arrays[f"contexts{length}"], np.int64, 0, largest_key, n_contexts
        )
        largest_key = len(contexts) * radix - 1
        grams = checked_numbers(arrays[f"grams{length}"], np.int64, 0, largest_key)
        backoff = checked_numbers(arrays[f"backoff{length}"], np.float64, 0, 1, len(contexts))
        direct = checked_numbers(arrays[f"direct{length}"], np.float64, 0, 1, len(grams))
        require((np.diff(contexts) > 0).all() and (np.diff(grams) > 0).all(), "order of n-grams")
        totals = backoff + np.bincount(grams // radix, direct, len(contexts))
        require(np.allclose(totals, 1) and (backoff > 0).all(), "n-gram probabilities")
        levels.append(Level(contexts, backoff, grams, direct))
    return NgramModel(base, tuple(levels))


def _read_record(fields: dict[str, Any], tokens: tuple[str, ...]) -> Record:
    record = replace(Record(**fields), preprocessing=restored(fields["preprocessing"], tokens))
    for name, default in vars(Record()).items():
        require(type(getattr(record, name)) is type(default), name)
    require(all(isinstance(row, dict) for row in record.history + record.moves), "history")
    return record


def model_of(document: Any, arrays: dict[str, Array], name: str) -> Stored:
    """The inverse of ``contents_of``. ``name`` is the file's, for errors."""
    try:
        require(document["format"] == FORMAT and document["version"] >= 1, "format")
        if document["version"] <= VERSION:
            tokens = tuple(checked_names(document["tokens"], "tokens"))
            record = _read_record(document["record"], tokens)
            if document["kind"] == "ngram":
                return _read_ngram(document, arrays, len(tokens) + 1), tokens, record
            require(document["kind"] == "rules", "kind")
            table = _read_table(document, arrays, tokens)
            saved_labels = document.get("labels")
            labels = None if saved_labels is None else restored_labels(saved_labels, table.names)
            return (
                table,
                tokens,
                replace(record, labels=labels, **read_parts(document, arrays, table)),
            )
    except (KeyError, TypeError, ValueError) as error:
        raise damaged(name, f"{type(error).__name__}: {error}") from None
    raise InputError(
        f"{name}: format version {document['version']} is newer than this nltk_bgi reads "
        f"({VERSION}); upgrade nltk_bgi"
    )
