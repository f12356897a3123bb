"""Training and held-out sentences as numbers."""

import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from nltk import Tree

from nltk_bgi._errors import InputError, shorten, warn
from nltk_bgi._types import Array
from nltk_bgi.corpus.sentences import (
    Sentence,
    as_annotated_tokens,
    check_length,
    check_unpadded,
    each_sentence,
    warn_of_traces,
)
from nltk_bgi.corpus.tags import Tag, word_behind
from nltk_bgi.corpus.treebank import spans
from nltk_bgi.corpus.vocabulary import Vocabulary, is_unknown, novelty
from nltk_bgi.kernels.sentences import Sentences
from nltk_bgi.lexicon.annotation_features import Signature, signature_of

Bracketed = tuple[list[str], list[tuple[int, int]]]  # Tokens, and (start, end) of each bracket.

_FEW_SPANS = 600_000  # An epoch's time goes by its spans, and restarts multiply that time.


class Forms(NamedTuple):
    """The same sentences with each rare or unknown word as itself, numbered after the terminals.

    A *terminal* is what the grammar has a rule for, and may be ``<UNK>``. A *form* is a word as it
    was written, which spelling and word classes need.
    """

    spellings: tuple[str, ...]  # [form]
    train: Sentences
    heldout: Sentences


class Signatures(NamedTuple):
    """The training tokens' annotation. A *signature* is all the features of one token's."""

    features: list[Signature]  # [signature]. The first is empty: that of a plain word.
    train: Sentences  # With each token as the number of its signature.
    has_trees_tags: bool  # Whether its tags are those of the user's trees.

    @classmethod
    def of(cls, sentences: Sequence[list[str]], has_trees_tags: bool) -> "Signatures":
        numbers: dict[Signature, int] = {(): 0}
        numbered = [
            [numbers.setdefault(signature_of(token), len(numbers)) for token in tokens]
            for tokens in sentences
        ]
        return cls([*numbers], Sentences.pack(numbered), has_trees_tags)


def _words_behind_tags(sentences: list[Bracketed]) -> list[list[str]]:
    return [
        [word_behind(token) for token in tokens]
        for tokens, _ in sentences
        if all(isinstance(token, Tag) for token in tokens)
    ]


@dataclass(frozen=True)
class Data:
    """``train`` and ``heldout`` are numbered as the terminals of ``vocabulary``."""

    vocabulary: Vocabulary
    train: Sentences
    heldout: Sentences  # The training sentences again, if none are held out.
    forms: Forms
    tags: bool = False  # Whether the tokens are known to be tags.
    words_behind_tags: Sequence[list[str]] = ()  # Of each sentence whose tags remember them.
    has_heldout: bool = True  # If not, `heldout` is the training sentences, in some order.
    signatures: Signatures | None = None  # Only if the annotation is to be learnt from.

    @classmethod
    def encode(
        cls,
        vocabulary: Vocabulary,
        train: list[Bracketed],
        heldout: list[Bracketed],
        tags: bool = False,
    ) -> "Data":
        """If nothing is held out, give the very list ``train`` as ``heldout`` too."""
        rare_forms: dict[str, int] = {}

        def pack(part: list[Bracketed]) -> tuple[Sentences, Sentences]:
            """As terminals, and as forms."""
            numbers = [vocabulary.encode(tokens) for tokens, _ in part]
            packed = Sentences.pack(numbers, [brackets for _, brackets in part])
            written = [token for tokens, _ in part for token in tokens]
            forms = packed.tokens.copy()
            for place in np.flatnonzero(forms == vocabulary.unknown).tolist():
                if not is_unknown(token := written[place]):
                    number = rare_forms.setdefault(str(token), len(rare_forms))
                    forms[place] = len(vocabulary) + number
            return packed, packed._replace(tokens=forms)

        has_heldout = heldout is not train
        train_terminals, train_forms = packed_train = pack(train)
        heldout_terminals, heldout_forms = pack(heldout) if has_heldout else packed_train
        forms = Forms((*vocabulary.tokens, *rare_forms), train_forms, heldout_forms)
        words = _words_behind_tags(train + heldout if has_heldout else train)
        return cls(vocabulary, train_terminals, heldout_terminals, forms, tags, words, has_heldout)

    def shuffled(self, generator: np.random.Generator) -> "Data":
        """In a random order, so that the first sentences are a sample."""
        train_order = generator.permutation(self.train.size)
        heldout_order = generator.permutation(self.heldout.size)
        forms = self.forms._replace(
            train=self.forms.train.take(train_order), heldout=self.forms.heldout.take(heldout_order)
        )
        train, heldout = self.train.take(train_order), self.heldout.take(heldout_order)
        signatures = self.signatures and self.signatures._replace(
            train=self.signatures.train.take(train_order)
        )
        return replace(self, train=train, heldout=heldout, forms=forms, signatures=signatures)

    @cached_property
    def form_counts(self) -> Array:
        """[form]: in the training sentences."""
        return np.bincount(self.forms.train.tokens, minlength=len(self.forms.spellings))

    @cached_property
    def novelty(self) -> Array:
        """[terminal]: its shares of the mass that smoothing frees."""
        return novelty(self.train.tokens, self.vocabulary)

    @property
    def is_small(self) -> bool:
        """Whether an epoch is so quick that more restarts are worth their time."""
        lengths = self.train.lengths
        return bool(lengths @ (lengths + 1) / 2 < _FEW_SPANS)

    def digest(self, options: str) -> str:
        """A name for this data with these options, by which a checkpoint knows its run."""
        digest = hashlib.sha256(repr((self.forms.spellings, self.tags, options)).encode())
        for array in (*self.forms.train, *self.forms.heldout):
            digest.update(repr(array.shape).encode() + array.tobytes())
        for words in self.words_behind_tags:
            digest.update(repr(words).encode())
        if self.signatures:
            digest.update(repr(self.signatures.features).encode())
            digest.update(self.signatures.train.tokens.tobytes())
        return digest.hexdigest()[:16]


def collect(
    sentences: Iterable[Sentence], name: str, max_length: int, brackets: bool
) -> list[Bracketed]:
    """Check the sentences, and read off their brackets if those are wanted.

    ``name`` is what messages call one of them, such as ``"held-out sentence"``.
    """
    collected, empty, n_trees = [], [], 0
    for sentence, where in each_sentence(sentences, name):
        tokens = as_annotated_tokens(sentence, where)
        check_length(len(tokens), max_length, where)
        check_unpadded(tokens, where)
        try:
            "".join(tokens).encode()
        except UnicodeError:
            raise InputError(
                f"{where} holds undecoded bytes, {shorten(' '.join(tokens))}; decode them"
            ) from None
        bracketed = brackets and isinstance(sentence, Tree)
        n_trees += bracketed
        if tokens:
            collected.append((tokens, sorted(spans(sentence)) if bracketed else []))
        else:
            empty.append(where)
    if not collected:
        raise InputError(
            f"there is no {name} with a token; give at least one (is a generator used up?)"
        )
    if brackets and not n_trees and name == "sentence":
        raise InputError(
            "brackets=True needs trees; give nltk.Tree objects, or read_corpus(path, trees=True)"
        )
    if empty:
        warn(f"{len(empty)} empty {name}(s) passed over, from {empty[0]} on")
    if not name.startswith("held-out"):  # No word is learnt from those.
        warn_of_traces(tokens for tokens, _ in collected)
    return collected


def set_aside(sentences: list[Bracketed], seed: int) -> tuple[list[Bracketed], list[Bracketed]]:
    """Split off a random ninth as held-out data. Under nine sentences, both parts are one list."""
    order = np.random.default_rng(seed).permutation(len(sentences))
    picked = set(order[: len(sentences) // 9].tolist())
    train = [sentence for index, sentence in enumerate(sentences) if index not in picked]
    heldout = [sentences[index] for index in sorted(picked)]
    return train, heldout or train
