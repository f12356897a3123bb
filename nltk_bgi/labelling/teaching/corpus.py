"""The user's trees and text, checked and numbered for teaching."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any, Self

from nltk import Tree
from nltk.parse import DependencyGraph

from nltk_bgi._errors import InputError, warn
from nltk_bgi._text import composed
from nltk_bgi.corpus.annotation import with_annotation_of
from nltk_bgi.corpus.dependencies import dependencies_of
from nltk_bgi.corpus.preprocessing import Preprocessing
from nltk_bgi.corpus.reader import preprocessing_of
from nltk_bgi.corpus.sentences import (
    Sentence,
    as_annotated_tokens,
    as_training_tokens,
    each_sentence,
)
from nltk_bgi.corpus.vocabulary import Vocabulary
from nltk_bgi.fitting.data import Bracketed, Data, Signatures, collect, set_aside
from nltk_bgi.fitting.heldout import warn_of_repeats
from nltk_bgi.grammar.engines.compiled import Compiled
from nltk_bgi.labelling.analyses import Analysis, analyses_of, cleaned, spelt_as_in
from nltk_bgi.labelling.head_marking import analyses_of_dependencies
from nltk_bgi.labelling.teaching.alignment import Alignment, aligned
from nltk_bgi.labelling.teaching.annotation_checks import (
    warn_of_labels,
    warn_of_lost_labels,
    warn_of_tokens,
)


def _collected(
    sentences: Any, name: str, max_length: int, lower: bool, annotations: bool
) -> list[Bracketed]:
    if sentences is None or (isinstance(sentences, list) and not sentences):
        return []
    if annotations:
        sentences = [as_annotated_tokens(*pair) for pair in each_sentence(sentences, name)]
    collected = collect(sentences, name, max_length, brackets=False)
    if lower:
        return [([token.lower() for token in tokens], []) for tokens, _ in collected]
    return collected


def _tokens(sentences: list[Bracketed]) -> list[list[str]]:
    return [tokens for tokens, _ in sentences]


def _not_in(sentences: list[Bracketed], others: list[Bracketed]) -> list[Bracketed]:
    known = {tuple(tokens) for tokens, _ in others}
    return [sentence for sentence in sentences if tuple(sentence[0]) not in known]


def _dependency_trees(
    graphs: Iterable[Any], lower: bool
) -> tuple[list[Analysis], list[int], list[list[str]]]:
    """Those that have any head, their places, and the sentences of the others."""
    trees, places, headless = [], [], []
    for number, graph in enumerate(graphs, 1):
        if not isinstance(graph, DependencyGraph):
            raise InputError(
                f"tree {number} is a {type(graph).__name__}, but the first is a DependencyGraph; "
                "give trees of one kind"
            )
        tree = dependencies_of(graph, f"tree {number}")
        tokens = as_training_tokens(tree.tokens, f"tree {number}")
        tokens = [with_annotation_of(token, composed(token)) for token in tokens]
        tokens = [token.lower() for token in tokens] if lower else tokens
        if any(head is not None for head in tree.heads):
            trees.append(tree._replace(tokens=tokens))
            places.append(number - 1)
        else:
            headless.append(tokens)
    if not trees:
        raise InputError("none of the trees has a head; fill in the HEAD column of at least one")
    if headless:
        warn(
            f"{len(headless):,} sentence(s) among the trees have no heads yet, and count as text; "
            f"the other {len(trees):,} teach"
        )
    return analyses_of_dependencies(trees), places, headless


def _with_spans(trees: list[Analysis], max_length: int) -> list[Bracketed]:
    collect([tree.tokens for tree in trees], "tree", max_length, brackets=False)  # Checks them.
    return [
        (
            tokens,
            sorted({(start, end) for start, end, _ in phrases if 1 < end - start < len(tokens)}),
        )
        for tokens, _, phrases, _, _ in trees
    ]


@dataclass(frozen=True)
class TeachingCorpus:
    gold: list[Analysis]
    gold_places: list[int]  # Among the given trees, some of which may have no heads yet.
    gold_sentences: list[Bracketed]
    text: list[Bracketed]
    heldout: list[Bracketed]
    preprocessing: Preprocessing
    base_tokens: tuple[str, ...]
    alignment: Alignment | None  # If the annotation is to be learnt from.

    @classmethod
    def checked(
        cls,
        trees: Iterable[Tree] | Iterable[DependencyGraph],
        text: Iterable[Sentence] | None,
        heldout: Iterable[Sentence] | None,
        base: Compiled | None,
        max_length: int,
        annotations: bool = False,
    ) -> Self:
        """Warns of likely slips in the trees."""
        base_tokens = base.vocabulary.tokens if base else ()
        of_trees = preprocessing_of(trees, base.record.preprocessing if base else None)
        preprocessing = preprocessing_of(text, of_trees)
        raw = _collected(text, "sentence", max_length, preprocessing.lower, annotations)
        unseen = _collected(
            heldout, "held-out sentence", max_length, preprocessing.lower, annotations
        )
        words = [*base_tokens, *(token for tokens, _ in raw + unseen for token in tokens)]
        given = [*trees] if isinstance(trees, Iterator) else trees
        if isinstance(given, DependencyGraph):
            raise InputError("the trees are one DependencyGraph; give a list, such as [graph]")
        if isinstance(given, Iterable) and isinstance(next(iter(given), None), DependencyGraph):
            gold, places, headless = _dependency_trees(given, preprocessing.lower)
            raw += _not_in(_collected(headless, "tree", max_length, False, annotations), raw)
            gold_sentences = _with_spans(gold, max_length)
        else:
            clean_trees = spelt_as_in(cleaned(given, preprocessing), words)
            gold_sentences = collect(clean_trees, "tree", max_length, brackets=True)
            gold, places = analyses_of(clean_trees), [*range(len(clean_trees))]
            warn_of_labels(gold)
            warn_of_lost_labels(gold, words)
        warn_of_tokens([tree.tokens for tree in gold], _tokens(raw))
        warn_of_repeats(_tokens(raw), _tokens(unseen))
        alignment = aligned(gold, _tokens(raw + unseen)) if annotations else None
        return cls(gold, places, gold_sentences, raw, unseen, preprocessing, base_tokens, alignment)

    def training_sentences(self) -> list[list[str]]:
        """Those of ``for_student``, with whatever annotation is to be learnt from."""
        raw = _tokens(_not_in(self.text, self.gold_sentences))
        if self.alignment:
            return self.alignment.sentences + raw
        return [[*map(str, tokens)] for tokens in _tokens(self.gold_sentences) + raw]

    def heldout_sentences(self) -> list[list[str]]:
        """Those with no gold tree, as ``training_sentences`` has its own."""
        sentences = _tokens(_not_in(self.heldout, self.gold_sentences))
        return sentences if self.alignment else [[*map(str, tokens)] for tokens in sentences]

    def for_student(self, min_count: int) -> Data:
        """The gold trees' sentences come first, and are neither repeated nor held out."""
        train = self.gold_sentences + _not_in(self.text, self.gold_sentences)
        heldout = _not_in(self.heldout, self.gold_sentences) or train
        vocabulary = Vocabulary.count(_tokens(train), min_count, self.base_tokens)
        data = Data.encode(vocabulary, train, heldout, self.preprocessing.tags)
        if self.alignment is None:
            return data
        signatures = Signatures.of(self.training_sentences(), self.alignment.has_trees_tags)
        if len(signatures.features) == 1:
            raise InputError(
                "no word of the text has a tag, a gloss or other annotation; read it with "
                "read_corpus(path, annotations=True), or drop annotations (--annotations)"
            )
        return replace(data, signatures=signatures)

    def for_base(self, min_count: int, seed: int) -> Data:
        """The text as plain training would have it, so that a kept base gives the same grammar."""
        missing = _not_in(self.gold_sentences, self.text + self.heldout if self.text else [])
        text = self.text + [(tokens, []) for tokens, _ in missing]
        train, heldout = (text, self.heldout) if self.heldout else set_aside(text, seed)
        vocabulary = Vocabulary.count(_tokens(train), min_count, ())
        return Data.encode(vocabulary, train, heldout, self.preprocessing.tags)
