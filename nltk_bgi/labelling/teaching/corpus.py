"""The user's trees and text, checked and numbered for teaching."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Self

from nltk import Tree

from nltk_bgi.corpus.preprocessing import Preprocessing
from nltk_bgi.corpus.reader import preprocessing_of
from nltk_bgi.corpus.sentences import Sentence
from nltk_bgi.corpus.vocabulary import Vocabulary
from nltk_bgi.fitting.data import Bracketed, Data, collect, set_aside
from nltk_bgi.fitting.heldout import warn_of_repeats
from nltk_bgi.grammar.engines.compiled import Compiled
from nltk_bgi.labelling.analyses import Analysis, analyses_of, cleaned, spelt_as_in
from nltk_bgi.labelling.teaching.annotation_checks import (
    warn_of_labels,
    warn_of_lost_labels,
    warn_of_tokens,
)


def _collected(sentences: Any, name: str, max_length: int, lower: bool) -> list[Bracketed]:
    if sentences is None or (isinstance(sentences, list) and not sentences):
        return []
    collected = collect(sentences, name, max_length, brackets=False)
    if lower:
        return [([token.lower() for token in tokens], []) for tokens, _ in collected]
    return collected


def _tokens(sentences: list[Bracketed]) -> list[list[str]]:
    return [tokens for tokens, _ in sentences]


def _not_in(sentences: list[Bracketed], others: list[Bracketed]) -> list[Bracketed]:
    known = {tuple(tokens) for tokens, _ in others}
    return [sentence for sentence in sentences if tuple(sentence[0]) not in known]


@dataclass(frozen=True)
class TeachingCorpus:
    gold: list[Analysis]
    gold_sentences: list[Bracketed]
    text: list[Bracketed]
    heldout: list[Bracketed]
    preprocessing: Preprocessing
    base_tokens: tuple[str, ...]

    @classmethod
    def checked(
        cls,
        trees: Iterable[Tree],
        text: Iterable[Sentence] | None,
        heldout: Iterable[Sentence] | None,
        base: Compiled | None,
        max_length: int,
    ) -> Self:
        """Warns of likely slips in the trees."""
        base_tokens = base.vocabulary.tokens if base else ()
        of_trees = preprocessing_of(trees, base.record.preprocessing if base else None)
        preprocessing = preprocessing_of(text, of_trees)
        raw = _collected(text, "sentence", max_length, preprocessing.lower)
        unseen = _collected(heldout, "held-out sentence", max_length, preprocessing.lower)
        words = [*base_tokens, *(token for tokens, _ in raw + unseen for token in tokens)]
        clean_trees = spelt_as_in(cleaned(trees, preprocessing), words)
        gold_sentences = collect(clean_trees, "tree", max_length, brackets=True)
        gold = analyses_of(clean_trees)
        warn_of_labels(gold)
        warn_of_lost_labels(gold, words)
        warn_of_tokens([tree.tokens for tree in gold], _tokens(raw))
        warn_of_repeats(_tokens(raw), _tokens(unseen))
        return cls(gold, gold_sentences, raw, unseen, preprocessing, base_tokens)

    def for_student(self, min_count: int) -> Data:
        """The gold trees' sentences come first, and are neither repeated nor held out."""
        train = self.gold_sentences + _not_in(self.text, self.gold_sentences)
        heldout = _not_in(self.heldout, self.gold_sentences) or train
        vocabulary = Vocabulary.count(_tokens(train), min_count, self.base_tokens)
        return Data.encode(vocabulary, train, heldout, self.preprocessing.tags)

    def for_base(self, min_count: int, seed: int) -> Data:
        """The text as plain training would have it, so that a kept base gives the same grammar."""
        missing = _not_in(self.gold_sentences, self.text + self.heldout if self.text else [])
        text = self.text + [(tokens, []) for tokens, _ in missing]
        train, heldout = (text, self.heldout) if self.heldout else set_aside(text, seed)
        vocabulary = Vocabulary.count(_tokens(train), min_count, ())
        return Data.encode(vocabulary, train, heldout, self.preprocessing.tags)
