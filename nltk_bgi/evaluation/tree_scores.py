"""``evaluate``: a grammar's trees and tags against a treebank's.

The measures are PARSEVAL's (Black et al. 1991), both averaged over sentences, as is usual for
unsupervised parsing, and pooled as by EVALB (Sekine and Collins 1997).
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from statistics import fmean
from typing import Any

from nltk import PCFG, Tree
from nltk.parse import DependencyGraph

from nltk_bgi._errors import InputError, warn
from nltk_bgi.corpus.annotation import with_annotation_of
from nltk_bgi.corpus.constituents import Span, constituents
from nltk_bgi.corpus.dependencies import (
    Dependencies,
    dependencies_of,
    each_dependency_tree,
    phrase_tree,
)
from nltk_bgi.corpus.placeholders import is_placeholder
from nltk_bgi.corpus.sentences import each_sentence, each_tree
from nltk_bgi.evaluation.attachment_scores import score_dependencies
from nltk_bgi.evaluation.debinarising import debinarised
from nltk_bgi.evaluation.findings import ResultRow
from nltk_bgi.evaluation.tree_parts import (
    Parts,
    have_tags,
    parts_of,
    tokens_with_tags,
    word_flags,
)
from nltk_bgi.grammar.pcfg import InducedPCFG, as_induced, compiled_of
from nltk_bgi.grammar.rules.table import PLAIN

Brackets = Counter[tuple[Span, str]]  # How often a tree has each span with each label.
Pair = tuple[Brackets, Brackets]  # Of one sentence: the gold, and the predicted.

_SHORTEST = 3  # A shorter sentence has no phrase that counts.


def _percent(part: float, whole: float) -> float | None:
    return 100 * part / whole if whole else None


def _sentence_f1(gold: Brackets, predicted: Brackets) -> float:
    """From 0 to 1. Trees that both have no bracket agree."""
    n_brackets = gold.total() + predicted.total()
    return 2 * (gold & predicted).total() / n_brackets if n_brackets else 1.0


def _figures(pairs: list[Pair], prefix: str = "") -> ResultRow:
    n_gold = sum(gold.total() for gold, _ in pairs)
    n_predicted = sum(predicted.total() for _, predicted in pairs)
    n_correct = sum((gold & predicted).total() for gold, predicted in pairs)
    sentence_f1s = [_sentence_f1(gold, predicted) for gold, predicted in pairs]
    figures = {
        "f1": 100 * fmean(sentence_f1s) if pairs else None,
        "precision": _percent(n_correct, n_predicted),
        "recall": _percent(n_correct, n_gold),
        "pooled_f1": _percent(2 * n_correct, n_gold + n_predicted),
        "exact_match": _percent(sentence_f1s.count(1.0), len(pairs)),
    }
    return {prefix + name: value for name, value in figures.items()}


def _without_spans(brackets: Brackets, spans: set[Span]) -> Brackets:
    return Counter({(span, label): n for (span, label), n in brackets.items() if span not in spans})


def _without_placeholders(pairs: Iterable[Pair]) -> list[Pair]:
    """Without the spans that the gold has yet to name, or the sentences that have no others."""
    kept = []
    for gold, predicted in pairs:
        unnamed = {span for span, label in gold if is_placeholder(label)}
        named_gold = _without_spans(gold, unnamed)
        if named_gold or not unnamed:
            kept.append((named_gold, _without_spans(predicted, unnamed)))
    return kept


def _label_rows(pairs: list[Pair]) -> list[ResultRow]:
    """The gold's labels, the commonest first."""
    n_gold = Counter(label for gold, _ in pairs for _, label in gold)
    n_predicted = Counter(label for _, predicted in pairs for _, label in predicted)
    n_correct = Counter(label for gold, predicted in pairs for _, label in gold & predicted)
    return [
        {
            "label": label,
            "gold": n_gold[label],
            "predicted": n_predicted[label],
            "precision": _percent(n_correct[label], n_predicted[label]),
            "recall": _percent(n_correct[label], n_gold[label]),
            "f1": _percent(2 * n_correct[label], n_gold[label] + n_predicted[label]),
        }
        for label in sorted(n_gold, key=lambda label: (-n_gold[label], label))
    ]


def _tag_accuracy(sentences: list[tuple[Parts, Parts]]) -> float | None:
    is_correct = [
        gold_tag == predicted_tag
        for gold, predicted in sentences
        for gold_tag, predicted_tag in zip(gold.tags, predicted.tags, strict=True)
        if gold_tag is not None and not is_placeholder(gold_tag)
    ]
    return _percent(sum(is_correct), len(is_correct))


def _paired_parts(
    gold: Sequence[Tree], predicted: Sequence[Tree | None], gold_has_tags: bool
) -> list[tuple[Parts, Parts]]:
    if len(gold) != len(predicted):
        raise InputError(f"{len(predicted)} trees stand against {len(gold)} gold ones; pair them")
    parses_have_tags = gold_has_tags or have_tags([tree for tree in predicted if tree])
    sentences = zip(gold, predicted, word_flags(gold, gold_has_tags), strict=True)
    pairs = []
    for number, (gold_tree, parse, is_word) in enumerate(sentences, 1):
        if parse is None:
            predicted_parts = Parts({}, Counter(), [None] * sum(is_word))
        elif len(tokens_with_tags(parse)) == len(is_word):
            predicted_parts = parts_of(parse, is_word, parses_have_tags)
        else:
            raise InputError(f"tree {number} has other tokens than the gold; parse the gold's own")
        pairs.append((parts_of(gold_tree, is_word, gold_has_tags), predicted_parts))
    return pairs


def _labelled(parts: Parts) -> Brackets:
    return Counter(parts.phrases.items())


def _unlabelled(parts: Parts) -> Brackets:
    return Counter((span, "") for span in parts.phrases)


def score_trees(gold: Sequence[Tree], predicted: Sequence[Tree | None]) -> dict[str, Any]:
    """As ``evaluate``, for trees that are given and clean. ``None`` stands for no parse.

    >>> gold = Tree.fromstring("(S (NP (D the) (N dog)) (VP (V ran) (R off)))")
    >>> flat = Tree.fromstring("(S (NP (D the) (N dog)) (V ran) (N off))")
    >>> scores = score_trees([gold], [flat])
    >>> scores["labelled_precision"], scores["labelled_recall"], scores["tag_accuracy"]
    (100.0, 50.0, 75.0)
    """
    has_tags = have_tags(gold)
    sentences = _paired_parts(gold, predicted, has_tags)
    scored = [(truth, parse) for truth, parse in sentences if len(truth.tags) >= _SHORTEST]
    unlabelled = [(_unlabelled(truth), _unlabelled(parse)) for truth, parse in scored]
    labelled = _without_placeholders(
        (_labelled(truth), _labelled(parse)) for truth, parse in scored
    )
    as_evalb = _without_placeholders((truth.brackets, parse.brackets) for truth, parse in sentences)
    evalb_figures = _figures(as_evalb, "evalb_")
    evalb_figures["evalb_f1"] = evalb_figures.pop("evalb_pooled_f1")
    return {
        "sentences": len(sentences),
        "scored": len(scored),
        "unparsed": sum(tree is None for tree in predicted),
        **_figures(unlabelled),
        **_figures(labelled, "labelled_"),
        "tag_accuracy": _tag_accuracy(scored) if has_tags else None,
        **evalb_figures,
        "labels": _label_rows(labelled),
    }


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
        next(trees, None) for trees in grammar.parser(decode, helpers=False).parse_sents(gold)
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


def _evaluate_dependencies(grammar: InducedPCFG, graphs: list[Any]) -> dict[str, Any]:
    """The figures for brackets are of the phrases that the heads imply, where all are known."""
    parser, gold = grammar.dependency_parser(), _gold_dependencies(grammar, graphs)
    sentences = [tree.tokens for tree in gold]
    compiled_of(grammar).many(sentences)  # Warns if many tokens are unknown.
    predicted = [dependencies_of(graph) for (graph,) in parser.parse_sents(sentences)]
    whole = [index for index, tree in enumerate(gold) if None not in tree.heads]
    bracket_scores = score_trees(
        [phrase_tree(gold[index]) for index in whole],
        [phrase_tree(predicted[index]) for index in whole],
    )
    return bracket_scores | score_dependencies(gold, predicted)


def evaluate(
    grammar: PCFG, gold_trees: Iterable[Tree] | Iterable[DependencyGraph], decode: str | None = None
) -> dict[str, Any]:
    """Parse the gold trees' sentences, and score the result against them, in percent.

    ``f1`` and ``labelled_f1`` are means over sentences, without punctuation, one-word phrases or
    whole sentences; ``evalb_f1`` is pooled as EVALB does it. A figure that the trees cannot give is
    ``None``. ``docs/commands.md`` lists the other keys and conventions.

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
    return score_trees(gold, predicted_trees(grammar, gold, decode))
