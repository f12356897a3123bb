"""Which sentences are most worth correcting: those that show the most that is common and new."""

import heapq
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import sqrt

from nltk_bgi.corpus.punctuation import is_punctuation
from nltk_bgi.grammar.compiled import Compiled
from nltk_bgi.grammar.parsing.trees import escaped
from nltk_bgi.labelling.base_classes import base_classes

_WORKABLE = (8, 30)  # Words. A shorter sentence shows little, and a longer one is hard to check.
_MOST_SENTENCES = 10_000  # Of a larger text, so many are looked at, evenly spread.
_OWN_CLASS = 100  # So many of the commonest words are each a class.
_FADING = 0.5  # What is left of a trait's worth each time that it is shown.

Trait = tuple[str | int, ...]


def _traits(grammar: Compiled, sentences: Sequence[list[str]]) -> Iterator[list[Trait]]:
    """Each sentence's words, their classes, and their pairs, which stand for its syntax."""
    counts = Counter(token for tokens in sentences for token in tokens)
    shares, common = base_classes(grammar, [*counts]), dict(counts.most_common(_OWN_CLASS))
    classes: dict[str, str | int] = {
        word: int(own.argmax()) if own.any() and word not in common else word.lower()
        for word, own in zip(counts, shares, strict=True)
    }
    for tokens in sentences:
        own = ["", *(classes[token] for token in tokens), ""]
        words = [("word", token.lower()) for token in tokens]
        yield [*words, *(("class", one) for one in own[1:-1]), *pairwise(own)]


def _misfit(words: int) -> int:
    return max(_WORKABLE[0] - words, words - _WORKABLE[1], 0)


def most_useful(
    grammar: Compiled, sentences: Sequence[list[str]], count: int, done: Sequence[list[str]]
) -> list[int]:
    """The places of up to ``count`` distinct sentences, none of them among those ``done``.

    Each in turn is the one that adds most for each of its words. Gains only fall, so a
    sentence's is worked out again only when it leads.
    """
    spelt = {token: escaped(token) for own in (*sentences, *done) for token in own}
    keys = [tuple(map(spelt.__getitem__, tokens)) for tokens in (*sentences, *done)]
    first = {key: place for place, key in reversed([*enumerate(keys[: len(sentences)])])}
    places = sorted(first[key] for key in first.keys() - {(), *keys[len(sentences) :]})
    places = places[:: len(places) // max(_MOST_SENTENCES, 2 * count) + 1]
    traits = [*_traits(grammar, [*(sentences[place] for place in places), *done])]
    worth = {t: sqrt(n) for t, n in Counter(trait for own in traits for trait in own).items()}
    tags = grammar.record.preprocessing.tags
    words = [sum(not is_punctuation(token, tags) for token in sentences[at]) for at in places]

    def show(number: int) -> None:
        for trait in traits[number]:
            worth[trait] *= _FADING

    def rank(number: int) -> tuple[int, float, int]:
        gain = sum(worth[trait] for trait in dict.fromkeys(traits[number]))
        return _misfit(words[number]), -gain / len(sentences[places[number]]), number

    for number in range(len(places), len(traits)):
        show(number)
    agenda, chosen = sorted(map(rank, range(len(places)))), list[int]()
    while agenda and len(chosen) < count:
        if (now := rank((was := heapq.heappop(agenda))[-1])) == was:
            show(now[-1])
            chosen.append(places[now[-1]])
        else:
            heapq.heappush(agenda, now)
    return chosen
