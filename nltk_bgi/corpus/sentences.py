"""Checking what callers give as sentences: token lists, tagged words or trees."""

import re
from collections.abc import Iterable, Iterator, Mapping, Set
from itertools import islice
from os import PathLike
from typing import Any

from nltk import Text, Tree
from nltk.collections import AbstractLazySequence
from nltk.parse import DependencyGraph

from nltk_bgi._errors import InputError, shorten, warn
from nltk_bgi.corpus.annotation import Token
from nltk_bgi.corpus.tags import Tag
from nltk_bgi.corpus.treebank import EMPTY_TAG, leaves
from nltk_bgi.corpus.vocabulary import END

# Parsing takes time cubic in the length, and a longer "sentence" is mostly text that was not split.
MAX_LENGTH = 500

_FEWEST_PAIRS, _SAMPLE_PAIRS = 5, 20  # Fewer may be sentences that end in a name or a stop.

Sentence = Iterable[str] | Tree

# The Penn treebanks' empty elements, and their tag. A bare * or 0 may be one too, but is also
# ordinary text, as is a *word* between asterisks.
_TRACE = re.compile(r"(?i:\*(?:[a-z?]+\*)?-[0-9]+|-NONE-)|\*(?:T|U|\?|PRO|ICH|RNR)\*")


def check_length(length: int, max_length: int | None, where: str) -> None:
    """Refuse a sentence that is too long. Here and below, ``where`` names it in the message."""
    if max_length is not None and length > max_length:
        raise InputError(
            f"{where}: {length} tokens, over the limit of {max_length}; split the text into "
            "sentences (--format prose), raise max_length (--max-length), or leave such "
            "sentences out as the corpus is read (--skip-long)"
        )


def check_unpadded(tokens: list[str], where: str) -> None:
    if END in tokens:
        raise InputError(
            f"{where} holds {END}; give sentences without padding, as the end is implied"
        )


def is_trace(token: str) -> bool:
    return token.startswith(("*", "-")) and bool(_TRACE.fullmatch(token))


def warn_of_traces(sentences: Iterable[list[str]]) -> None:
    """One warning if a treebank's traces are among the tokens, as in ``treebank.sents()``."""
    traces = [token for tokens in sentences for token in tokens if is_trace(token)]
    if traces:
        warn(
            f"{len(traces)} token(s) such as {shorten(traces[0])} look like a treebank's traces, "
            "and are taken for words; to drop them, give parsed_sents() in place of sents(), read "
            'the trees with read_corpus, as in read_corpus("nltk:treebank"), or leave out the '
            "words tagged -NONE-"
        )


def as_items(sentence: Any, where: str = "the sentence") -> list[Any]:
    """The tokens or ``(word, tag)`` pairs of one sentence."""
    if isinstance(sentence, str | bytes):
        raise InputError(
            f"{where} is the string {shorten(str(sentence))}, not a list of tokens; split it first"
        )
    if not isinstance(sentence, Iterable | Text) or isinstance(sentence, Mapping | Set):
        raise InputError(f"{where} is a {type(sentence).__name__}; give a list of tokens or a Tree")
    return leaves(sentence) if isinstance(sentence, Tree) else list(sentence)


def is_tagged(item: Any) -> bool:
    """Whether an item of a sentence is a ``(word, tag)`` pair."""
    is_pair = isinstance(item, tuple | list) and len(item) == 2
    return is_pair and all(isinstance(part, str) for part in item)


def as_tokens(sentence: Any, where: str = "the sentence") -> list[str]:
    """The tokens of a list or a tree, as plain strings. Anything else in it is refused."""
    items = as_items(sentence, where)
    for item in items:
        if not isinstance(item, str):
            remedy = (
                "pass either the words or the tags" if is_tagged(item) else "tokens are strings"
            )
            raise InputError(
                f"{where} holds {shorten(str(item))}, a {type(item).__name__}; {remedy}"
            )
    return [str(item) for item in items]  # `numpy.str_` prints differently.


def as_training_tokens(sentence: Any, where: str = "the sentence") -> list[str]:
    """As ``as_tokens``, but a ``Tag`` keeps its word, and a ``Token`` its annotation."""
    items = as_items(sentence, where)
    pairs = zip(items, as_tokens(items, where), strict=True)
    return [item if isinstance(item, Tag | Token) else token for item, token in pairs]


def _is_untagged_pair(item: Any) -> bool:
    """As NLTK's taggers give a word that they do not know."""
    return isinstance(item, tuple) and item[1:] == (None,) and isinstance(item[0], str)


def as_annotated_tokens(sentence: Any, where: str = "the sentence") -> list[str]:
    """As ``as_training_tokens``, and a ``(word, tag)`` pair is a word with that tag, or a trace."""
    items = as_items(sentence, where)
    if not all(is_tagged(item) or _is_untagged_pair(item) for item in items):
        return as_training_tokens(items, where)
    other_layers = (word.layers[1:] if isinstance(word, Token) else () for word, _ in items)
    pairs = zip(items, other_layers, strict=True)
    return [
        Token(word, tag and str(tag), *layers) for (word, tag), layers in pairs if tag != EMPTY_TAG
    ]


def _are_tagged_words(sentences: Any) -> bool:
    """Each pair would pass for a sentence of two words, but its second is written as a tag."""
    if not isinstance(sentences, list | AbstractLazySequence):
        return False
    sample = list(islice(sentences, _SAMPLE_PAIRS))
    if len(sample) < _FEWEST_PAIRS or not all(
        type(one) is tuple and is_tagged(one) for one in sample
    ):
        return False
    are_tags = [tag.isupper() for _, tag in sample if any(map(str.isalpha, tag))]
    return bool(are_tags) and all(are_tags) and any(word.islower() for word, _ in sample)


def each_sentence(sentences: Any, name: str = "sentence") -> Iterator[tuple[Any, str]]:
    """Each sentence, with how to name it in a message."""
    if isinstance(sentences, str | bytes | PathLike):
        raise InputError(
            "the sentences are one string or path; give a list of token lists, or read_corpus(path)"
        )
    if isinstance(sentences, Tree):
        raise InputError("the sentences are one Tree; give a list of trees, such as [tree]")
    if isinstance(sentences, DependencyGraph):
        raise InputError("the sentences are one DependencyGraph; give a list, such as [graph]")
    if not isinstance(sentences, Iterable):
        raise InputError(f"the sentences are a {type(sentences).__name__}; give token lists")
    if _are_tagged_words(sentences):
        raise InputError(
            "the sentences are (word, tag) pairs; give tagged_sents() in place of tagged_words(), "
            "or [pairs] for one sentence, or lists if each is a sentence of two words"
        )
    for number, sentence in enumerate(sentences, 1):
        if isinstance(sentence, str):
            raise InputError(
                f"{name} {number} is the string {shorten(sentence)}; give a list of token lists, "
                "such as [line.split() for line in lines], or [tokens] for one sentence"
            )
        yield sentence, f"{name} {number}"


def each_tree(trees: Any, name: str = "tree") -> Iterator[tuple[Tree, str]]:
    """As ``each_sentence``, for sentences that must be trees over tokens."""
    for tree, where in each_sentence(trees, name):
        if not isinstance(tree, Tree):
            raise InputError(
                f"{where} is a {type(tree).__name__}; give nltk.Tree objects, or "
                "read_corpus(path, trees=True)"
            )
        as_tokens(tree, where)
        yield tree, where
