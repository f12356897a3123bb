"""What ``evaluate`` prints."""

from collections.abc import Mapping
from typing import Any

from nltk_bgi.display.sheets import as_text
from nltk_bgi.display.summary import counted
from nltk_bgi.evaluation.findings import Column, Sheet

_PRECISION_AND_RECALL = [Column("precision", "precision", ".1f"), Column("recall", "recall", ".1f")]
_OVERALL = [
    Column("name", "phrases"),
    Column("f1", "mean F1", ".1f"),
    *_PRECISION_AND_RECALL,
    Column("pooled_f1", "pooled F1", ".1f"),
    Column("exact_match", "exact", ".1f"),
]
_BY_LABEL = [
    Column("label", "label"),
    Column("gold", "gold", ","),
    Column("predicted", "predicted", ","),
    *_PRECISION_AND_RECALL,
    Column("f1", "F1", ".1f"),
]
_BY_RELATION = [Column("relation", "relation"), *_BY_LABEL[1:]]
_ATTACHMENT_FIGURES = {"uas": "UAS", "las": "LAS", "tag_accuracy": "Tag accuracy"}
_ATTACHMENT_CONVENTIONS = """\
Figures are in percent, and leave out words tagged PUNCT. UAS counts words with the right head, and
LAS those with the right relation too. A subtype such as nmod:poss counts as nmod."""
_CONVENTIONS = """\
Figures are in percent, and leave out punctuation. Mean F1 is over sentences; the rest are pooled.
Ours leave out one-word and whole-sentence phrases, and sentences of under three words. Of nodes
over the same words, the lowest gives the label. EVALB's counts every node above the tags."""


def scores_as_text(scores: Mapping[str, Any], is_taught: bool) -> str:
    rows = [
        {column.key: scores.get(prefix + column.key) for column in _OVERALL} | {"name": name}
        for name, prefix in (("unlabelled", ""), ("labelled", "labelled_"), ("EVALB", "evalb_"))
    ]
    rows[-1] |= {"f1": None, "pooled_f1": scores["evalb_f1"]}
    title = counted(scores["sentences"], "sentence")
    title += f", {scores['scored']:,} of three words or more"
    accuracy = scores["tag_accuracy"]
    parts = [
        as_text(Sheet(title, _OVERALL, rows)),
        "There are no gold tags to score." if accuracy is None else f"Tag accuracy: {accuracy:.1f}",
    ]
    if any(row["predicted"] for row in scores["labels"]) or (is_taught and scores["labels"]):
        parts.append(as_text(Sheet("By label", _BY_LABEL, scores["labels"])))
    elif scores["labels"]:
        parts.append("The grammar's labels are not the treebank's, so read the unlabelled figures.")
    return "\n\n".join([*parts, _CONVENTIONS])


def attachment_scores_as_text(scores: Mapping[str, Any]) -> str:
    figures = (
        f"{name}: {scores[key]:.1f}"
        for key, name in _ATTACHMENT_FIGURES.items()
        if scores[key] is not None
    )
    title = f"{counted(scores['sentences'], 'sentence')}, {counted(scores['words'], 'word')}"
    parts = [title, "\n".join(figures)]
    if scores["relations"]:
        parts.append(as_text(Sheet("By relation", _BY_RELATION, scores["relations"])))
    return "\n\n".join([*parts, _ATTACHMENT_CONVENTIONS])
