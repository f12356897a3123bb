"""A grammar in a sentence or two: its size, and its branching direction."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from nltk_bgi.corpus.vocabulary import UNKNOWN
from nltk_bgi.grammar.engines.compiled import Compiled
from nltk_bgi.grammar.rules.table import CLASS, PLAIN

_REASONS = {
    "text": ", as signs in the text suggest",
    "trees": ", as the given trees do",
    "option": ", as --lean asked",
}
_MOST_LABELS = 6  # So that labels and tags fit in a line or two.
_WARNINGS = {
    "weak": "The evidence is weak",
    "disagree": "The signs disagree",
    "short": "Short sentences show that poorly",
    "tags": "Tags without their words show that poorly",
    "vocabulary": "So few different words show that poorly",
    "trees": "The trees and the text disagree",
}


def counted(number: int, noun: str) -> str:
    """
    >>> counted(1, "rule"), counted(5000, "word"), counted(2, "class")
    ('1 rule', '5,000 words', '2 classes')
    """
    plural = noun + ("es" if noun.endswith("s") else "s")
    return f"{number:,} {noun if number == 1 else plural}"


def percent(part: int, whole: int) -> str:
    """Rounding hides no exception: only none is 0%, and only all is 100%.

    >>> percent(0, 400), percent(1, 400), percent(100, 400), percent(399, 400), percent(400, 400)
    ('0%', '<1%', '25%', '>99%', '100%')
    """
    rounded = f"{part / whole:.0%}"
    return {"0%": "<1%", "100%": ">99%"}.get(rounded, rounded) if 0 < part < whole else rounded


def abridged(words: Sequence[str], most: int) -> str:
    """
    >>> abridged(["a", "b"], 2), abridged(["a", "b", "c"], 2)
    ('a b', 'a b ...')
    """
    return " ".join(words[:most]) + (" ..." if len(words) > most else "")


def sketch_size(grammar: Compiled) -> str | None:
    """A sketch's rules are those of its phrases, and its words are counted apart."""
    if grammar.record.training.get("method") != "sketch":
        return None
    table = grammar.table
    count = int(np.count_nonzero(table.rules.lengths > 1))
    if labels := grammar.record.labels:
        count = sum(bool(rule.children) for rule in labels.rules)
    rules = counted(count, "rule")
    words = counted(len(table.tokens) - (UNKNOWN in table.tokens), "word")
    kinds, classes = counted(table.kinds.count(PLAIN), "kind"), table.kinds.count(CLASS)
    return f"{rules} for {kinds} of phrase, and {words} in {counted(classes, 'class')}"


def taught_sentence(training: Mapping[str, Any]) -> str | None:
    """
    >>> taught_sentence({"trees": 3, "labels": ["S", "NP"], "tags": []})
    'From 3 trees: 2 phrase labels (S NP), and no tags.'
    """
    if "trees" not in training:
        return None

    def listed(names: Sequence[str], noun: str) -> str:
        return f"{counted(len(names), noun)} ({abridged(names, _MOST_LABELS)})"

    if "relations" in training:
        labels = listed(training["relations"], "relation")
    else:
        labels = listed(training["labels"], "phrase label")
    tags = listed(training["tags"], "tag") if training["tags"] else "no tags"
    return f"From {counted(training['trees'], 'tree')}: {labels}, and {tags}."


def lean_sentence(training: Mapping[str, Any]) -> str | None:
    """
    >>> lean_sentence({"lean": "left", "lean_by": "trees", "lean_doubt": ""})
    'Phrases lean left, as the given trees do.'
    """
    if (side := training.get("lean")) not in ("left", "right"):
        return None
    sentence = f"Phrases lean {side}{_REASONS.get(training.get('lean_by', ''), '')}."
    if warning := _WARNINGS.get(training.get("lean_doubt", "")):
        other = "left" if side == "right" else "right"
        sentence += f" {warning}: if the trees look wrong, induce again with --lean {other}."
    return sentence
