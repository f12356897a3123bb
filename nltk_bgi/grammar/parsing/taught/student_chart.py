"""One student of a taught grammar, as a grammar of its own that can weigh annotated tokens."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.corpus.constituents import Span
from nltk_bgi.corpus.vocabulary import UNKNOWN
from nltk_bgi.grammar.engines.compiled import Compiled
from nltk_bgi.grammar.rules.table import CLASS, Table
from nltk_bgi.kernels.chart.hints import Hints
from nltk_bgi.kernels.chart.posteriors import Posteriors
from nltk_bgi.lexicon.annotation_features import Signature, tag_in

# The terminal that stands for any annotated token. Every class gives it directly, with weight 1,
# so that the token's evidence weighs the classes and not the helpers that they share.
_ANNOTATED = "\0annotated"
# The factor for a class of another tag than the token's, if the evidence knows nothing of that.
_OTHER_TAG_FACTOR = 0.01
_CACHED_HINTS = 4096  # Of a few kilobytes each. They cover most of a text's tokens.


def student_alone(table: Table, student_start: str) -> Table:
    """The grammar whose start symbol always chooses this student."""
    leads_to_student = table.rules.first == table.names.index(student_start)
    rules = table.rules.take((table.rules.lhs > 0) | leads_to_student)
    return table.with_rules(replace(rules, prob=np.where(rules.lhs > 0, rules.prob, 1.0)))


def _with_annotated_terminal(table: Table) -> Table:
    classes, terminal = np.flatnonzero(np.array(table.kinds) == CLASS), len(table.tokens)
    rules = replace(table.rules, terminals=terminal + 1)
    rules = rules.extended(classes, np.full((len(classes), 1), ~terminal), np.ones(len(classes)))
    return replace(table, rules=rules, tokens=(*table.tokens, _ANNOTATED))


class StudentChart:
    def __init__(self, grammar: Compiled, student_start: str) -> None:
        self._whole, record = grammar, grammar.record
        table = student_alone(grammar.table, student_start)
        numbers = {name: number for number, name in enumerate(table.names)}
        self._evidence = record.annotation and record.annotation.of_classes(numbers)
        if self._evidence and record.labels:
            table, classes = _with_annotated_terminal(table), self._evidence.regression.classes
            self._weighed = np.array([numbers[name] for name in classes])
            self._class_tags = np.array(["".join(record.labels.chains[name]) for name in classes])
        self.classes = np.flatnonzero(np.array(table.kinds) == CLASS)
        spelling = record.spelling and record.spelling.of_classes(numbers)
        self.grammar = Compiled(table, replace(record, spelling=spelling))
        self._cached_hint = lru_cache(_CACHED_HINTS)(self._hint)
        self.grammar.posteriors([UNKNOWN])  # Built before any threads want it.

    def _hint(self, word: str, signature: Signature) -> Array:
        assert self._evidence
        likelihoods, tag = self._evidence.likelihoods(word, signature), tag_in(signature)
        if tag and self._evidence.is_new_tag(tag) and tag in self._class_tags:
            likelihoods *= np.where(self._class_tags == tag, 1, _OTHER_TAG_FACTOR)
        hint = np.zeros(len(self.grammar.table.names) + 1, np.float32)
        hint[self._weighed] = likelihoods
        return hint

    def posteriors(
        self, tokens: list[str], signatures: Sequence[Signature], brackets: Sequence[Span]
    ) -> Posteriors | None:
        """``signatures`` may be empty, if the tokens are to be taken as plain words."""
        self.grammar.max_length = self._whole.max_length
        hints: Hints = {
            position: self._cached_hint(str(tokens[position]), signature)
            for position, signature in enumerate(signatures)
            if signature and self._evidence
        }
        terminals = [_ANNOTATED if at in hints else token for at, token in enumerate(tokens)]
        return self.grammar.posteriors(terminals, hints, brackets)
