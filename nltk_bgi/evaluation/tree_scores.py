"""``evaluate``: a grammar's trees and tags against a treebank's."""

from collections import Counter
from collections.abc import Iterable, Sequence
from statistics import fmean
from typing import Any

from nltk import PCFG, Tree

from nltk_bgi._errors import InputError, warn
from nltk_bgi.corpus.constituents import Span, constituents
from nltk_bgi.corpus.placeholders import is_placeholder
from nltk_bgi.corpus.sentences import each_tree
from nltk_bgi.evaluation.debinarising import debinarised
from nltk_bgi.evaluation.findings import Row
from nltk_bgi.evaluation.tree_parts import (
    Parts,
    have_tags,
    parts_of,
    tokens_with_tags,
    word_flags,
)
from nltk_bgi.grammar.pcfg import InducedPCFG, as_induced, compiled_of
from nltk_bgi.grammar.rules.table import PLAIN

Items = Counter[tuple[Span, str]]
Pair = tuple[Items, Items]  # Of one sentence: the gold, and the predicted.

_SHORTEST = 3  # A shorter sentence has no phrase that counts.


def _percent(part: float, whole: float) -> float | None:
    return 100 * part / whole if whole else None


def _figures(pairs: list[Pair], prefix: str = "") -> Row:
    tallies = [((gold & own).total(), gold.total(), own.total()) for gold, own in pairs]
    both, gold, own = (sum(tally[column] for tally in tallies) for column in range(3))
    each = [2 * shared / sum(sizes) if any(sizes) else 1.0 for shared, *sizes in tallies]
    figures = {
        "f1": 100 * fmean(each) if each else None,
        "precision": _percent(both, own),
        "recall": _percent(both, gold),
        "pooled_f1": _percent(2 * both, gold + own),
        "exact_match": _percent(each.count(1.0), len(each)),
    }
    return {prefix + name: value for name, value in figures.items()}


def _named(pairs: Iterable[Pair]) -> list[Pair]:
    """Without the spans that the gold has yet to name, or the sentences that have no others."""
    kept = []
    for gold, own in pairs:
        unnamed = {span for span, label in gold if is_placeholder(label)}
        gold, own = (
            Counter({item: count for item, count in items.items() if item[0] not in unnamed})
            for items in (gold, own)
        )
        if gold or not unnamed:
            kept.append((gold, own))
    return kept


def _label_rows(pairs: list[Pair]) -> list[Row]:
    """The gold's labels, the commonest first."""
    gold, own, both = Counter[str](), Counter[str](), Counter[str]()
    for true, guessed in pairs:
        for tally, items in (gold, true), (own, guessed), (both, true & guessed):
            tally.update(label for _, label in items)
    return [
        {
            "label": label,
            "gold": gold[label],
            "predicted": own[label],
            "precision": _percent(both[label], own[label]),
            "recall": _percent(both[label], gold[label]),
            "f1": _percent(2 * both[label], gold[label] + own[label]),
        }
        for label in sorted(gold, key=lambda label: (-gold[label], label))
    ]


def _tag_accuracy(sentences: list[tuple[Parts, Parts]]) -> float | None:
    right = [
        true == guessed
        for gold, own in sentences
        for true, guessed in zip(gold.tags, own.tags, strict=True)
        if true is not None and not is_placeholder(true)
    ]
    return _percent(sum(right), len(right))


def _paired(
    gold: Sequence[Tree], predicted: Sequence[Tree | None], tagged: bool
) -> list[tuple[Parts, Parts]]:
    if len(gold) != len(predicted):
        raise InputError(f"{len(predicted)} trees stand against {len(gold)} gold ones; pair them")
    found, own_tagged = [], tagged or have_tags([tree for tree in predicted if tree])
    flags = word_flags(gold, tagged)
    for number, (true, own, is_word) in enumerate(zip(gold, predicted, flags, strict=True), 1):
        if own is not None and len(tokens_with_tags(own)) != len(is_word):
            raise InputError(f"tree {number} has other tokens than the gold; parse the gold's own")
        empty = Parts({}, Counter(), [None] * sum(is_word))
        guessed = empty if own is None else parts_of(own, is_word, own_tagged)
        found.append((parts_of(true, is_word, tagged), guessed))
    return found


def score_trees(gold: Sequence[Tree], predicted: Sequence[Tree | None]) -> dict[str, Any]:
    """As ``evaluate``, for trees that are given and clean. ``None`` stands for no parse.

    >>> gold = Tree.fromstring("(S (NP (D the) (N dog)) (VP (V ran) (R off)))")
    >>> flat = Tree.fromstring("(S (NP (D the) (N dog)) (V ran) (N off))")
    >>> scores = score_trees([gold], [flat])
    >>> scores["labelled_precision"], scores["labelled_recall"], scores["tag_accuracy"]
    (100.0, 50.0, 75.0)
    """
    every = _paired(gold, predicted, tagged := have_tags(gold))
    scored = [pair for pair in every if len(pair[0].tags) >= _SHORTEST]
    labelled = [(Counter(a.phrases.items()), Counter(b.phrases.items())) for a, b in scored]
    bare = [
        (Counter((span, "") for span in a.phrases), Counter((span, "") for span in b.phrases))
        for a, b in scored
    ]
    evalb = _figures(_named((a.brackets, b.brackets) for a, b in every), "evalb_")
    evalb["evalb_f1"] = evalb.pop("evalb_pooled_f1")
    return {
        "sentences": len(every),
        "scored": len(scored),
        "unparsed": sum(tree is None for tree in predicted),
        **_figures(bare),
        **_figures(named := _named(labelled), "labelled_"),
        "tag_accuracy": _tag_accuracy(scored) if tagged else None,
        **evalb,
        "labels": _label_rows(named),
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


def evaluate(
    grammar: PCFG, gold_trees: Iterable[Tree], decode: str | None = None
) -> dict[str, Any]:
    """Parse the gold trees' sentences, and score the result against them, in percent.

    ``f1`` and ``labelled_f1`` are means over sentences, without punctuation, one-word phrases or
    whole sentences; ``evalb_f1`` is pooled as EVALB does it. A figure that the trees cannot give is
    ``None``. ``docs/commands.md`` lists the other keys and conventions.

    :param grammar: Any ``nltk.PCFG``.
    :param gold_trees: The right trees, as ``nltk.Tree`` objects.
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
    for tree, where in each_tree(gold_trees, "gold tree"):
        if cleaned := compiled.record.preprocessing.tree(tree):
            gold.append(cleaned)
        else:
            warn(f"{where} has no word, and is passed over")
    compiled.many(gold)  # Refuses none at all, and warns if many tokens are unknown.
    return score_trees(gold, predicted_trees(grammar, gold, decode))
