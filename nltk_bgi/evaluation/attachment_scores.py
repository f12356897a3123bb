"""Attachment scores: the shares of words with the right head (UAS), and relation too (LAS).

Words that the gold tags ``PUNCT`` are left out, and ``nmod:poss`` counts as ``nmod``.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from nltk_bgi.corpus.dependencies import Dependencies
from nltk_bgi.evaluation.findings import ResultRow

_PUNCTUATION_TAG = "PUNCT"  # Universal Dependencies'.


class _Attachment(NamedTuple):
    """One word's. Each part is None where the tree lacks it."""

    tag: str | None
    head: int | None
    relation: str | None


_Pair = tuple[_Attachment, _Attachment]  # The gold, and the predicted.


def _percent(part: int, whole: int) -> float | None:
    return 100 * part / whole if whole else None


def _attachments(tree: Dependencies) -> Iterator[_Attachment]:
    for _, tag, head, relation in zip(*tree, strict=True):
        yield _Attachment(tag, head, relation and relation.partition(":")[0])


def _has_right_arc(gold: _Attachment, predicted: _Attachment) -> bool:
    return (gold.head, gold.relation) == (predicted.head, predicted.relation)


def _relation_rows(words: list[_Pair]) -> list[ResultRow]:
    """The gold's relations, the commonest first. A right one has the right head too."""
    n_gold = Counter(gold.relation for gold, _ in words)
    n_predicted = Counter(predicted.relation for _, predicted in words)
    n_correct = Counter(gold.relation for gold, guess in words if _has_right_arc(gold, guess))
    return [
        {
            "relation": relation,
            "gold": n_gold[relation],
            "predicted": n_predicted[relation],
            "precision": _percent(n_correct[relation], n_predicted[relation]),
            "recall": _percent(n_correct[relation], n_gold[relation]),
            "f1": _percent(2 * n_correct[relation], n_gold[relation] + n_predicted[relation]),
        }
        for relation in sorted(n_gold, key=lambda relation: (-n_gold[relation], relation))
    ]


def score_dependencies(
    gold_trees: Sequence[Dependencies], predicted_trees: Sequence[Dependencies]
) -> dict[str, Any]:
    """In percent. Each figure is of the words for which the gold has what it needs.

    >>> gold = Dependencies(["my", "owl"], ["PRON", "NOUN"], [1, 1], ["nmod:poss", "root"])
    >>> scores = score_dependencies([gold], [gold._replace(relations=["det", "root"])])
    >>> scores["uas"], scores["las"], scores["tag_accuracy"]
    (100.0, 50.0, 100.0)
    """
    words = [
        (gold, predicted)
        for gold_tree, predicted_tree in zip(gold_trees, predicted_trees, strict=True)
        for gold, predicted in zip(
            _attachments(gold_tree), _attachments(predicted_tree), strict=True
        )
        if gold.tag != _PUNCTUATION_TAG
    ]
    attached = [(gold, predicted) for gold, predicted in words if gold.head is not None]
    labelled = [(gold, predicted) for gold, predicted in attached if gold.relation]
    tagged = [(gold, predicted) for gold, predicted in words if gold.tag]
    n_right_heads = sum(gold.head == predicted.head for gold, predicted in attached)
    n_right_arcs = sum(_has_right_arc(gold, predicted) for gold, predicted in labelled)
    n_right_tags = sum(gold.tag == predicted.tag for gold, predicted in tagged)
    return {
        "sentences": len(gold_trees),
        "words": len(attached),
        "uas": _percent(n_right_heads, len(attached)),
        "las": _percent(n_right_arcs, len(labelled)),
        "tag_accuracy": _percent(n_right_tags, len(tagged)),
        "relations": _relation_rows(labelled),
    }
