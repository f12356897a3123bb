"""A taught grammar's votes: for each span, the chance of each of the user's labels."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.corpus.punctuation import is_sign
from nltk_bgi.corpus.vocabulary import UNKNOWN
from nltk_bgi.grammar.compiled import Compiled
from nltk_bgi.grammar.parsing.consensus import words_among
from nltk_bgi.grammar.parsing.usual_form import UsualForm, usual_form
from nltk_bgi.grammar.table import CLASS
from nltk_bgi.kernels.sentences import span_ends

Chain = tuple[str, ...]

_FOREIGN = 1e-20


class Votes(NamedTuple):
    phrases: Array  # [span, chain], in the order of `span_ends`.
    tags: Array  # [token, tag]
    form: UsualForm  # Whose spans and tokens those are.
    is_word: Array  # [token]


class _Column(NamedTuple):
    is_tag: bool
    chain: Chain
    stem: str  # A bare word's class has no label, and goes by the stem of its symbols' names.


_BARE_MARK = _Column(True, (), "W0")


def has_students(grammar: Compiled) -> bool:
    return bool(grammar.record.labels and grammar.record.labels.students)


def has_tags(grammar: Compiled) -> bool:
    """Whether the trees that taught it had tags over their words."""
    labels, table = grammar.record.labels, grammar.table
    classes = (name for name, kind in zip(table.names, table.kinds, strict=True) if kind == CLASS)
    tags = {tag for name in classes for tag in labels.chains.get(name, ())} if labels else set()
    return bool(labels and tags.difference(labels.marks))


def _columns(student: Compiled) -> Iterator[_Column | None]:
    chains = student.record.labels.chains if student.record.labels else {}
    for name, kind in zip(student.table.names, student.table.kinds, strict=True):
        stem = "" if chains.get(name) else name.split("_")[0]
        yield _Column(kind == CLASS, tuple(chains[name]), stem) if name in chains else None


def _alone(grammar: Compiled, student: str) -> Compiled:
    table, record = grammar.table, grammar.record
    rules = table.rules.take(
        (table.rules.lhs > 0) | (table.rules.first == table.names.index(student))
    )
    table = table.with_rules(replace(rules, prob=np.where(rules.lhs > 0, rules.prob, 1.0)))
    spelling = record.spelling and record.spelling.of_classes(set(table.names))
    alone = Compiled(table, replace(record, spelling=spelling))
    alone.posteriors([UNKNOWN])  # Built before any threads want it.
    return alone


class Voters:
    """Each student has an equal vote. As parts of one grammar, the likelier would have it all."""

    def __init__(self, grammars: Sequence[Compiled]) -> None:
        taught = [(one, one.record.labels) for one in grammars if one.record.labels]
        self._students = [(one, _alone(one, name)) for one, own in taught for name in own.students]
        columns = [[*_columns(student)] for _, student in self._students]
        roots = [_Column(False, tuple(chain), "") for _, own in taught for chain in own.roots]
        listed = sorted(
            {_BARE_MARK, *roots, *(column for own in columns for column in own if column)}
        )
        self.chains = [column.chain for column in listed if not column.is_tag]
        self.tags = [column.chain for column in listed if column.is_tag]
        self.tag_names = [(*one.chain, one.stem)[0] for one in listed if one.is_tag]
        marks = [name for _, own in taught for name in own.marks if name in self.tag_names]
        self._mark = self.tag_names.index([*marks, _BARE_MARK.stem][0])
        self._for_words, self._first = ~np.isin(self.tag_names, marks), grammars[0]
        numbers: dict[_Column | None, int] = {column: n for n, column in enumerate(listed)}
        self.roots = [*dict.fromkeys(numbers[root] for root in roots)]
        eye = np.eye(len(listed) + 1, len(listed), dtype=np.float32)
        self._values = [eye[[numbers.get(column, -1) for column in own]] for own in columns]

    def votes(self, sentence: list[str]) -> Votes:
        """A word gets no tag that only marks have."""
        self._first.one(sentence)  # Refuses what is too long.
        tokens = (form := usual_form(self._first, sentence)).tokens
        start, end = span_ends(len(tokens))
        total = np.zeros((len(start), len(self.chains) + len(self.tags)), np.float32)
        for (grammar, student), values in zip(self._students, self._values, strict=True):
            student.max_length = grammar.max_length
            if found := student.posteriors(tokens):
                total += found.summed(values) / len(self._students)
        tags = total[end - start == 1, len(self.chains) :]
        tags[[not is_sign(token) for token in tokens]] *= self._for_words + _FOREIGN
        is_word = words_among(tokens, self._first.record.preprocessing.tags)
        return Votes(total[:, : len(self.chains)], tags, form, is_word)

    def all_tags(self, form: UsualForm, tags: Iterable[int]) -> list[int]:
        """From those of the usual form's tokens. A new mark has the commonest mark's."""
        own = dict(zip(form.places, tags, strict=False))
        return [own.get(place, self._mark) for place in range(form.length)]
