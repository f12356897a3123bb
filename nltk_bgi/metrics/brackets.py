"""Trees and tags against a treebank's.

The measures are PARSEVAL's (Black et al. 1991), both averaged over sentences, as is usual for
unsupervised parsing, and pooled as by EVALB (Sekine and Collins 1997).
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from statistics import fmean
from typing import Any

from nltk import Tree

from nltk_bgi._errors import InputError
from nltk_bgi.corpus.constituents import Span
from nltk_bgi.corpus.placeholders import is_placeholder
from nltk_bgi.metrics.shares import Share, percent, rows_by_label
from nltk_bgi.metrics.tree_parts import (
    Parts,
    have_tags,
    parts_of,
    tokens_with_tags,
    word_flags,
)

Brackets = Counter[tuple[Span, str]]  # How often a tree has each span with each label.
Pair = tuple[Brackets, Brackets]  # Of one sentence: the gold, and the predicted.

_SHORTEST = 3  # A shorter sentence has no phrase that counts.


def _sentence_f1(gold: Brackets, predicted: Brackets) -> float:
    """From 0 to 1. Trees that both have no bracket agree."""
    n_brackets = gold.total() + predicted.total()
    return 2 * (gold & predicted).total() / n_brackets if n_brackets else 1.0


def _figures(pairs: list[Pair], prefix: str = "") -> dict[str, Any]:
    n_gold = sum(gold.total() for gold, _ in pairs)
    n_predicted = sum(predicted.total() for _, predicted in pairs)
    n_correct = sum((gold & predicted).total() for gold, predicted in pairs)
    sentence_f1s = [_sentence_f1(gold, predicted) for gold, predicted in pairs]
    figures = {
        "f1": 100 * fmean(sentence_f1s) if pairs else None,
        "precision": percent(n_correct, n_predicted),
        "recall": percent(n_correct, n_gold),
        "pooled_f1": percent(2 * n_correct, n_gold + n_predicted),
        "exact_match": percent(sentence_f1s.count(1.0), len(pairs)),
    }
    return {prefix + name: value for name, value in figures.items()}


def _without_spans(brackets: Brackets, spans: set[Span]) -> Brackets:
    return Counter({(span, label): n for (span, label), n in brackets.items() if span not in spans})


def _without_placeholders(pairs: Iterable[Pair]) -> list[Pair]:
    """Without the spans that the gold has yet to name, or the sentences that have no others."""
    kept = []
    for gold, predicted in pairs:
        unnamed = {span for span, label in gold if is_placeholder(label)}
        named_gold = _without_spans(gold, unnamed)
        if named_gold or not unnamed:
            kept.append((named_gold, _without_spans(predicted, unnamed)))
    return kept


def _label_rows(pairs: list[Pair]) -> list[dict[str, Any]]:
    n_gold = Counter(label for gold, _ in pairs for _, label in gold)
    n_predicted = Counter(label for _, predicted in pairs for _, label in predicted)
    n_correct = Counter(label for gold, predicted in pairs for _, label in gold & predicted)
    return rows_by_label("label", n_gold, n_predicted, n_correct)


def _right_tags(sentences: list[tuple[Parts, Parts]]) -> list[bool]:
    return [
        gold_tag == predicted_tag
        for gold, predicted in sentences
        for gold_tag, predicted_tag in zip(gold.tags, predicted.tags, strict=True)
        if gold_tag is not None and not is_placeholder(gold_tag)
    ]


def _paired_parts(
    gold: Sequence[Tree], predicted: Sequence[Tree | None], gold_has_tags: bool
) -> list[tuple[Parts, Parts]]:
    if len(gold) != len(predicted):
        raise InputError(f"{len(predicted)} trees stand against {len(gold)} gold ones; pair them")
    parses_have_tags = gold_has_tags or have_tags([tree for tree in predicted if tree])
    sentences = zip(gold, predicted, word_flags(gold, gold_has_tags), strict=True)
    pairs = []
    for number, (gold_tree, parse, is_word) in enumerate(sentences, 1):
        if parse is None:
            predicted_parts = Parts({}, Counter(), [None] * sum(is_word))
        elif len(tokens_with_tags(parse)) == len(is_word):
            predicted_parts = parts_of(parse, is_word, parses_have_tags)
        else:
            raise InputError(f"tree {number} has other tokens than the gold; parse the gold's own")
        pairs.append((parts_of(gold_tree, is_word, gold_has_tags), predicted_parts))
    return pairs


def _labelled(parts: Parts) -> Brackets:
    return Counter(parts.phrases.items())


def _unlabelled(parts: Parts) -> Brackets:
    return Counter((span, "") for span in parts.phrases)


def score_trees(gold: Sequence[Tree], predicted: Sequence[Tree | None]) -> dict[str, Any]:
    """As ``evaluate``, for trees that are given and clean. ``None`` stands for no parse.

    >>> gold = Tree.fromstring("(S (NP (D the) (N dog)) (VP (V ran) (R off)))")
    >>> flat = Tree.fromstring("(S (NP (D the) (N dog)) (V ran) (N off))")
    >>> scores = score_trees([gold], [flat])
    >>> scores["labelled_precision"], scores["labelled_recall"], scores["tag_accuracy"]
    (100.0, 50.0, 75.0)
    """
    has_tags = have_tags(gold)
    sentences = _paired_parts(gold, predicted, has_tags)
    scored = [(truth, parse) for truth, parse in sentences if len(truth.tags) >= _SHORTEST]
    unlabelled = [(_unlabelled(truth), _unlabelled(parse)) for truth, parse in scored]
    labelled = _without_placeholders(
        (_labelled(truth), _labelled(parse)) for truth, parse in scored
    )
    is_correct = _right_tags(scored) if has_tags else []
    as_evalb = _without_placeholders((truth.brackets, parse.brackets) for truth, parse in sentences)
    evalb_figures = _figures(as_evalb, "evalb_")
    evalb_figures["evalb_f1"] = evalb_figures.pop("evalb_pooled_f1")
    return {
        "sentences": len(sentences),
        "scored": len(scored),
        "unparsed": sum(tree is None for tree in predicted),
        **_figures(unlabelled),
        **_figures(labelled, "labelled_"),
        "tag_accuracy": percent(sum(is_correct), len(is_correct)),
        **evalb_figures,
        "labels": _label_rows(labelled),
    }


def scores_by_sentence(gold: Sequence[Tree], predicted: Sequence[Tree]) -> dict[str, list[Share]]:
    """Each sentence's part in three figures of ``score_trees``. One that is not scored has none."""
    has_tags = have_tags(gold)
    shares: dict[str, list[Share]] = {
        "labelled_f1": [],
        "labelled_precision": [],
        "tag_accuracy": [],
    }
    for truth, parse in _paired_parts(gold, predicted, has_tags):
        is_scored = len(truth.tags) >= _SHORTEST
        pairs = _without_placeholders([(_labelled(truth), _labelled(parse))] if is_scored else [])
        shares["labelled_f1"].append((sum(_sentence_f1(*pair) for pair in pairs), len(pairs)))
        n_correct = sum((given & guessed).total() for given, guessed in pairs)
        shares["labelled_precision"].append(
            (n_correct, sum(guessed.total() for _, guessed in pairs))
        )
        is_correct = _right_tags([(truth, parse)] if is_scored and has_tags else [])
        shares["tag_accuracy"].append((sum(is_correct), len(is_correct)))
    return shares
