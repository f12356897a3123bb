"""Active learning by representativeness (Settles 2009): the sentences most worth correcting are
those with the most that is common in the text, and not yet in a tree.

That is a submodular coverage objective, which lazy greedy search maximises (Minoux 1978).
"""

import heapq
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import sqrt

from nltk_bgi.corpus.punctuation import is_punctuation
from nltk_bgi.grammar.engines.compiled import Compiled
from nltk_bgi.grammar.tree_building.printable import escaped
from nltk_bgi.labelling.base_classes import FUNCTION_WORDS, base_classes

_WORKABLE = (8, 30)  # Words. A shorter sentence shows little, and a longer one is hard to check.
_MOST_CANDIDATES = 10_000  # Of a larger text, so many are looked at, so that it stays quick.
_DECAY = 0.5  # What is left of a feature's value each time that a tree has it. A second use helps.

Feature = tuple[str | int, ...]


def _features(grammar: Compiled, sentences: Sequence[list[str]]) -> Iterator[list[Feature]]:
    """Each sentence's words, their classes, and class bigrams, which stand for its syntax."""
    counts = Counter(token for tokens in sentences for token in tokens)
    function_words = dict(counts.most_common(FUNCTION_WORDS))
    class_of: dict[str, str | int] = {
        word: int(shares.argmax()) if shares.any() and word not in function_words else word.lower()
        for word, shares in zip(counts, base_classes(grammar, [*counts]), strict=True)
    }
    for tokens in sentences:
        classes = [class_of[token] for token in tokens]
        yield [
            *(("word", token.lower()) for token in tokens),
            *(("class", name) for name in classes),
            *pairwise(["", *classes, ""]),
        ]


def _distance_from_workable(n_words: int) -> int:
    return max(_WORKABLE[0] - n_words, n_words - _WORKABLE[1], 0)


def _candidates(
    sentences: Sequence[list[str]], corrected: Sequence[list[str]], count: int
) -> list[int]:
    """The first copy of each sentence that has no tree, whose spelling is a treebank's."""
    tokens = {token for sentence in (*sentences, *corrected) for token in sentence}
    spelling = {token: escaped(token) for token in tokens}
    seen = {(), *(tuple(map(spelling.__getitem__, sentence)) for sentence in corrected)}
    numbers = []
    for number, sentence in enumerate(sentences):
        if (key := tuple(map(spelling.__getitem__, sentence))) not in seen:
            seen.add(key)
            numbers.append(number)
    step = len(numbers) // max(_MOST_CANDIDATES, 2 * count) + 1
    return numbers[::step]


def most_useful(
    grammar: Compiled, sentences: Sequence[list[str]], count: int, corrected: Sequence[list[str]]
) -> list[int]:
    """The numbers of up to ``count`` distinct sentences, none of them among those ``corrected``.

    Each in turn is the one that adds most for each of its tokens. Gains only fall, so a
    sentence's is worked out again only when it leads.
    """
    numbers = _candidates(sentences, corrected, count)
    pool, tags = [sentences[number] for number in numbers], grammar.record.preprocessing.tags
    features = [*_features(grammar, [*pool, *corrected])]
    counts = Counter(feature for of_sentence in features for feature in of_sentence)
    value = {feature: sqrt(uses) for feature, uses in counts.items()}
    n_words = [sum(not is_punctuation(token, tags) for token in tokens) for tokens in pool]

    def cover(index: int) -> None:
        for feature in features[index]:
            value[feature] *= _DECAY

    def priority(index: int) -> tuple[int, float, int]:
        gain = sum(value[feature] for feature in dict.fromkeys(features[index]))
        return _distance_from_workable(n_words[index]), -gain / len(pool[index]), index

    for index in range(len(pool), len(features)):
        cover(index)
    agenda, chosen = sorted(map(priority, range(len(pool)))), list[int]()
    while agenda and len(chosen) < count:
        stale = heapq.heappop(agenda)
        current = priority(index := stale[-1])
        if current == stale:
            cover(index)
            chosen.append(numbers[index])
        else:
            heapq.heappush(agenda, current)
    return chosen
