"""A taught grammar's posteriors in the user's labels, averaged over its students.

Latent symbols are summed out, as in Petrov et al. (2006). Grammars from different random starts
err differently, so they parse better together (Petrov 2010).
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.corpus.annotation import tag_of
from nltk_bgi.corpus.constituents import Span
from nltk_bgi.corpus.punctuation import is_sign
from nltk_bgi.grammar.engines.compiled import Compiled
from nltk_bgi.grammar.parsing.taught.normalised_sentence import NormalisedSentence, normalised
from nltk_bgi.grammar.parsing.taught.student_chart import StudentChart
from nltk_bgi.grammar.rules.table import CLASS
from nltk_bgi.grammar.rules.trust import TAG, Trust
from nltk_bgi.grammar.rules.user_labels import Chain
from nltk_bgi.grammar.tree_building.minimum_risk import words_among
from nltk_bgi.kernels.sentences import span_ends
from nltk_bgi.lexicon.annotation_features import signature_of

# The factor for a punctuation tag on a word. It is above zero, for a word that has no other tag.
_MISPLACED_TAG_FACTOR = 1e-20


class LabelPosteriors(NamedTuple):
    phrases: Array  # [span, chain], in the order of `span_ends`.
    tags: Array  # [token, tag]
    sentence: NormalisedSentence  # Whose spans and tokens those are.
    is_word: Array  # [token]
    latent_tags: Array  # [token, student]: the likeliest of its classes, if that was asked for.


class _Label(NamedTuple):
    """What some of a student's symbols stand for."""

    is_tag: bool
    chain: Chain
    class_name: str  # A bare word's class has no chain, and goes by the stem of its symbols' names.


_BARE_PUNCTUATION = _Label(True, (), "W0")


def has_students(grammar: Compiled) -> bool:
    """Whether trees taught it. Its sketch has the user's labels too, but no students."""
    return bool(grammar.record.labels and grammar.record.labels.students)


def tags_of(grammar: Compiled) -> set[str]:
    return {label.chain[0] for label in _labels(grammar) if label and label.is_tag and label.chain}


def has_tags(grammar: Compiled) -> bool:
    """Whether the trees that taught it had tags over their words."""
    labels = grammar.record.labels
    return bool(labels and tags_of(grammar).difference(labels.marks))


def _labels(student: Compiled) -> Iterator[_Label | None]:
    """For each symbol; a helper has none."""
    chains = student.record.labels.chains if student.record.labels else {}
    for name, kind in zip(student.table.names, student.table.kinds, strict=True):
        class_name = "" if chains.get(name) else name.split("_")[0]
        yield _Label(kind == CLASS, tuple(chains[name]), class_name) if name in chains else None


class PosteriorEnsemble:
    """Each student counts equally. As parts of one grammar, the likelier would decide alone.

    ``chains`` and ``tags`` are what the columns of ``LabelPosteriors`` stand for, and ``roots``
    the columns that a whole sentence may have.
    """

    def __init__(self, grammars: Sequence[Compiled]) -> None:
        self._first_grammar = grammars[0]
        self.trust = grammars[0].record.trust or Trust()
        self.weighs_labels = grammars[0].record.trust is not None  # Release 0.3 had neither.
        self._students: list[StudentChart] = []
        evidence = [grammar.record.annotation for grammar in grammars]
        self.uses_annotation = any(evidence)
        self._evidence = evidence[0] if has_tags(grammars[0]) else None
        roots, punctuation_tags = list[_Label](), list[str]()
        for grammar in grammars:
            if user_labels := grammar.record.labels:
                for start in user_labels.students:
                    self._students.append(StudentChart(grammar, start))
                roots += [_Label(False, tuple(chain), "") for chain in user_labels.roots]
                punctuation_tags += user_labels.marks
        by_symbol = [[*_labels(student.grammar)] for student in self._students]
        in_use = {label for labels in by_symbol for label in labels if label}
        columns = sorted({_BARE_PUNCTUATION, *roots, *in_use})  # Phrases sort before tags.
        column_of: dict[_Label | None, int] = {label: at for at, label in enumerate(columns)}

        self.chains = [label.chain for label in columns if not label.is_tag]
        self.chains_with = defaultdict[str, list[int]](list)  # By label, the columns that have it.
        for column, chain in enumerate(self.chains):
            for name in chain:
                self.chains_with[name].append(column)
        self.roots = [*dict.fromkeys(column_of[root] for root in roots)]
        self.tags = [label.chain for label in columns if label.is_tag]
        self.tag_names = [(*label.chain, label.class_name)[0] for label in columns if label.is_tag]
        self.bare_classes = {
            label.class_name for label in columns if label.is_tag and not label.chain
        }
        punctuation_tags = [tag for tag in punctuation_tags if tag in self.tag_names]
        commonest, *_ = *punctuation_tags, _BARE_PUNCTUATION.class_name
        self._unknown_punctuation_tag = self.tag_names.index(commonest)
        self._is_word_tag = ~np.isin(self.tag_names, punctuation_tags)

        # For each student, [symbol, column]. A helper takes the last row, which is all zeros.
        one_hot = np.eye(len(columns) + 1, len(columns), dtype=np.float32)
        self._projections = [
            one_hot[[column_of.get(label, -1) for label in labels]] for labels in by_symbol
        ]

    def posteriors(
        self, tokens: list[str], with_latent_tags: bool = False, brackets: Sequence[Span] = ()
    ) -> LabelPosteriors:
        """Of the trees that cross none of the ``brackets``."""
        self._first_grammar.one(tokens)  # Refuses what is too long.
        sentence = normalised(self._first_grammar, tokens)
        starts, ends = span_ends(len(sentence.tokens))
        mean = np.zeros((len(starts), len(self.chains) + len(self.tags)), np.float32)
        latent_tags = np.zeros((len(sentence.tokens), len(self._students)), int)
        signatures = [*map(signature_of, sentence.tokens)] if self.uses_annotation else []
        spans = [(start, end) for start, end in map(sentence.span_of, brackets) if end - start > 1]
        for number, student in enumerate(self._students):
            if by_symbol := student.posteriors(sentence.tokens, signatures, spans):
                mean += by_symbol.summed(self._projections[number]) / len(self._students)
                if with_latent_tags:
                    of_tokens = by_symbol.entries[np.flatnonzero(ends - starts == 1)]
                    latent_tags[:, number] = of_tokens[:, student.classes].toarray().argmax(1)
        tags = mean[ends - starts == 1, len(self.chains) :]
        has_letters = [not is_sign(token) for token in sentence.tokens]
        tags[has_letters] *= self._is_word_tag + _MISPLACED_TAG_FACTOR
        is_word = words_among(sentence.tokens, self._first_grammar.record.preprocessing.tags)
        return LabelPosteriors(mean[:, : len(self.chains)], tags, sentence, is_word, latent_tags)

    def original_tags(self, sentence: NormalisedSentence, tags: Iterable[int]) -> list[int]:
        """From those of the normalised tokens. Unknown punctuation gets the commonest such tag."""
        tag_at = dict(zip(sentence.positions, tags, strict=False))
        unknown = self._unknown_punctuation_tag
        return [tag_at.get(position, unknown) for position in range(sentence.length)]

    def tag_confidences(self, posteriors: LabelPosteriors, tags: Sequence[int]) -> list[float]:
        """For each original token, from the normalised tokens' tags. Unknown punctuation has 0."""
        confidences = self.trust.confidence(TAG, posteriors.tags[np.arange(len(tags)), tags])
        at = dict(zip(posteriors.sentence.positions, confidences.tolist(), strict=False))
        return [at.get(position, 0.0) for position in range(posteriors.sentence.length)]

    def kept_tag(self, token: str) -> str | None:
        """The tag that a token came with, if it is of the trees' tag set."""
        if not (self._evidence and (tag := tag_of(token))):
            return None
        is_trees_tag = tag in self.tag_names and self._evidence.is_new_tag(tag)
        return tag if self._evidence.keeps_tags or is_trees_tag else None
