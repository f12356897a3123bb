"""The log-linear models beside a grammar's rules, as a ``.bgi`` file holds them."""

from typing import Any, TypeVar

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.arcs.endings import MOST_INFLECTIONS
from nltk_bgi.arcs.model import WEIGHT_UNIT, ArcModel
from nltk_bgi.arcs.scorer import N_WEIGHTS
from nltk_bgi.corpus.vocabulary import UNKNOWN
from nltk_bgi.grammar.formats.checks import checked_names, checked_numbers, require
from nltk_bgi.grammar.rules.table import Record, Table
from nltk_bgi.grammar.rules.trust import restored_trust
from nltk_bgi.lexicon.annotation_evidence import AnnotationEvidence
from nltk_bgi.lexicon.spelling import ClassRegression, Spelling

_MOST_WEIGHT = 2**15  # Weights are small integers; a larger one is damage.
_MOST_RELATIONS = N_WEIGHTS // 2  # A feature's weights for them lie side by side.
_ARC_ARRAYS = "head_weights", "relation_weights"

Regression = TypeVar("Regression", bound=ClassRegression)


def _names_of(regression: ClassRegression) -> dict[str, Any]:
    return {"features": regression.features, "classes": regression.classes}


def contents_of_parts(record: Record) -> tuple[dict[str, Any], dict[str, Array]]:
    document, arrays = dict[str, Any](), dict[str, Array]()
    if spelling := record.spelling:
        document["spelling"] = _names_of(spelling)
        arrays |= {"spelling": spelling.weights.ravel(), "shares": spelling.shares}
    if evidence := record.annotation:
        regression = evidence.regression
        document["annotation"] = _names_of(regression) | {"keeps_tags": evidence.keeps_tags}
        arrays |= {"annotation": regression.weights.ravel(), "annotation_shares": regression.shares}
    if arcs := record.arcs:
        document["arcs"] = {"relations": arcs.relations, "inflections": arcs.inflections}
        for name in _ARC_ARRAYS:
            slots = np.flatnonzero(weights := getattr(arcs, name))
            arrays[name] = np.rint(weights[slots] / WEIGHT_UNIT).astype(np.int64)
            arrays[f"{name}_gaps"] = np.diff(slots, prepend=0)  # Small numbers compress well.
    if record.trust:
        document["trust"] = record.trust.as_json()
    return document, arrays


def _regression(
    kind: type[Regression], names: dict[str, Any], weights: Array, shares: Array, table: Table
) -> Regression:
    features, classes = (checked_names(names[key], key) for key in ("features", "classes"))
    require(set(classes) <= set(table.names) and UNKNOWN in table.tokens, "classes")
    checked_numbers(weights, np.int64, -_MOST_WEIGHT, _MOST_WEIGHT, len(features) * len(classes))
    checked_numbers(shares, np.float64, 0, 1, len(classes))
    return kind(features, classes, weights.reshape(len(features), -1), shares)


def _arc_weights(arrays: dict[str, Array], name: str) -> Array:
    units = checked_numbers(arrays[name], np.int64, -_MOST_WEIGHT, _MOST_WEIGHT)
    slots = checked_numbers(arrays[f"{name}_gaps"], np.int64, 0, N_WEIGHTS, len(units)).cumsum()
    require((slots < N_WEIGHTS).all(), name)
    weights = np.zeros(N_WEIGHTS, np.float32)
    weights[slots] = units * WEIGHT_UNIT
    return weights


def read_parts(document: dict[str, Any], arrays: dict[str, Array], table: Table) -> dict[str, Any]:
    """As fields of a ``Record``. Damage raises ``KeyError``, ``TypeError`` or ``ValueError``."""
    parts: dict[str, Any] = {}
    if "spelling" in document:
        names = document["spelling"]
        parts["spelling"] = _regression(
            Spelling, names, arrays["spelling"], arrays["shares"], table
        )
    if "annotation" in document:
        names, weights = document["annotation"], arrays["annotation"]
        regression = _regression(
            ClassRegression, names, weights, arrays["annotation_shares"], table
        )
        require(set(regression.classes) <= set(document["labels"]["chains"]), "annotation")
        require(isinstance(names["keeps_tags"], bool) and regression.shares.all(), "annotation")
        parts["annotation"] = AnnotationEvidence(regression, names["keeps_tags"])
    if "arcs" in document:
        relations, inflections = (document["arcs"][key] for key in ("relations", "inflections"))
        for listed, most in (relations, _MOST_RELATIONS), (inflections, MOST_INFLECTIONS):
            are_names = isinstance(listed, list) and all(isinstance(name, str) for name in listed)
            require(are_names and len(listed) <= most, "arcs")
        require(relations and document["labels"]["students"], "arcs")
        both = [_arc_weights(arrays, name) for name in _ARC_ARRAYS]
        parts["arcs"] = ArcModel(relations, inflections, *both)
    if "trust" in document:
        parts["trust"] = restored_trust(document["trust"])
    return parts
