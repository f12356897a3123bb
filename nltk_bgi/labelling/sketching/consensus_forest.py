"""A grammar's consensus trees for many sentences, as the labelling kernel takes them."""

import numpy as np

from nltk_bgi.corpus.constituents import Span
from nltk_bgi.fitting.session import Session
from nltk_bgi.grammar.engines.compiled import Compiled
from nltk_bgi.grammar.tree_building.minimum_risk import consensus_phrases
from nltk_bgi.kernels.fixed_trees import Forest
from nltk_bgi.kernels.sentences import Sentences


def _phrases(grammar: Compiled, tokens: list[str]) -> list[Span] | None:
    """The binary tree over the tokens, narrowest span first."""
    if (posteriors := grammar.span_posteriors(tokens)) is None:
        return None
    return consensus_phrases(posteriors, np.ones(len(tokens), bool))


def consensus_trees(session: Session, grammar: Compiled, forms: Sentences) -> Sentences:
    """Those of the sentences that have a parse, with its phrases as their brackets."""
    spellings, sentences = session.data.forms.spellings, forms.lists()

    def parse(sentence: list[int]) -> list[Span] | None:
        return _phrases(grammar, [spellings[form] for form in sentence])

    grammar.span_posteriors([spellings[sentences[0][0]]])  # Built before the threads want it.
    trees = session.workers.map(parse, sentences)
    pairs = zip(session.bar("parsing", "sentences", sentences), trees, strict=True)
    parsed = [(sentence, tree) for sentence, tree in pairs if tree is not None]
    return Sentences.pack([sentence for sentence, _ in parsed], [tree for _, tree in parsed])


def forest_of(trees: Sentences) -> Forest:
    """Each sentence's brackets must be a binary tree, narrowest first."""
    children: list[tuple[int, int]] = []
    is_root: list[bool] = []
    first_tokens, bounds = trees.ptr.tolist(), trees.bracket_ptr
    for number, length in enumerate(trees.lengths.tolist()):
        # By its start: the widest node so far, and its end. At first, those are the tokens.
        widest = [(~(first_tokens[number] + start), start + 1) for start in range(length)]
        for start, end in trees.brackets[bounds[number] : bounds[number + 1]].tolist():
            left, split = widest[start]
            right, _ = widest[split]
            widest[start] = len(children), end
            children.append((left, right))
            is_root.append(end - start == length)
    return Forest(np.array(children, np.int64).reshape(-1, 2), np.array(is_root, bool))
