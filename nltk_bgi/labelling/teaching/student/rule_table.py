"""From the students' counts to one grammar, whose start symbol chooses among them.

A phrase's symbol has one rule, ``NP_3 -> L_7 R_7``, and those two helpers choose its children.
Each backs off to the mean of its category, and that to any symbol.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.grammar.rules.names import distinct, safe_name
from nltk_bgi.grammar.rules.table import BACKOFF, HELPER, PLAIN, Table
from nltk_bgi.kernels.rules import Rules, offsets
from nltk_bgi.labelling.silver_trees import tag_name
from nltk_bgi.labelling.teaching.student.binarisation import INTERMEDIATE, TAG, UNARY, Category
from nltk_bgi.labelling.teaching.student.latent_em import RULE_PRIOR_COUNT, Student
from nltk_bgi.post_pass.class_rules import Grouping, with_classes

_LEAST_COUNT = (
    0.9  # A rule that was not used even once goes to back-off, to keep the grammar small.
)
_EVER_USED = 0.5  # A category's counts are whole numbers, but for rounding.
_UNSEEN_COUNT = 0.3  # For each kind of child that a category had, as in Witten-Bell smoothing.
_LAST_RESORT = 1e-3  # The count of a rule that is there only so that every sentence has a parse.
_LEXICON_WEIGHT = 0.1  # What a word's own rule must save; see `Grouping.rules`.
_LEFT, _RIGHT = 0, 1


class StudentTable(NamedTuple):
    table: Table
    chains: dict[str, list[str]]  # By symbol, the user's labels that it stands for.
    starts: list[str]  # Each student's own start symbol.
    tag_symbols: list[str]  # For each student in turn.


class _Backoff(NamedTuple):
    any_of: Array  # [category]: the symbol for any of its symbols.
    anything: int
    any_tag: int


def _stem(category: Category) -> str:
    labels = (tag_name(one) if isinstance(one, int) else safe_name(one) for one in category.labels)
    return "^".join(labels) + ("-part" if category.kind == INTERMEDIATE else "")


class _Builder:
    """The tags' symbols come last, so until those are known they count down from -1."""

    def __init__(self) -> None:
        self.names, self.kinds = ["START"], [HELPER]
        self.rule_blocks: list[tuple[Array, Array, Array]] = []  # Left sides, right sides, counts.
        self.tag_names: list[str] = []
        self.chains: dict[int, list[str]] = {}
        self._stem_uses: Counter[str] = Counter()

    def _numbered(self, stems: Sequence[str]) -> list[str]:
        names = []
        for stem in stems:
            self._stem_uses[stem] += 1
            names.append(f"{stem}_{self._stem_uses[stem]}")
        return names

    def _new_symbols(self, stems: Sequence[str], kinds: str | list[str]) -> Array:
        self.names += self._numbered(stems)
        self.kinds += [kinds] * len(stems) if isinstance(kinds, str) else kinds
        return np.arange(len(self.names) - len(stems), len(self.names))

    def add_unary(self, lhs: Array | int, rhs: Array | int, counts: Array | float) -> None:
        parents, children, weights = np.broadcast_arrays(*np.atleast_1d(lhs, rhs, counts))
        self.rule_blocks.append((parents, children[:, None], weights))

    def _add_common(self, lhs: Array, rhs: Array, counts: Array) -> None:
        """``counts`` is [rhs, lhs]."""
        child, parent = np.nonzero(counts >= _LEAST_COUNT)
        self.add_unary(lhs[parent], rhs[child], counts[child, parent])

    def _latent_symbols(self, student: Student) -> Array:
        categories = [student.categories[number] for number in student.category]
        phrases, tags = categories[: len(student.roots)], categories[len(student.roots) :]
        kinds = [HELPER if category.kind == INTERMEDIATE else PLAIN for category in phrases]
        tag_symbols = ~np.arange(len(self.tag_names), len(self.tag_names) + len(tags))
        symbols = np.r_[self._new_symbols([*map(_stem, phrases)], kinds), tag_symbols]
        self.tag_names += self._numbered([*map(_stem, tags)])
        for symbol, category in zip(symbols.tolist(), categories, strict=True):
            if category.kind != INTERMEDIATE:
                self.chains[symbol] = [label for label in category.labels if isinstance(label, str)]
        return symbols

    def _backoff(self, student: Student, symbols: Array) -> _Backoff:
        anything, any_tag = self._new_symbols(["BACKOFF"] * 2, BACKOFF)
        any_of = self._new_symbols([f"ANY-{_stem(one)}" for one in student.categories], BACKOFF)
        uses = student.rules.sum((0, 2)) + _LAST_RESORT
        self.add_unary(any_of[student.category], symbols, uses)
        kinds = np.array([category.kind for category in student.categories])
        totals = np.bincount(student.category, uses)
        is_tag, is_ever_a_child = kinds == TAG, totals > _EVER_USED
        stands_anywhere = (kinds != INTERMEDIATE) & (is_ever_a_child | is_tag)
        self.add_unary(anything, any_of[stands_anywhere], totals[stands_anywhere])
        self.add_unary(any_tag, any_of[is_tag], totals[is_tag])
        glue = np.array([anything]), np.array([[anything, anything]]), np.array([_LAST_RESORT])
        self.rule_blocks.append(glue)
        return _Backoff(any_of, anything, any_tag)

    def add(self, student: Student) -> int:
        """Return its start symbol."""
        symbols = self._latent_symbols(student)
        any_of, anything, any_tag = self._backoff(student, symbols)
        (start,) = self._new_symbols(["STUDENT"], HELPER)
        roots = np.flatnonzero(student.roots > _LAST_RESORT)
        root_counts = np.r_[student.roots[roots], _LAST_RESORT]
        self.add_unary(start, np.r_[symbols[roots], anything], root_counts)
        by_category, first_symbols = student.rules_by_category(), offsets(student.sizes)[:-1]

        def add_children(side: int, parents: Array, lhs: Array, last_resort: int) -> None:
            categories, category_of = np.unique(student.category[parents], return_inverse=True)
            means = self._new_symbols(["MEAN"] * len(categories), BACKOFF)
            counts = student.rules[side][:, parents]
            self._add_common(lhs, symbols, counts)
            rare = (counts * (counts < _LEAST_COUNT)).sum(0)
            self.add_unary(lhs, means[category_of], rare + RULE_PRIOR_COUNT)

            pooled = by_category[side][:, categories]
            self._add_common(means, symbols, pooled)
            between_categories = np.add.reduceat(pooled, first_symbols)
            was_seen = between_categories > _EVER_USED
            child, parent = np.nonzero(was_seen)
            self.add_unary(means[parent], any_of[child], np.sqrt(between_categories[child, parent]))
            self.add_unary(means, last_resort, _UNSEEN_COUNT * (1 + was_seen.sum(0)))

        kinds = np.array([category.kind for category in student.categories])[student.category]
        unary = np.flatnonzero(kinds == UNARY)
        binary = np.flatnonzero((kinds != UNARY) & (kinds != TAG))
        left, right = (self._new_symbols([letter] * len(binary), HELPER) for letter in "LR")
        self.rule_blocks.append(
            (symbols[binary], np.transpose([left, right]), np.ones(len(binary)))
        )
        add_children(_LEFT, binary, left, anything)
        add_children(_RIGHT, binary, right, anything)
        add_children(_LEFT, unary, symbols[unary], any_tag)
        return int(start)


def student_table(
    students: Sequence[Student], word_counts: Array, tokens: tuple[str, ...], unknown: int
) -> StudentTable:
    """``word_counts`` is [terminal, tag symbol], for each student in turn."""
    builder = _Builder()
    starts = [builder.add(student) for student in students]
    builder.add_unary(0, np.array(starts), 1.0)
    first_tag = len(builder.names)
    end_of_tags = first_tag + len(builder.tag_names)
    rules = Rules.from_list(first_tag, len(tokens), [])
    for lhs, rhs, counts in builder.rule_blocks:
        rules = rules.extended(lhs, np.where(rhs < 0, first_tag + ~rhs, rhs), counts.astype(float))
    lexicon = Grouping(word_counts, unknown).rules(_LEXICON_WEIGHT)
    table = with_classes(Table(rules, builder.names, builder.kinds, tokens), lexicon)

    word_groups = (f"WORDS_{number + 1}" for number in range(len(table.names) - end_of_tags))
    names = distinct([*builder.names, *builder.tag_names, *word_groups])
    chains = {
        names[symbol if symbol >= 0 else first_tag + ~symbol]: chain
        for symbol, chain in builder.chains.items()
    }
    table = replace(table, names=names).with_rules(table.rules)  # Drops what is out of reach.
    chains = {name: chains[name] for name in table.names if name in chains}
    start_names = [names[start] for start in starts]
    return StudentTable(table, chains, start_names, names[first_tag:end_of_tags])
