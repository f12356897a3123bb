"""What every model that predicts token by token offers, and NLTK's interface to it."""

import math
import random
import sys
from collections.abc import Iterable, Sequence
from functools import lru_cache
from operator import methodcaller
from typing import Any

from nltk.lm import Vocabulary as NltkVocabulary
from nltk.lm.api import LanguageModel
from nltk.probability import DictionaryProbDist, ProbDistI

from nltk_bgi._errors import InputError
from nltk_bgi.corpus.sentences import Sentence, as_tokens, each_sentence
from nltk_bgi.corpus.vocabulary import END, START, UNKNOWN
from nltk_bgi.grammar.scoring.nltk_ngrams import whole_contexts
from nltk_bgi.grammar.scoring.scorer import Scorer

# `nltk.lm` asks for one word at a time, and a distribution costs a parse but holds every word.
_CACHED_PREFIXES = 16


class Predictor:
    """The methods that grammars, blends and interpolations share. Logarithms are to base 2."""

    _scorer: Scorer

    @property
    def max_length(self) -> int:
        """The most tokens that a sentence may have. It may be set."""
        return self._scorer.max_length

    @max_length.setter
    def max_length(self, length: int) -> None:
        self._scorer.max_length = length

    def lookup(self, tokens: Sentence) -> list[str]:
        """The tokens with unknown ones as ``<UNK>``, for NLTK's own parsers.

        >>> from nltk_bgi import InducedPCFG
        >>> grammar = InducedPCFG.fromstring("S -> 'a' S [0.5] | 'b' [0.25] | '<UNK>' [0.25]")
        >>> grammar.lookup(["a", "glorp"])
        ['a', '<UNK>']

        :param tokens: One sentence, as a list of tokens or a tree.
        """
        return self._scorer.vocabulary.lookup(as_tokens(tokens))

    def logprob(self, tokens: Sentence, spelling: bool = False) -> float:
        """log2 of the sentence's probability, over all its parses; ``-inf`` if it has none.

        >>> from nltk_bgi import InducedPCFG
        >>> grammar = InducedPCFG.fromstring("S -> 'a' S [0.5] | 'b' [0.25] | '<UNK>' [0.25]")
        >>> grammar.logprob(["a", "glorp"])
        -3.0
        >>> grammar.logprob(["a", "glorp"], spelling=True) < -3
        True

        :param tokens: One sentence, as a list of tokens or a tree.
        :param spelling: Whether an unknown word costs its letters as well as ``<UNK>``.
        """
        if spelling:
            return -math.fsum(self.surprisal(tokens, spelling=True))
        return float(self._scorer.logprobs(self._scorer.one(tokens))[0])

    def entropy(self, sentences: Iterable[Sentence], spelling: bool = False) -> float:
        """Bits per token, the end of each sentence counting as one.

        >>> from nltk_bgi import InducedPCFG
        >>> grammar = InducedPCFG.fromstring("S -> 'a' S [0.5] | 'b' [0.25] | '<UNK>' [0.25]")
        >>> grammar.entropy([["b"], ["a", "b"]])
        1.0

        :param sentences: Token lists or trees, none of them empty.
        :param spelling: Whether an unknown word costs its letters as well as ``<UNK>``.
        """
        text = [as_tokens(sentence, where) for sentence, where in each_sentence(sentences)]
        scorer = self._scorer
        packed = scorer.many(text)
        logprobs = scorer.spelt_logprobs(packed, text) if spelling else scorer.logprobs(packed)
        return float(-logprobs.sum() / packed.events)

    def perplexity(self, sentences: Iterable[Sentence], spelling: bool = False) -> float:
        """Two to the power of the entropy.

        >>> from nltk_bgi import InducedPCFG
        >>> grammar = InducedPCFG.fromstring("S -> 'a' S [0.5] | 'b' [0.25] | '<UNK>' [0.25]")
        >>> grammar.perplexity([["b"], ["a", "b"]])
        2.0

        :param sentences: Token lists or trees, none of them empty.
        :param spelling: Whether an unknown word costs its letters as well as ``<UNK>``.
        """
        return perplexity_of(self.entropy(sentences, spelling))

    def surprisal(self, tokens: Sentence, spelling: bool = False) -> list[float]:
        """Bits for each token and for the end, given what precedes. They sum to ``-logprob``.

        >>> from nltk_bgi import InducedPCFG
        >>> grammar = InducedPCFG.fromstring("S -> 'a' S [0.5] | 'b' [0.25] | '<UNK>' [0.25]")
        >>> grammar.surprisal(["a", "b"])
        [1.0, 2.0, 0.0]

        :param tokens: One sentence, as a list of tokens or a tree.
        :param spelling: Whether an unknown word costs its letters as well as ``<UNK>``.
        """
        scorer, words = self._scorer, as_tokens(tokens)
        packed = scorer.one(words)
        bits = scorer.spelt_surprisals(packed, [words]) if spelling else scorer.surprisals(packed)
        return bits.tolist()

    def next_token_probs(self, prefix: Sentence) -> ProbDistI:
        """The distribution of the token after a sentence's beginning, ``</s>`` included.

        >>> from nltk_bgi import InducedPCFG
        >>> grammar = InducedPCFG.fromstring("S -> 'a' S [0.5] | 'b' [0.25] | '<UNK>' [0.25]")
        >>> grammar.next_token_probs(["a"]).prob("b"), grammar.next_token_probs(["b"]).max()
        (0.25, '</s>')

        :param prefix: All the sentence's tokens so far, without ``<s>``; ``[]`` for its start.
        """
        probs = self._scorer.next_probs(prefix)
        if not any(probs.values()):
            raise InputError(
                "no sentence of the grammar begins with this prefix; give one that does"
            )
        return DictionaryProbDist({token: prob for token, prob in probs.items() if prob > 0})

    def language_model(self) -> LanguageModel:
        """An ``nltk.lm`` model whose context is the whole sentence so far.

        >>> from nltk_bgi import InducedPCFG
        >>> grammar = InducedPCFG.fromstring("S -> 'a' S [0.5] | 'b' [0.25] | '<UNK>' [0.25]")
        >>> grammar.language_model().score("b", ["<s>", "a"])
        0.25
        """
        return SentenceLanguageModel(self)


def scorer_of(predictor: Predictor) -> Any:
    return predictor._scorer


def perplexity_of(entropy: float) -> float:
    return 2.0**entropy if entropy < sys.float_info.max_exp else math.inf


class SentenceLanguageModel(LanguageModel):
    """What ``language_model`` returns. Pickles of release 0.3 name it in this module."""

    def __init__(self, predictor: Predictor) -> None:
        words = (token for token in scorer_of(predictor).vocabulary.tokens if token != UNKNOWN)
        super().__init__(predictor.max_length + 1, NltkVocabulary([*words, START, END]))
        self._predictor = predictor
        self._next_probs = lru_cache(_CACHED_PREFIXES)(scorer_of(predictor).next_probs)

    def __reduce__(self) -> tuple[Any, ...]:
        """As a call on the model, so that a pickle does not name this class."""
        return methodcaller("language_model"), (self._predictor,)

    def __repr__(self) -> str:
        return f"<language model of {self._predictor!r}>"

    def _prefix(self, context: Sequence[str] | None) -> tuple[str, ...]:
        """The context after its last ``<s>`` or ``</s>``."""
        tokens = as_tokens(context or (), "the context")
        padding = [place for place, token in enumerate(tokens) if self._is_padding(token)]
        return tuple(tokens[max(padding, default=-1) + 1 :])

    def _is_padding(self, token: str) -> bool:
        return token in (START, END) and token not in scorer_of(self._predictor).vocabulary.numbers

    def fit(self, text: Any, vocabulary_text: Any = None) -> None:
        raise InputError("this model is already trained; for another, use one of the trainers")

    def score(self, word: str, context: Sequence[str] | None = None) -> float:
        """P(word | context), where an unknown word is ``<UNK>``.

        :param word: The token to predict, or ``</s>``.
        :param context: The whole sentence so far. What precedes an ``<s>`` is ignored.
        """
        if not self._is_padding(word):
            (word,) = self._predictor.lookup([word])
        return self.unmasked_score(word, context)

    def unmasked_score(self, word: str, context: Sequence[str] | None = None) -> float:
        return self._next_probs(self._prefix(context)).get(word, 0.0)

    def entropy(self, text_ngrams: Iterable[Sequence[str]]) -> float:
        """The mean over words and one end for each sentence, each given all that precedes it.

        :param text_ngrams: The n-grams of whole padded sentences, in their order.
        """
        events = whole_contexts(text_ngrams, start_is_padding=self._is_padding(START))
        return -math.fsum(self.logscore(word, context) for word, context in events) / len(events)

    def generate(self, num_words: int = 1, text_seed: Any = None, random_seed: Any = None) -> Any:
        """As NLTK's, but nothing follows ``</s>``.

        :param num_words: The most tokens to draw. One comes as a string, and more as a list.
        :param text_seed: The tokens that the sentence begins with.
        :param random_seed: A seed, or a ``random.Random``.
        """
        generator = (
            random_seed if isinstance(random_seed, random.Random) else random.Random(random_seed)
        )
        prefix, words = self._prefix(text_seed), list[str]()
        while len(words) < num_words and END not in words[-1:]:
            probs = self._predictor.next_token_probs([*prefix, *words])
            samples = list(probs.samples())
            words += generator.choices(samples, [probs.prob(sample) for sample in samples])
        return words[0] if num_words == 1 else words


def predictor_behind(model: SentenceLanguageModel) -> Predictor:
    return model._predictor
