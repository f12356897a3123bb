"""Drafts from a grammar with none of the user's labels: its surest phrases, in a few categories.

A grammar's own symbols are hundreds, too many to name, so their uses are clustered by k-means.
"""

from itertools import chain
from typing import Any

import numpy as np
from nltk import Tree
from sklearn.cluster import MiniBatchKMeans
from sklearn.preprocessing import normalize

from nltk_bgi._types import Array
from nltk_bgi.corpus.annotation import tag_of
from nltk_bgi.corpus.constituents import tree_from_spans
from nltk_bgi.fitting.session import Session
from nltk_bgi.grammar.engines.compiled import Compiled
from nltk_bgi.grammar.tree_building.printable import PrintableTree
from nltk_bgi.kernels.chart.best_tree import in_best_trees
from nltk_bgi.labelling.span_posteriors import SpanPosteriors, span_posteriors
from nltk_bgi.labelling.vectors import symbol_vectors, token_vectors

_SURE = 0.9  # A wrong bracket costs more to mend than a missing one.
_WORD_CLUSTERS, _PHRASE_CLUSTERS = 20, 6  # About as many tags and labels as a linguist starts with.

Cluster = tuple[str, int]

_ROOT, _PUNCTUATION = ("root", 0), ("punctuation", 0)


def _clusters(kind: str, rows: Array, most: int, seed: int) -> list[Cluster]:
    n_clusters = min(most, len(np.unique(rows.round(2), axis=0)))
    if n_clusters < 2:
        return [(kind, 0)] * len(rows)
    numbers = MiniBatchKMeans(n_clusters, n_init=3, random_state=seed).fit_predict(rows)
    return [(kind, number) for number in numbers.tolist()]


def _sure_phrases(text: SpanPosteriors) -> Array:
    spans = text.spans
    is_inner = (spans.width > 1) & (spans.width < spans.lengths[spans.sentence])
    return np.flatnonzero(in_best_trees(spans, spans.weight) & (spans.weight > _SURE) & is_inner)


def first_drafts(session: Session, grammar: Compiled, leaves: list[list[Any]]) -> list[Tree]:
    """Of the first training sentences, one for each list of leaves. The rest help to cluster.

    A leaf that carries a tag has that in place of a placeholder.
    """
    text = span_posteriors(session, grammar, session.data.forms.train)
    seed, vectors, token_ptr = session.seed_for("kinds"), token_vectors(text), text.forms.ptr
    words = normalize(vectors.word + vectors.in_context + vectors.ending)[text.word_tokens]
    word_clusters = _clusters("word", words, _WORD_CLUSTERS, seed)
    cluster_of_token = dict(zip(text.word_tokens.tolist(), word_clusters, strict=True))
    tags = [cluster_of_token.get(token, _PUNCTUATION) for token in range(token_ptr[len(leaves)])]

    sure, (first, last) = _sure_phrases(text), text.edge_words
    likely_heads = (last if grammar.record.training.get("lean") == "left" else first)[sure]
    rows = np.hstack([text.symbols[sure] @ symbol_vectors(text, words), words[likely_heads]])
    sentence_of = text.spans.sentence
    phrases = [
        (span, cluster)
        for span, cluster in zip(
            sure, _clusters("phrase", rows, _PHRASE_CLUSTERS, seed), strict=True
        )
        if sentence_of[span] < len(leaves)
    ]

    all_leaves = chain.from_iterable(leaves)
    unnamed_tags = [tag for tag, leaf in zip(tags, all_leaves, strict=True) if not tag_of(leaf)]
    in_use = dict.fromkeys([_ROOT, *(cluster for _, cluster in phrases), *unnamed_tags])
    placeholders = {cluster: f"?{number}" for number, cluster in enumerate(in_use, 1)}
    nodes = [[((0, len(sentence)), PrintableTree(placeholders[_ROOT], []))] for sentence in leaves]
    for span, cluster in phrases:
        sentence, node = sentence_of[span], PrintableTree(placeholders[cluster], [])
        start, last_token = text.word_tokens[[first[span], last[span]]] - token_ptr[sentence]
        node.confidence = float(text.spans.weight[span])
        nodes[sentence].append(((start, last_token + 1), node))
    preterminals = [
        [
            leaf
            if isinstance(leaf, Tree)
            else PrintableTree(tag_of(leaf) or placeholders[tags[token]], [leaf])
            for token, leaf in enumerate(sentence, token_ptr[number])
        ]
        for number, sentence in enumerate(leaves)
    ]
    return [*map(tree_from_spans, nodes, preterminals)]
