"""``suggest``: draft trees of the sentences that are most worth correcting.

This is pool-based active learning (Settles 2009). ``choice`` picks the sentences.
"""

from collections.abc import Iterable, Sequence
from typing import Any

from nltk import PCFG, Tree
from nltk.parse import DependencyGraph

from nltk_bgi._errors import InputError, warn, whole_number
from nltk_bgi.corpus.dependencies import dependencies_of, graph_of
from nltk_bgi.corpus.sentences import Sentence, as_annotated_tokens, as_tokens, each_sentence
from nltk_bgi.corpus.vocabulary import Vocabulary
from nltk_bgi.fitting.checkpoint import Checkpoint
from nltk_bgi.fitting.data import Data, collect
from nltk_bgi.fitting.session import Session
from nltk_bgi.grammar.engines.compiled import Compiled
from nltk_bgi.grammar.parsing.decoder import Decoder
from nltk_bgi.grammar.parsing.dependency_parser import has_arcs
from nltk_bgi.grammar.pcfg import as_induced, compiled_of
from nltk_bgi.grammar.rules.table import Table
from nltk_bgi.kernels.workers import Workers, one_blas_thread
from nltk_bgi.labelling.drafting.choice import most_useful
from nltk_bgi.labelling.drafting.first_drafts import first_drafts

DRAFTS = 20  # Few enough to correct at one sitting.

# Placeholders are fitted to the chosen sentences and a sample of the rest. The sample is small and
# its sentences short, since the user waits while they are parsed.
_SAMPLE_SENTENCES, _SHORT_SENTENCE = 700, 25


def _placeholder_drafts(
    grammar: Compiled, text: Sequence[list[str]], chosen: list[int], leaves: list[list[Any]]
) -> list[Tree]:
    short = [tokens for tokens in text if 0 < len(tokens) <= _SHORT_SENTENCE]
    stride = len(short) // _SAMPLE_SENTENCES + 1
    sample = [*(text[index] for index in chosen), *short[::stride]]
    unbracketed = [(tokens, list[tuple[int, int]]()) for tokens in sample]
    data = Data.encode(Vocabulary.count(sample, 1), unbracketed, unbracketed)
    with Workers(grammar.n_jobs) as workers, one_blas_thread():
        return first_drafts(Session(data, 0, workers, Checkpoint(), False), grammar, leaves)


def chosen_sentences(
    grammar: Compiled, text: Sequence[list[str]], count: int, annotated: Sequence[list[str]]
) -> list[int]:
    """Their places in the text. The ``annotated`` sentences have trees already."""
    if not isinstance(grammar.stored, Table):
        raise InputError("an n-gram has no phrases to draft; give an induced grammar")
    chosen = most_useful(grammar, text, count, annotated)
    if len(chosen) < count:
        warn(f"only {len(chosen)} distinct sentence(s) have no tree yet; add text for more")
    if chosen:
        grammar.many(text[index] for index in chosen)  # Warns if many tokens are unknown.
    return chosen


def drafts_of(
    grammar: Compiled,
    text: Sequence[list[str]],
    leaves: Sequence[list[Any]],
    count: int,
    annotated: Sequence[list[str]],
) -> list[Tree]:
    """``leaves`` is what stands in a tree for each sentence's tokens."""
    chosen = chosen_sentences(grammar, text, count, annotated)
    if not chosen:
        return []
    if not grammar.record.labels:
        return _placeholder_drafts(grammar, text, chosen, [leaves[index] for index in chosen])
    decoder = Decoder([grammar], decode=None, n_best=1, helpers=False)
    parses = decoder.in_batches(decoder.trees(text[index], leaves[index]) for index in chosen)
    return [tree for trees in parses for tree in trees]


def sentences_with_trees(trees: Iterable[Tree | DependencyGraph]) -> list[list[str]]:
    """The tokens of each, but not of a graph that has no heads yet."""
    sentences = []
    for tree, where in each_sentence(trees, "tree"):
        if not isinstance(tree, DependencyGraph):
            sentences.append(as_tokens(tree, where))
        elif (dependencies := dependencies_of(tree, where)).has_heads:
            sentences.append(as_tokens(dependencies.tokens, where))
    return sentences


def _lowered(sentences: list[list[str]]) -> list[list[str]]:
    return [[token.lower() for token in tokens] for tokens in sentences]


def suggest(
    grammar: PCFG,
    sentences: Iterable[Sentence | Iterable[tuple[str, str]]],
    n: int = DRAFTS,
    trees: Iterable[Tree | DependencyGraph] = (),
) -> list[Any]:
    """Draft trees of the sentences that are most worth correcting.

    A grammar taught by trees drafts in their labels, and one taught by dependency trees gives
    ``DependencyGraph`` objects. Any other gives only its surest phrases, under placeholders such
    as ``?3``, and a word that carries a tag keeps it.

    :param grammar: The grammar that chooses the sentences and drafts their trees; not an n-gram.
    :param sentences: The text to choose from, as lists of tokens or of ``(word, tag)`` pairs.
    :param n: The number of drafts.
    :param trees: The trees that you have already. Their sentences are not chosen again, unless
        they are graphs with no heads yet.

    >>> grammar = PCFG.fromstring("S -> NP 'naps' [1]\\nNP -> 'the' 'dog' [1]")
    >>> (draft,) = suggest(grammar, [["the", "dog", "naps"]], n=1)
    >>> print(draft[0])
    (?2 (?3 the) (?4 dog))
    """
    compiled, count = compiled_of(grammar), whole_number("n", n)
    token_lists = (as_annotated_tokens(*pair) for pair in each_sentence(sentences))
    written = [tokens for tokens, _ in collect(token_lists, "sentence", compiled.max_length, False)]
    annotated = sentences_with_trees(trees)
    text = written
    if compiled.record.preprocessing.lower:
        text, annotated = _lowered(text), _lowered(annotated)
    if not has_arcs(compiled):
        return drafts_of(compiled, text, written, count, annotated)
    chosen = chosen_sentences(compiled, text, count, annotated)
    parses = as_induced(grammar).dependency_parser().parse_sents(text[index] for index in chosen)
    return [
        graph_of(dependencies_of(graph)._replace(tokens=written[index]))
        for index, (graph,) in zip(chosen, parses, strict=True)
    ]
