"""A character n-gram of running text, for a blend to turn to once it has read an unknown word.

Counts of words know nothing of what follows a new word, but its last letters may tell much.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.corpus.vocabulary import UNKNOWN, Vocabulary
from nltk_bgi.grammar.scoring.character_model import Alphabet, code_points
from nltk_bgi.grammar.scoring.kneser_ney import kneser_ney
from nltk_bgi.grammar.scoring.ngram_counts import backed_off, count_ngrams
from nltk_bgi.grammar.scoring.scorer import Spelt
from nltk_bgi.kernels.ngram_arrays import NgramModel
from nltk_bgi.kernels.rules import offsets
from nltk_bgi.kernels.sentences import Sentences

Text = Sequence[Sequence[str]]

_ORDER = 5


def _spaced(alphabet: Alphabet, text: Text) -> Sentences:
    """Each sentence's characters. A space, numbered after the new character, follows each word."""
    words = alphabet.numbered(code_points([word for tokens in text for word in tokens]))
    firsts = offsets([*map(len, text)])
    return Sentences(
        np.insert(words.tokens, words.ptr[1:], alphabet.new + 1),
        words.ptr[firsts] + firsts,
        np.zeros((0, 2), np.int64),
        np.zeros(len(firsts), np.int64),
    )


def as_written(sentences: Sentences, words: Spelt, vocabulary: Vocabulary) -> tuple[Text, Array]:
    """The sentences' words; and the events that follow an unknown one, and have letters."""
    text, after = [], list[bool]()
    for numbers in sentences.lists():
        tokens, met = [], False
        for event, number in enumerate(numbers, len(after)):
            is_known = number != vocabulary.unknown
            tokens.append(vocabulary.tokens[number] if is_known else words.get(event, UNKNOWN))
            after.append(met and tokens[-1] != UNKNOWN)
            met |= event in words
        text.append(tokens)
        after.append(met)
    return text, np.array(after)


class RunningLetters(NamedTuple):
    alphabet: Alphabet
    model: NgramModel
    share: float  # Of the chance of each word that follows an unknown one.

    @classmethod
    def of(cls, text: Text, share: float) -> "RunningLetters":
        alphabet = Alphabet(code_points([word for tokens in text for word in tokens]))
        counted = count_ngrams(_spaced(alphabet, text), alphabet.new + 2, _ORDER)
        base = np.append(base := alphabet.base(), base[-1])
        return cls(alphabet, kneser_ney(counted, base / base.sum()), share)

    def surprisals(self, text: Text) -> Array:
        """For each word and end. A space and an end are one outcome, so no chance is wasted."""
        model, space = self.model, self.alphabet.new + 1
        spaced = _spaced(self.alphabet, text)
        symbols = np.insert(spaced.tokens, spaced.ptr[1:], model.edge)
        own, ends = backed_off(model, spaced, model.base[symbols]), np.flatnonzero(symbols >= space)
        symbols[ends] = space + model.edge - symbols[ends]
        own[ends] += backed_off(model, spaced, model.base[symbols], instead=symbols)[ends]
        naming = self.alphabet.naming_bits(code_points([w for s in text for w in [*s, ""]]))
        return naming - np.add.reduceat(np.log2(own), np.r_[0, ends[:-1] + 1])
