"""Drafts from a grammar with none of the user's labels: its surest phrases, in a few categories.

A grammar's own symbols are hundreds, too many to name, so their uses are clustered.
"""

from collections import Counter
from typing import Any

import numpy as np
from nltk import Tree
from sklearn.cluster import MiniBatchKMeans
from sklearn.preprocessing import normalize

from nltk_bgi._types import Array
from nltk_bgi.corpus.constituents import tree_from_spans
from nltk_bgi.fitting.session import Session
from nltk_bgi.grammar.compiled import Compiled
from nltk_bgi.grammar.parsing.trees import PrintableTree
from nltk_bgi.grammar.table import CLASS
from nltk_bgi.kernels.chart.best_tree import in_best_trees
from nltk_bgi.labelling.teaching.base_view import view_of
from nltk_bgi.labelling.teaching.vectors import symbol_vectors, token_vectors

_SURE = 0.9
_WORD_KINDS, _PHRASE_KINDS = 20, 6
_ROOT, _MARK = ("root", 0), ("mark", 0)


def _kinds(rows: Array, most: int, seed: int) -> list[int]:
    if (count := min(most, len(np.unique(rows.round(2), axis=0)))) < 2:
        return [0] * len(rows)
    return MiniBatchKMeans(count, n_init=3, random_state=seed).fit_predict(rows).tolist()


def first_drafts(session: Session, grammar: Compiled, leaves: list[list[Any]]) -> list[Tree]:
    """Of the first training sentences, one for each list of leaves. The rest help to cluster."""
    forms, spellings = session.data.forms.train, session.data.forms.spellings
    view, seed = view_of(session, grammar, forms, spellings), session.seed_for("kinds")
    vectors = token_vectors(view, spellings, np.array(grammar.table.kinds) == CLASS)
    words = normalize(vectors.word + vectors.in_context + vectors.ending)[view.places]
    kinds = dict(zip(view.places.tolist(), _kinds(words, _WORD_KINDS, seed), strict=True))
    spans, (first, last) = view.spans, view.ends
    is_inner = (spans.width > 1) & (spans.width < spans.lengths[spans.sentence])
    sure = np.flatnonzero(in_best_trees(spans, spans.weight) & (spans.weight > _SURE) & is_inner)
    symbols = view.symbols[sure] @ symbol_vectors(view, words)
    edge = (last if grammar.record.training.get("lean") == "left" else first)[sure]
    phrases = _kinds(np.hstack([symbols, words[edge]]), _PHRASE_KINDS, seed)
    tags = [("word", kinds[at]) if at in kinds else _MARK for at in range(forms.ptr[len(leaves)])]
    shown = sure[spans.sentence[sure] < len(leaves)]
    counts = Counter([_ROOT, *(("phrase", kind) for kind in phrases[: len(shown)]), *tags])
    names = {kind: f"?{number}" for number, kind in enumerate(counts, 1)}
    nodes = [[((0, len(own)), PrintableTree(names[_ROOT], []))] for own in leaves]
    for span, kind, number in zip(shown, phrases, spans.sentence[shown], strict=False):
        start, end = view.places[[first[span], last[span]]] - forms.ptr[number]
        nodes[number].append(((start, end + 1), node := PrintableTree(names["phrase", kind], [])))
        node.confidence = float(spans.weight[span])
    labels = (names[tag] for tag in tags)
    tagged = [[PrintableTree(next(labels), [leaf]) for leaf in own] for own in leaves]
    for own in tagged:  # A word that came with its tag keeps it.
        own[:] = [node[0] if isinstance(node[0], Tree) else node for node in own]
    return [*map(tree_from_spans, nodes, tagged)]
