"""A grammar's consensus trees for many sentences, as the labelling kernel takes them."""

import numpy as np

from nltk_bgi.fitting.session import Session
from nltk_bgi.grammar.engines.compiled import Compiled
from nltk_bgi.grammar.tree_building.minimum_risk import consensus_phrases
from nltk_bgi.kernels.fixed_trees import Forest
from nltk_bgi.kernels.sentences import Sentences


def _phrases(grammar: Compiled, tokens: list[str]) -> list[tuple[int, int]] | None:
    """The binary tree over the tokens, narrowest span first."""
    if (posteriors := grammar.span_posteriors(tokens)) is None:
        return None
    return consensus_phrases(posteriors, np.ones(len(tokens), bool))


def consensus_trees(session: Session, grammar: Compiled, forms: Sentences) -> Sentences:
    """Those of the sentences that have a parse, with its phrases as their brackets."""
    spellings, listed = session.data.forms.spellings, forms.lists()
    grammar.span_posteriors([spellings[listed[0][0]]])  # Built before the threads want it.
    found = session.workers.map(lambda own: _phrases(grammar, [spellings[f] for f in own]), listed)
    pairs = zip(session.bar("parsing", "sentences", listed), found, strict=True)
    parsed = [(own, tree) for own, tree in pairs if tree is not None]
    return Sentences.pack([own for own, _ in parsed], [tree for _, tree in parsed])


def forest_of(trees: Sentences) -> Forest:
    children, is_root, bounds = list[tuple[int, int]](), list[bool](), trees.bracket_ptr
    for number, (first, length) in enumerate(
        zip(trees.ptr[:-1].tolist(), trees.lengths.tolist(), strict=True)
    ):
        widest = [(~(first + place), place + 1) for place in range(length)]  # By its start.
        for start, end in trees.brackets[bounds[number] : bounds[number + 1]].tolist():
            left, split = widest[start]
            widest[start] = len(children), end
            children.append((left, widest[split][0]))
            is_root.append(end - start == length)
    return Forest(np.array(children, np.int64).reshape(-1, 2), np.array(is_root, bool))
