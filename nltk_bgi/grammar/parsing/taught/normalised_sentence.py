"""A sentence as a taught grammar is given it: with no unknown punctuation, and with a final stop.

Otherwise new punctuation is taken for a word, and a last word for the stop that always stood there.
"""

from bisect import bisect_left
from typing import NamedTuple

from nltk_bgi.corpus.constituents import Span
from nltk_bgi.corpus.punctuation import is_punctuation
from nltk_bgi.grammar.engines.compiled import Compiled


class NormalisedSentence(NamedTuple):
    tokens: list[str]
    positions: list[int]  # Of those tokens in the original sentence. An added stop has none.
    length: int  # The original sentence's.

    def span_of(self, original: Span) -> Span:
        """It is empty if the original has only unknown punctuation."""
        return bisect_left(self.positions, original[0]), bisect_left(self.positions, original[1])

    def original_span(self, start: int, end: int) -> Span | None:
        """None for a span that would be no phrase without the added stop."""
        if (start, end) == (0, len(self.tokens)):
            return 0, self.length
        if end > len(self.positions) and end - start <= 2:
            return None
        return self.positions[start], self.positions[min(end, len(self.positions)) - 1] + 1


def normalised(grammar: Compiled, tokens: list[str]) -> NormalisedSentence:
    vocabulary, labels = grammar.vocabulary, grammar.record.labels
    is_word = [not is_punctuation(token, grammar.record.preprocessing.tags) for token in tokens]
    positions = [
        position
        for position, terminal in enumerate(vocabulary.encode(tokens))
        if terminal != vocabulary.unknown or is_word[position] or not any(is_word)
    ]
    kept = [tokens[position] for position in positions]
    lacks_stop = is_word[positions[-1]] and len(positions) < grammar.max_length
    if labels and labels.stop and lacks_stop:
        kept.append(labels.stop)
    return NormalisedSentence(kept, positions, len(tokens))
