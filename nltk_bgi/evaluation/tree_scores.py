"""``evaluate``: a grammar's trees and tags against a treebank's."""

from collections.abc import Callable, Iterable, Sequence
from itertools import compress
from typing import Any

from nltk import PCFG, Tree
from nltk.parse import DependencyGraph

from nltk_bgi._errors import InputError, warn
from nltk_bgi.corpus.annotation import with_annotation_of
from nltk_bgi.corpus.constituents import constituents
from nltk_bgi.corpus.dependencies import (
    Dependencies,
    dependencies_of,
    each_dependency_tree,
    phrase_tree,
)
from nltk_bgi.corpus.sentences import each_sentence, each_tree
from nltk_bgi.corpus.treebank import leaves
from nltk_bgi.evaluation.debinarising import debinarised
from nltk_bgi.grammar.pcfg import InducedPCFG, as_induced, compiled_of
from nltk_bgi.grammar.rules.table import PLAIN
from nltk_bgi.grammar.rules.trust import digest_of
from nltk_bgi.metrics.attachment import score_dependencies
from nltk_bgi.metrics.brackets import score_trees


def _was_induced(grammar: InducedPCFG) -> bool:
    """A ``.pcfg`` file keeps no record of training, but it does keep our kinds of symbol."""
    compiled = compiled_of(grammar)
    return bool(compiled.record.training) or set(compiled.table.kinds) != {PLAIN}


def predicted_trees(
    grammar: InducedPCFG, gold: Sequence[Tree], decode: str | None = None
) -> list[Tree | None]:
    """The grammar's tree for each gold sentence, by default from the decoder that suits it."""
    is_induced, is_taught = _was_induced(grammar), bool(compiled_of(grammar).record.labels)
    if decode is None and not is_taught:
        decode = "consensus" if is_induced else "viterbi"
    parses = [
        next(trees, None)
        for trees in grammar.parser(decode, helpers=False).parse_sents(map(leaves, gold))
    ]
    if is_induced:
        return parses
    gold_labels = {node.label() for tree in gold for _, _, node in constituents(tree)}
    return [tree and debinarised(tree, gold_labels) for tree in parses]


def _gold_dependencies(grammar: InducedPCFG, graphs: list[Any]) -> list[Dependencies]:
    """Those that have heads, over the grammar's tokens."""
    token = compiled_of(grammar).record.preprocessing.token
    gold, headless = [], []
    for tree, where in each_dependency_tree(graphs, "gold tree"):
        if not tree.has_heads:
            headless.append(where)
            continue
        words = zip(tree.tokens, tree.tags, strict=True)
        tokens = [with_annotation_of(word, token(word, tag)) for word, tag in words]
        gold.append(tree._replace(tokens=tokens))
    if not gold:
        raise InputError("no gold sentence has heads to score against; give a treebank with heads")
    if headless:
        warn(f"{len(headless)} sentence(s) have no heads and are not scored, from {headless[0]} on")
    return gold


def _with_unseen_apart(
    grammar: InducedPCFG,
    score: Callable[[list[Any], list[Any]], dict[str, Any]],
    sentences: list[list[str]],
    gold: list[Any],
    predicted: list[Any],
) -> dict[str, Any]:
    """The scores. If some of the trees taught the grammar, it warns, and scores the others too."""
    scores, trust = score(gold, predicted), compiled_of(grammar).record.trust
    digests = set(trust.gold_digests if trust else ())
    is_unseen = [digest_of(tokens) not in digests for tokens in sentences]
    if all(is_unseen):
        return scores
    unseen = None
    remedy = "evaluate on other trees, or see the estimate from its training"
    if any(is_unseen):
        unseen = score([*compress(gold, is_unseen)], [*compress(predicted, is_unseen)])
        key, name = ("las", "LAS") if "las" in unseen else ("labelled_f1", "labelled F1")
        if unseen[key] is not None:
            remedy = f"on the other {sum(is_unseen):,}, {name} is {unseen[key]:.1f}"
    n_seen = is_unseen.count(False)
    warn(
        f"{n_seen:,} of these {len(gold):,} trees taught the model, so its scores are too high; "
        f"{remedy}"
    )
    return scores | {"seen_in_training": n_seen, "unseen": unseen}


def _attachments_and_brackets(
    gold: list[Dependencies], predicted: list[Dependencies]
) -> dict[str, Any]:
    """The figures for brackets are of the phrases that the heads imply, where all are known."""
    whole = [index for index, tree in enumerate(gold) if None not in tree.heads]
    bracket_scores = score_trees(
        [phrase_tree(gold[index]) for index in whole],
        [phrase_tree(predicted[index]) for index in whole],
    )
    return bracket_scores | score_dependencies(gold, predicted)


def _evaluate_dependencies(grammar: InducedPCFG, graphs: list[Any]) -> dict[str, Any]:
    parser, gold = grammar.dependency_parser(), _gold_dependencies(grammar, graphs)
    sentences = [tree.tokens for tree in gold]
    compiled_of(grammar).many(sentences)  # Warns if many tokens are unknown.
    predicted = [dependencies_of(graph) for (graph,) in parser.parse_sents(sentences)]
    return _with_unseen_apart(grammar, _attachments_and_brackets, sentences, gold, predicted)


def evaluate(
    grammar: PCFG, gold_trees: Iterable[Tree] | Iterable[DependencyGraph], decode: str | None = None
) -> dict[str, Any]:
    """Parse the gold trees' sentences, and score the result against them, in percent.

    ``f1`` and ``labelled_f1`` are means over sentences, without punctuation, one-word phrases or
    whole sentences; ``evalb_f1`` is pooled as EVALB does it. A figure that the trees cannot give is
    ``None``. ``docs/commands.md`` lists the other keys and conventions. If some of the trees
    taught the grammar, it warns, and ``unseen`` has the figures for the others.

    :param grammar: Any ``nltk.PCFG``.
    :param gold_trees: The right trees, as ``nltk.Tree`` objects. For a grammar that dependency
        trees taught, ``DependencyGraph`` objects add ``uas``, ``las`` and ``relations``.
    :param decode: ``"viterbi"`` or ``"consensus"``. By default, a grammar induced from text is
        scored on its consensus trees, a taught one on its usual trees, and any other, such as one
        from ``nltk.induce_pcfg``, on its Viterbi trees with NLTK's binarisation undone.

    >>> grammar = PCFG.fromstring('''
    ...     S -> NP V [1.0]
    ...     NP -> D N [1.0]
    ...     D -> 'the' [1.0]
    ...     N -> 'dog' [1.0]
    ...     V -> 'barks' [1.0]''')
    >>> scores = evaluate(grammar, [Tree.fromstring("(S (NP (D the) (N dog)) (VBZ barks))")])
    >>> scores["f1"], scores["labelled_f1"], round(scores["tag_accuracy"])
    (100.0, 100.0, 67)
    """
    grammar, gold = as_induced(grammar), []
    compiled = compiled_of(grammar)
    given = [tree for tree, _ in each_sentence(gold_trees, "gold tree")]
    if any(isinstance(tree, DependencyGraph) for tree in given):
        if decode is not None:
            raise InputError("decode chooses among brackets, and means nothing to heads; drop it")
        return _evaluate_dependencies(grammar, given)
    for tree, where in each_tree(given, "gold tree"):
        if cleaned := compiled.record.preprocessing.tree(tree):
            gold.append(cleaned)
        else:
            warn(f"{where} has no word, and is passed over")
    compiled.many(gold)  # Refuses none at all, and warns if many tokens are unknown.
    predicted = predicted_trees(grammar, gold, decode)
    return _with_unseen_apart(grammar, score_trees, [*map(leaves, gold)], gold, predicted)
