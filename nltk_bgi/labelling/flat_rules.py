"""The rules of flat trees, such as ``NP -> DT NN``, with their counts and examples."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from nltk_bgi.corpus.punctuation import is_punctuation, is_sign
from nltk_bgi.grammar.rules.user_labels import Chain, FlatRule, UserLabels

# Examples fill a line of a listing. Fewer also keep less of the user's text in the model.
_EXAMPLE_PHRASES, _EXAMPLE_WORDS, _LONGEST_EXAMPLE = 3, 20, 12
_NEARLY_ALL = 0.9  # Of sentences. Headings have no stop even in text that is well punctuated.


class Symbol(NamedTuple):
    label: str
    is_tag: bool = False


Rule = tuple[str, tuple[Symbol, ...]]


def _as_printed(rule: Rule) -> tuple[str, ...]:
    label, children = rule
    return label, *(child.label for child in children)


class FlatRuleCounts:
    def __init__(self) -> None:
        self.roots: Counter[Chain] = Counter()
        self.last_tokens: Counter[str] = Counter()
        self.phrases: dict[Rule, Counter[tuple[str, ...]]] = defaultdict(Counter)  # Their yields.
        self.words: dict[str, Counter[str]] = defaultdict(Counter)  # By tag.

    def add(self, tokens: Sequence[str], tags: Iterable[str], phrases: Sequence[tuple]) -> None:
        """``phrases`` have a start, an end and a label, and are in pre-order."""
        # The highest node so far that starts at each token, and its end.
        highest = [(Symbol(tag, True), position + 1) for position, tag in enumerate(tags)]
        for token, (tag, _) in zip(tokens, highest, strict=True):
            self.words[tag.label][token] += 1
        self.last_tokens[tokens[-1]] += 1
        for start, end, label in reversed(phrases):
            children, position = [], start
            while position < end:
                child, position = highest[position]
                children.append(child)
            self.phrases[label, tuple(children)][tuple(tokens[start:end])] += 1
            highest[start] = Symbol(label), end
        self.roots[tuple(label for start, end, label in phrases if end - start == len(tokens))] += 1

    def commonest(self, most: int | None) -> list[Rule]:
        return sorted(self.phrases, key=lambda rule: -self.phrases[rule].total())[:most]

    def uses(self) -> dict[str, int]:
        """Of each phrase's label, the commonest first."""
        counts = Counter[str]()
        for (label, _), yields in self.phrases.items():
            counts[label] += yields.total()
        return dict(counts.most_common())

    def rules(self, most: int | None) -> list[FlatRule]:
        """So many of the phrases' rules, and then one for each tag.

        Where one label is both a tag and a phrase, rules that print alike are one.
        """
        printed = {_as_printed(rule): Counter[tuple[str, ...]]() for rule in self.commonest(most)}
        for rule, yields in self.phrases.items():
            if _as_printed(rule) in printed:
                printed[_as_printed(rule)].update(yields)
        rules = []
        for (label, *children), yields in sorted(
            printed.items(), key=lambda pair: -pair[1].total()
        ):
            typical = sorted(yields, key=lambda words: (-yields[words], len(words)))
            short = [
                words for words in typical[:_EXAMPLE_PHRASES] if len(words) <= _LONGEST_EXAMPLE
            ]
            rules.append(FlatRule(label, children, yields.total(), [*map(" ".join, short)]))
        for tag, words in sorted(self.words.items(), key=lambda pair: -pair[1].total()):
            examples = [word for word, _ in words.most_common(_EXAMPLE_WORDS)]
            rules.append(FlatRule(tag, [], words.total(), examples))
        return rules

    def _usual_stop(self) -> str:
        stops = Counter({end: n for end, n in self.last_tokens.items() if is_punctuation(end)})
        is_usual = stops.total() > _NEARLY_ALL * self.last_tokens.total()
        return stops.most_common(1)[0][0] if is_usual else ""

    def labels(
        self, chains: dict[str, list[str]], students: list[str], most_rules: int | None
    ) -> UserLabels:
        roots, rules = [[*chain] for chain, _ in self.roots.most_common()], self.rules(most_rules)
        tags = (rule.label for rule in rules if not rule.children)
        punctuation_tags = [tag for tag in tags if all(map(is_sign, self.words[tag]))]
        stop = self._usual_stop()
        return UserLabels(chains, roots, students, rules, self.uses(), punctuation_tags, stop)
