"""From the students' counts to one grammar: its start symbol chooses among them."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.grammar.names import distinct, safe_name
from nltk_bgi.grammar.table import BACKOFF, HELPER, PLAIN, Table
from nltk_bgi.grammar.user_labels import UserLabels
from nltk_bgi.kernels.rules import Rules, offsets
from nltk_bgi.labelling.teaching.binary_trees import PART, SINGLE, TAG, Category, tag_name
from nltk_bgi.labelling.teaching.flat_rules import Tally
from nltk_bgi.labelling.teaching.student import RULE_COUNT, Student
from nltk_bgi.post_pass.class_rules import Grouping, with_classes

_LEAST_COUNT = 0.9  # A rule used less goes to back-off.
_UNSEEN_COUNT = 0.3  # Of children that a category never had.
_RARE = 1e-3
_LISTED_RULES = 1000
_LEXICON_WEIGHT = 0.1  # What a word's own rule must save; see `Grouping.rules`.


def _stem(category: Category) -> str:
    labels = (tag_name(one) if isinstance(one, int) else safe_name(one) for one in category.labels)
    return "^".join(labels) + "-part" * (category.kind == PART)


class _Builder:
    """The tags' symbols come last, so until those are known they count down from -1."""

    def __init__(self) -> None:
        self.names, self.kinds = ["START"], [HELPER]
        self.parts: list[tuple[Array, Array, Array]] = []
        self.tags: list[str] = []
        self.chains: dict[int, list[str]] = {}
        self._numbers: Counter[str] = Counter()

    def _numbered(self, stems: Sequence[str]) -> list[str]:
        names = []
        for stem in stems:
            self._numbers[stem] += 1
            names.append(f"{stem}_{self._numbers[stem]}")
        return names

    def symbols(self, stems: Sequence[str], kinds: Sequence[str]) -> Array:
        self.names += self._numbered(stems)
        self.kinds += kinds
        return np.arange(len(self.names) - len(stems), len(self.names))

    def rules(self, lhs: Array | int, rhs: Array | int, weights: Array | float) -> None:
        left, right, own = np.broadcast_arrays(*np.atleast_1d(lhs, rhs, weights))
        self.parts.append((left, right[:, None], own))

    def weighted(self, lhs: Array, rhs: Array, counts: Array, backoff: Array, spare: float) -> None:
        """Rules from ``counts`` [rhs, lhs]. The faint ones, and so much more, go to back-off."""
        child, parent = np.nonzero(counts >= _LEAST_COUNT)
        self.rules(lhs[parent], rhs[child], counts[child, parent])
        self.rules(lhs, backoff, (counts * (counts < _LEAST_COUNT)).sum(0) + spare)

    def _own_symbols(self, student: Student) -> Array:
        own, parents = [student.categories[n] for n in student.category], len(student.roots)
        stems, kinds = [*map(_stem, own)], [HELPER if one.kind == PART else PLAIN for one in own]
        tags = ~np.arange(len(self.tags), len(self.tags) + len(own) - parents)
        symbols = np.r_[self.symbols(stems[:parents], kinds[:parents]), tags]
        self.tags += self._numbered(stems[parents:])
        for symbol, one in zip(symbols.tolist(), own, strict=True):
            if one.kind != PART:
                self.chains[symbol] = [label for label in one.labels if isinstance(label, str)]
        return symbols

    def _backoff(self, student: Student, symbols: Array) -> tuple[Array, int, int]:
        """Symbols for any of a category's own, for any phrase or tag, and for any tag."""
        stems = ["BACKOFF", "BACKOFF", *(f"ANY-{_stem(one)}" for one in student.categories)]
        anything, any_tag, *rest = self.symbols(stems, [BACKOFF] * len(stems))
        any_of, uses = np.array(rest), student.rules.sum((0, 2)) + _RARE
        self.rules(any_of[student.category], symbols, uses)
        kinds = np.array([one.kind for one in student.categories])
        totals = np.bincount(student.category, uses)
        free = (kinds != PART) & ((totals > 0.5) | (kinds == TAG))  # Not those of roots alone.
        self.rules(anything, any_of[free], totals[free])
        self.rules(any_tag, any_of[kinds == TAG], totals[kinds == TAG])
        self.parts.append((np.array([anything]), np.array([[anything] * 2]), np.array([_RARE])))
        return any_of, anything, any_tag

    def add(self, student: Student) -> int:
        """Return its start. A symbol backs off to its category's mean, and that to any child."""
        symbols, category = self._own_symbols(student), student.category
        any_of, anything, any_tag = self._backoff(student, symbols)
        (start,), roots = self.symbols(["STUDENT"], [HELPER]), np.flatnonzero(student.roots > _RARE)
        self.rules(start, np.r_[symbols[roots], anything], np.r_[student.roots[roots], _RARE])
        kinds = np.array([one.kind for one in student.categories])[category]
        single, binary = map(np.flatnonzero, (kinds == SINGLE, (kinds != SINGLE) & (kinds != TAG)))
        sides = [self.symbols([letter] * len(binary), [HELPER] * len(binary)) for letter in "LR"]
        self.parts.append((symbols[binary], np.transpose(sides), np.ones(len(binary))))
        pooled, firsts = student.pooled(), offsets(student.sizes)[:-1]
        for side, chosen, lhs, last in (
            (0, binary, sides[0], anything),
            (1, binary, sides[1], anything),
            (0, single, symbols[single], any_tag),
        ):
            shared, place = np.unique(category[chosen], return_inverse=True)
            means = self.symbols(["MEAN"] * len(shared), [BACKOFF] * len(shared))
            self.weighted(lhs, symbols, student.rules[side][:, chosen], means[place], RULE_COUNT)
            counts = pooled[side][:, shared]
            child, parent = np.nonzero(counts >= _LEAST_COUNT)
            self.rules(means[parent], symbols[child], counts[child, parent])
            by_category = np.add.reduceat(counts, firsts)
            child, parent = np.nonzero(by_category > 0.5)
            self.rules(means[parent], any_of[child], np.sqrt(by_category[child, parent]))
            self.rules(means, last, _UNSEEN_COUNT * (1 + (by_category > 0.5).sum(0)))
        return int(start)


def student_table(
    students: Sequence[Student], masses: Array, tokens: tuple[str, ...], unknown: int, tally: Tally
) -> tuple[Table, UserLabels, list[str]]:
    """``masses`` is [terminal, tag symbol], for each student in turn. Also names those symbols."""
    built = _Builder()
    starts = [built.add(student) for student in students]
    built.rules(0, np.array(starts), 1.0)
    first, rules = len(built.names), Rules.from_list(len(built.names), len(tokens), [])
    for lhs, rhs, weights in built.parts:
        rules = rules.extended(lhs, np.where(rhs < 0, first + ~rhs, rhs), weights.astype(float))
    lexicon = Grouping(masses, unknown).rules(_LEXICON_WEIGHT)
    table = with_classes(Table(rules, built.names, built.kinds, tokens), lexicon)
    last = first + len(built.tags)
    groups = (f"WORDS_{number + 1}" for number in range(len(table.names) - last))
    names = distinct([*built.names, *built.tags, *groups])
    chains = {names[s if s >= 0 else first + ~s]: chain for s, chain in built.chains.items()}
    table = replace(table, names=names).with_rules(table.rules)
    chains = {name: chains[name] for name in table.names if name in chains}
    labels = tally.labels(chains, [names[start] for start in starts], _LISTED_RULES)
    return table, labels, names[first:last]
