"""The rules of flat trees, such as ``NP -> DT NN``, with their counts and examples."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from nltk_bgi.corpus.punctuation import is_punctuation, is_sign
from nltk_bgi.grammar.user_labels import FlatRule, UserLabels

_PHRASES, _WORDS, _LONGEST_EXAMPLE = 3, 20, 12
_NEARLY_ALL = 0.9


class Symbol(NamedTuple):
    label: str
    is_tag: bool = False


class Tally:
    def __init__(self) -> None:
        self.roots: Counter[tuple[str, ...]] = Counter()
        self.ends: Counter[str] = Counter()
        self.phrases: dict[tuple[str, tuple[Symbol, ...]], Counter[tuple[str, ...]]]
        self.phrases, self.words = defaultdict(Counter), defaultdict[str, Counter[str]](Counter)

    def add(self, tokens: Sequence[str], tags: Iterable[str], nodes: Sequence[tuple]) -> None:
        """``nodes`` have a start, an end and a label, each before those inside it."""
        widest = [(Symbol(tag, True), place + 1) for place, tag in enumerate(tags)]  # By start.
        for token, (tag, _) in zip(tokens, widest, strict=True):
            self.words[tag.label][token] += 1
        self.ends[tokens[-1]] += 1
        for start, end, label in reversed(nodes):
            children, place = [], start
            while place < end:
                child, place = widest[place]
                children.append(child)
            self.phrases[label, tuple(children)][tuple(tokens[start:end])] += 1
            widest[start] = Symbol(label), end
        self.roots[tuple(label for start, end, label in nodes if end - start == len(tokens))] += 1

    def commonest(self, most: int) -> list[tuple[str, tuple[Symbol, ...]]]:
        return sorted(self.phrases, key=lambda rule: -self.phrases[rule].total())[:most]

    def uses(self) -> dict[str, int]:
        """Of each phrase's label, the commonest first."""
        counts = Counter[str]()
        for (label, _), own in self.phrases.items():
            counts[label] += own.total()
        return dict(counts.most_common())

    def rules(self, most: int) -> list[FlatRule]:
        """So many of the phrases' rules, and then one for each tag."""
        found = []
        for label, children in self.commonest(most):
            own = self.phrases[label, children]
            typical = sorted(own, key=lambda words: (-own[words], len(words)))[:_PHRASES]
            examples = [" ".join(words) for words in typical if len(words) <= _LONGEST_EXAMPLE]
            found.append(FlatRule(label, [one.label for one in children], own.total(), examples))
        for tag, words in sorted(self.words.items(), key=lambda pair: -pair[1].total()):
            found.append(FlatRule(tag, [], words.total(), [*dict(words.most_common(_WORDS))]))
        return found

    def labels(self, chains: dict[str, list[str]], students: list[str], most: int) -> UserLabels:
        """With so many of the rules."""
        roots, rules = [[*chain] for chain, _ in self.roots.most_common()], self.rules(most)
        tags = (rule.label for rule in rules if not rule.children)
        marks = [tag for tag in tags if all(map(is_sign, self.words[tag]))]
        stops = Counter({end: count for end, count in self.ends.items() if is_punctuation(end)})
        stop = stops.most_common(1)[0][0] if stops.total() > _NEARLY_ALL * self.ends.total() else ""
        return UserLabels(chains, roots, students, rules, self.uses(), marks, stop)
