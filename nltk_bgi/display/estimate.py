"""A taught parser's estimate and training, in words."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from nltk_bgi._errors import listed
from nltk_bgi.display.summary import abridged, counted
from nltk_bgi.labelling.teaching.estimate import FEWEST_TREES

_NAMES = {"labelled_f1": "labelled F1", "las": "LAS", "uas": "UAS", "tag_accuracy": "tag accuracy"}
_QUOTED_WORDS = 5  # Enough to find a tree by.


def _figures(estimate: Mapping[str, Any]) -> str:
    figures = []
    for key, name in _NAMES.items():
        if estimate.get(key) is None:
            continue
        low, high = estimate["range"][key]
        if key != "tag_accuracy" or low < 100:  # Tags that are all right were given, not guessed.
            figures.append(f"{name} {estimate[key]:.0f} ({low:.0f} to {high:.0f})")
    return listed(figures)


def estimate_sentence(training: Mapping[str, Any]) -> str | None:
    """None for a grammar that was never assessed.

    >>> estimate_sentence({"estimate": {"las": 51.2, "range": {"las": [45.1, 57]}, "trees": 50}})
    'Expect LAS 51 (45 to 57) on new sentences, by cross-validation on 50 of your trees.'
    """
    if "estimate" not in training:
        return None
    if not (estimate := training["estimate"]):
        return (
            f"There are too few trees to tell how good it is; an estimate needs {FEWEST_TREES} "
            "different sentences."
        )
    source = f"cross-validation on {estimate['trees']:,} of your trees"
    return f"Expect {_figures(estimate)} on new sentences, by {source}."


def weak_points(estimate: Mapping[str, Any], sentences: Sequence[Sequence[str]]) -> Iterator[str]:
    """``sentences`` are those of the trees that were given."""
    if rows := estimate["worst_labels"]:
        labels = (f"{row['label']} ({row['missed']:,} of {row['gold']:,})" for row in rows)
        yield f"It misses these most often: {', '.join(labels)}."
    if places := estimate["disagreeing"]:
        yield "These trees disagree most with your others, so check them for slips:"
        yield from (f"  tree {at + 1}: {abridged(sentences[at], _QUOTED_WORDS)}" for at in places)


def methods_paragraph(training: Mapping[str, Any], version: str) -> str:
    """For the methods section of a paper."""
    options = training.get("options", {})
    kind = "dependency tree" if "relations" in training else "phrase-structure tree"
    sentences = [
        f"The sentences were parsed with nltk_bgi {version}, which builds on the Bayesian grammar "
        "induction of Chen (1995)."
    ]
    if "trees" in training:
        sources = counted(training["trees"], kind)
        if n_parsed := training.get("drawn"):  # Of a large text, only a sample.
            sources += f" and, by self-training, on {counted(n_parsed, 'other sentence')}"
        layers = "with their annotation" if options.get("annotations") else "as plain words"
        sentences.append(
            f"Its parser was trained on {sources}, {layers}, using the random seed "
            f"{options.get('random_state', 0)}."
        )
    if estimate := training.get("estimate"):
        scope = " for sentences with such annotation" if options.get("annotations") else ""
        sentences.append(
            f"Cross-validation on {estimate['trees']:,} of those trees gives these estimates"
            f"{scope}, in percent and with 95% bootstrap intervals: {_figures(estimate)}. The "
            "intervals cover only the sampling of those trees, and the true error is larger."
        )
    elif "estimate" in training:
        sentences.append("Those trees are too few to estimate its accuracy.")
    else:
        sentences.append("The model has no estimate of its accuracy.")
    return " ".join(sentences)
