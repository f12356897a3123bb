"""A character n-gram of running text, for a blend to turn to once it has read an unknown word.

Counts of words know nothing of what follows a new word, but its last letters may tell much.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.corpus.vocabulary import UNKNOWN, Vocabulary
from nltk_bgi.kernels.rules import offsets
from nltk_bgi.kernels.sentences import Sentences
from nltk_bgi.ngrams.alphabet import Alphabet, code_points, unbracketed
from nltk_bgi.ngrams.counts import count_ngrams
from nltk_bgi.ngrams.kneser_ney import kneser_ney
from nltk_bgi.ngrams.mixtures import best_weight
from nltk_bgi.ngrams.model import NgramModel, backed_off

Text = Sequence[Sequence[str]]
UnknownWords = dict[int, str]  # As they were written, by their places among all the events.

_ORDER = 5  # It reads a space and three letters of the word before. More would enlarge the file.
# The share where no held-out text can choose one, and how many held-out events that is worth: a
# handful of them alone could choose 0 or 1.
_DEFAULT_SHARE, _PRIOR_EVENTS = 0.15, 20


def _spaced(alphabet: Alphabet, text: Text) -> Sentences:
    """Each sentence's characters. A space, numbered after the new character, follows each word."""
    words = alphabet.numbered(code_points([word for tokens in text for word in tokens]))
    words_before = offsets([*map(len, text)])  # [sentence], and so also the spaces before it.
    characters = np.insert(words.tokens, words.ptr[1:], alphabet.new + 1)
    return unbracketed(characters, words.ptr[words_before] + words_before)


def as_written(
    sentences: Sentences, unknown_words: UnknownWords, vocabulary: Vocabulary
) -> tuple[Text, Array]:
    """The sentences' words; and [event]: whether the character n-gram has a share in it.

    It has once the sentence has had an unknown word, but never in a written ``<UNK>``.
    """
    text, is_shared = [], list[bool]()
    for numbers in sentences.lists():
        words, is_after_unknown = [], False
        for event, number in enumerate(numbers, start=len(is_shared)):
            is_known = number != vocabulary.unknown
            word = vocabulary.tokens[number] if is_known else unknown_words.get(event, UNKNOWN)
            words.append(word)
            is_shared.append(is_after_unknown and word != UNKNOWN)
            is_after_unknown |= event in unknown_words
        text.append(words)
        is_shared.append(is_after_unknown)  # The sentence's end.
    return text, np.array(is_shared)


class CharacterNgram(NamedTuple):
    alphabet: Alphabet
    model: NgramModel  # Its tokens are the alphabet's, ``new`` and the space.
    share: float  # Its weight in the probability of each word after an unknown one.

    @classmethod
    def of(cls, text: Text) -> "CharacterNgram":
        alphabet = Alphabet(code_points([word for tokens in text for word in tokens]))
        levels = count_ngrams(_spaced(alphabet, text), alphabet.new + 2, _ORDER)
        base = alphabet.base()
        base = np.append(base, base[-1])  # The space is as likely as the end.
        return cls(alphabet, kneser_ney(levels, base / base.sum()), _DEFAULT_SHARE)

    def with_best_share(self, text: Text, is_shared: Array, word_bits: Array) -> "CharacterNgram":
        """For mixing with a model whose surprisals [event] of held-out text are ``word_bits``."""
        share = best_weight(self.surprisals(text)[is_shared], word_bits[is_shared])
        share += (_DEFAULT_SHARE - share) * _PRIOR_EVENTS / (_PRIOR_EVENTS + is_shared.sum())
        return self._replace(share=float(share))

    def surprisals(self, text: Text) -> Array:
        """[word or end], in bits. A space and an end are one outcome, so that no mass is wasted."""
        model, space = self.model, self.alphabet.new + 1
        spaced = _spaced(self.alphabet, text)
        predicted = np.insert(spaced.tokens, spaced.ptr[1:], model.edge)
        probs = backed_off(model, spaced, model.base[predicted])

        boundaries = np.flatnonzero(predicted >= space)
        swapped = predicted.copy()
        swapped[boundaries] = np.where(predicted[boundaries] == space, model.edge, space)
        swapped_probs = backed_off(model, spaced, model.base[swapped], other_tokens=swapped)
        probs[boundaries] += swapped_probs[boundaries]

        words_and_ends = code_points([word for tokens in text for word in [*tokens, ""]])
        logprobs = np.add.reduceat(np.log2(probs), np.r_[0, boundaries[:-1] + 1])
        return self.alphabet.naming_bits(words_and_ends) - logprobs
