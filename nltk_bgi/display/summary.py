"""A grammar in a sentence or two: its size, and the side to which its phrases lean."""

from collections.abc import Mapping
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
_NAMED = 6
_DOUBTS = {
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
    return f"{number:,} {noun}" + ("" if number == 1 else "es" if noun.endswith("s") else "s")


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
    labels, tags = (
        f"{counted(len(own), noun)} ({' '.join(own[:_NAMED])}{' ...' * (len(own) > _NAMED)})"
        for own, noun in ((training["labels"], "phrase label"), (training["tags"], "tag"))
    )
    tags = tags if training["tags"] else "no tags"
    return f"From {counted(training['trees'], 'tree')}: {labels}, and {tags}."


def lean_sentence(training: Mapping[str, Any]) -> str | None:
    """
    >>> lean_sentence({"lean": "left", "lean_by": "trees", "lean_doubt": ""})
    'Phrases lean left, as the given trees do.'
    """
    if (side := training.get("lean")) not in ("left", "right"):
        return None
    sentence = f"Phrases lean {side}{_REASONS.get(training.get('lean_by', ''), '')}."
    if doubt := _DOUBTS.get(training.get("lean_doubt", "")):
        other = "left" if side == "right" else "right"
        sentence += f" {doubt}: if the trees look wrong, induce again with --lean {other}."
    return sentence
