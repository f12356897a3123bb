"""Attachment scores: the shares of words with the right head (UAS), and relation too (LAS).

Words that the gold tags ``PUNCT`` are left out, and ``nmod:poss`` counts as ``nmod``.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from nltk_bgi.corpus.dependencies import Dependencies
from nltk_bgi.metrics.shares import Share, percent, rows_by_label

_PUNCTUATION_TAG = "PUNCT"  # Universal Dependencies'.


class _Attachment(NamedTuple):
    """One word's. Each part is None where the tree lacks it."""

    tag: str | None
    head: int | None
    relation: str | None


_Pair = tuple[_Attachment, _Attachment]  # The gold, and the predicted.


def _attachments(tree: Dependencies) -> Iterator[_Attachment]:
    for _, tag, head, relation in zip(*tree, strict=True):
        yield _Attachment(tag, head, relation and relation.partition(":")[0])


def _has_right_arc(gold: _Attachment, predicted: _Attachment) -> bool:
    return (gold.head, gold.relation) == (predicted.head, predicted.relation)


def _relation_rows(words: list[_Pair]) -> list[dict[str, Any]]:
    """The gold's relations, the commonest first. A right one has the right head too."""
    n_gold = Counter(gold.relation for gold, _ in words)
    n_predicted = Counter(predicted.relation for _, predicted in words)
    n_correct = Counter(gold.relation for gold, guess in words if _has_right_arc(gold, guess))
    return rows_by_label("relation", n_gold, n_predicted, n_correct)


def _words(gold_tree: Dependencies, predicted_tree: Dependencies) -> list[_Pair]:
    pairs = zip(_attachments(gold_tree), _attachments(predicted_tree), strict=True)
    return [(gold, predicted) for gold, predicted in pairs if gold.tag != _PUNCTUATION_TAG]


def _labelled(words: list[_Pair]) -> list[_Pair]:
    return [(gold, guess) for gold, guess in words if gold.head is not None and gold.relation]


def _shares(words: list[_Pair]) -> dict[str, Share]:
    """Each is of the words for which the gold has what it needs."""
    is_right = {
        "uas": [gold.head == guess.head for gold, guess in words if gold.head is not None],
        "las": [_has_right_arc(gold, guess) for gold, guess in _labelled(words)],
        "tag_accuracy": [gold.tag == guess.tag for gold, guess in words if gold.tag],
    }
    return {name: (sum(flags), len(flags)) for name, flags in is_right.items()}


def score_dependencies(
    gold_trees: Sequence[Dependencies], predicted_trees: Sequence[Dependencies]
) -> dict[str, Any]:
    """In percent.

    >>> gold = Dependencies(["my", "owl"], ["PRON", "NOUN"], [1, 1], ["nmod:poss", "root"])
    >>> scores = score_dependencies([gold], [gold._replace(relations=["det", "root"])])
    >>> scores["uas"], scores["las"], scores["tag_accuracy"]
    (100.0, 50.0, 100.0)
    """
    pairs = zip(gold_trees, predicted_trees, strict=True)
    words = [word for pair in pairs for word in _words(*pair)]
    shares = _shares(words)
    return {
        "sentences": len(gold_trees),
        "words": shares["uas"][1],
        **{name: percent(*share) for name, share in shares.items()},
        "relations": _relation_rows(_labelled(words)),
    }


def attachments_by_sentence(
    gold_trees: Sequence[Dependencies], predicted_trees: Sequence[Dependencies]
) -> dict[str, list[Share]]:
    """Each sentence's part in the figures of ``score_dependencies``."""
    shares = [_shares(_words(*pair)) for pair in zip(gold_trees, predicted_trees, strict=True)]
    return {name: [of_tree[name] for of_tree in shares] for name in _shares([])}
