"""A sentence as a taught grammar is shown it: with no mark that its text lacked, and with a stop.

Otherwise a new mark is taken for a word, and a last word for the stop that always stood there.
"""

from typing import NamedTuple

from nltk_bgi.corpus.punctuation import is_punctuation
from nltk_bgi.grammar.compiled import Compiled


class UsualForm(NamedTuple):
    tokens: list[str]
    places: list[int]  # Of those in the sentence. An added stop has none.
    length: int  # The sentence's.

    def extent(self, start: int, end: int) -> tuple[int, int] | None:
        """A span's place in the sentence; None if it owes its being to the added stop."""
        if (start, end) == (0, len(self.tokens)):
            return 0, self.length
        if end > len(self.places) and end - start <= 2:
            return None
        return self.places[start], self.places[min(end, len(self.places)) - 1] + 1


def usual_form(grammar: Compiled, tokens: list[str]) -> UsualForm:
    vocabulary, labels = grammar.vocabulary, grammar.record.labels
    is_mark = [is_punctuation(token, grammar.record.preprocessing.tags) for token in tokens]
    places = [
        place
        for place, number in enumerate(vocabulary.encode(tokens))
        if number != vocabulary.unknown or not is_mark[place] or all(is_mark)
    ]
    lacks_stop = not is_mark[places[-1]] and len(places) < grammar.max_length
    stop = [labels.stop] if labels and labels.stop and lacks_stop else []
    return UsualForm([*(tokens[place] for place in places), *stop], places, len(tokens))
