"""``evaluate``: a grammar's trees and tags against a treebank's."""

from collections.abc import Callable, Iterable, Sequence
from itertools import compress
from typing import Any

from nltk import CFG, Tree
from nltk.parse import DependencyGraph, ParserI

from nltk_bgi._errors import InputError, warn
from nltk_bgi.corpus.annotation import with_annotation_of
from nltk_bgi.corpus.constituents import constituents
from nltk_bgi.corpus.dependencies import (
    Dependencies,
    dependencies_of,
    each_dependency_tree,
    phrase_tree,
)
from nltk_bgi.corpus.preprocessing import Preprocessing
from nltk_bgi.corpus.sentences import each_sentence, each_tree
from nltk_bgi.corpus.treebank import leaves
from nltk_bgi.evaluation.debinarising import debinarised
from nltk_bgi.evaluation.outside_parses import dependencies_from, trees_from
from nltk_bgi.grammar.parsing.dependency_parser import DependencyParser
from nltk_bgi.grammar.parsing.parser import Parser, without_helpers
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
    grammar: InducedPCFG,
    gold: Sequence[Tree],
    decode: str | None = None,
    parser: Parser | None = None,
) -> list[Tree | None]:
    """The grammar's tree for each gold sentence, by default from the decoder that suits it."""
    is_induced, is_taught = _was_induced(grammar), bool(compiled_of(grammar).record.labels)
    if decode is None and not is_taught:
        decode = "consensus" if is_induced else "viterbi"
    parses = [
        next(trees, None)
        for trees in (parser or grammar.parser(decode, helpers=False)).parse_sents(
            map(leaves, gold)
        )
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


def _cleaned(trees: list[Any], preprocessing: Preprocessing) -> list[Tree]:
    gold = []
    for tree, where in each_tree(trees, "gold tree"):
        if cleaned := preprocessing.tree(tree):
            gold.append(cleaned)
        else:
            warn(f"{where} has no word, and is passed over")
    return gold


def _scores_of_grammar(
    grammar: InducedPCFG, given: list[Any], decode: str | None, parser: Parser | None
) -> dict[str, Any]:
    gold = _cleaned(given, compiled_of(grammar).record.preprocessing)
    compiled_of(grammar).many(gold)  # Refuses none at all, and warns if many tokens are unknown.
    predicted = predicted_trees(grammar, gold, decode, parser)
    return _with_unseen_apart(grammar, score_trees, [*map(leaves, gold)], gold, predicted)


def evaluate(model: Any, gold_trees: Iterable[Any], decode: str | None = None) -> dict[str, Any]:
    """The measuring behind ``nltk_bgi.evaluate``, which explains the parameters."""
    given = [tree for tree, _ in each_sentence(gold_trees, "gold tree")]
    has_heads = any(isinstance(tree, DependencyGraph) for tree in given)
    if decode is not None and has_heads:
        raise InputError("decode chooses among brackets, and means nothing to heads; drop it")
    if decode is not None and not isinstance(model, CFG):
        raise InputError("decode chooses among a grammar's trees; give a grammar, or drop it")
    parser = without_helpers(model) if isinstance(model, Parser) else None
    model = model.grammar() if isinstance(model, Parser | DependencyParser) else model
    if hasattr(model, "parse") and not isinstance(model, ParserI):
        raise InputError(f"a {type(model).__name__} is no ParserI; give a list of its parses")
    if (
        isinstance(model, CFG)
        or not isinstance(model, ParserI | Iterable)
        or isinstance(model, str)
    ):
        grammar = as_induced(model)
        if has_heads:
            return _evaluate_dependencies(grammar, given)
        return _scores_of_grammar(grammar, given, decode, parser)
    if has_heads:
        gold_heads = [tree for tree, _ in each_dependency_tree(given, "gold tree")]
        return _attachments_and_brackets(gold_heads, dependencies_from(model, gold_heads))
    if not (gold := _cleaned(given, Preprocessing())):
        raise InputError("there is no gold tree; give at least one")
    return score_trees(gold, trees_from(model, gold))
