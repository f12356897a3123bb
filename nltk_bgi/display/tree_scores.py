"""``evaluate``, and how its result is laid out."""

import html
from collections.abc import Iterable, Mapping
from typing import Any

from nltk import PCFG, Tree
from nltk.parse import DependencyGraph, ParserI

from nltk_bgi.display.sheets import as_html, as_text
from nltk_bgi.display.summary import counted
from nltk_bgi.evaluation import tree_scores
from nltk_bgi.evaluation.findings import Column, Sheet

_PRECISION_AND_RECALL = [Column("precision", "precision", ".1f"), Column("recall", "recall", ".1f")]
_OVERALL = [
    Column("name", "phrases"),
    Column("f1", "mean F1", ".1f"),
    *_PRECISION_AND_RECALL,
    Column("pooled_f1", "pooled F1", ".1f"),
    Column("exact_match", "exact", ".1f"),
]
_BY_LABEL = [
    Column("label", "label"),
    Column("gold", "gold", ","),
    Column("predicted", "predicted", ","),
    *_PRECISION_AND_RECALL,
    Column("f1", "F1", ".1f"),
]
_BY_RELATION = [Column("relation", "relation"), *_BY_LABEL[1:]]
_ATTACHMENT_FIGURES = {"uas": "UAS", "las": "LAS", "tag_accuracy": "Tag accuracy"}
_ATTACHMENT_CONVENTIONS = """\
Figures are in percent, and leave out words tagged PUNCT. UAS counts words with the right head, and
LAS those with the right relation too. A subtype such as nmod:poss counts as nmod."""
_CONVENTIONS = """\
Figures are in percent, and leave out punctuation. Mean F1 is over sentences; the rest are pooled.
Ours leave out one-word and whole-sentence phrases, and sentences of under three words. Of nodes
over the same words, the lowest gives the label. EVALB's counts every node above the tags."""


def _bracket_parts(scores: Mapping[str, Any], is_taught: bool) -> list[Sheet | str]:
    rows = [
        {column.key: scores.get(prefix + column.key) for column in _OVERALL} | {"name": name}
        for name, prefix in (("unlabelled", ""), ("labelled", "labelled_"), ("EVALB", "evalb_"))
    ]
    rows[-1] |= {"f1": None, "pooled_f1": scores["evalb_f1"]}
    title = counted(scores["sentences"], "sentence")
    title += f", {scores['scored']:,} of three words or more"
    accuracy = scores["tag_accuracy"]
    parts: list[Sheet | str] = [
        Sheet(title, _OVERALL, rows),
        "There are no gold tags to score in the sentences that count."
        if accuracy is None
        else f"Tag accuracy: {accuracy:.1f}",
    ]
    if any(row["predicted"] for row in scores["labels"]) or (is_taught and scores["labels"]):
        parts.append(Sheet("By label", _BY_LABEL, scores["labels"]))
    elif scores["labels"]:
        parts.append("The grammar's labels are not the treebank's, so read the unlabelled figures.")
    return [*parts, _CONVENTIONS]


def _attachment_parts(scores: Mapping[str, Any]) -> list[Sheet | str]:
    figures = (
        f"{name}: {scores[key]:.1f}"
        for key, name in _ATTACHMENT_FIGURES.items()
        if scores[key] is not None
    )
    title = f"{counted(scores['sentences'], 'sentence')}, {counted(scores['words'], 'word')}"
    parts: list[Sheet | str] = [title, "\n".join(figures)]
    if scores["relations"]:
        parts.append(Sheet("By relation", _BY_RELATION, scores["relations"]))
    return [*parts, _ATTACHMENT_CONVENTIONS]


def _parts(scores: Mapping[str, Any], is_taught: bool = False) -> list[Sheet | str]:
    return _attachment_parts(scores) if "las" in scores else _bracket_parts(scores, is_taught)


def _as_text(parts: list[Sheet | str]) -> str:
    return "\n\n".join(part if isinstance(part, str) else as_text(part) for part in parts)


def scores_as_text(scores: Mapping[str, Any], is_taught: bool) -> str:
    return _as_text(_parts(scores, is_taught))


class Scores(dict[str, Any]):
    """A dict that shows itself as tables. It is pickled and copied as a plain one."""

    def __init__(self, *arguments: Any, **keywords: Any) -> None:
        super().__init__(*arguments, **keywords)
        self._parts = _parts(self)  # Now, since the user may take keys away.

    def __str__(self) -> str:
        return _as_text(self._parts)

    def _repr_html_(self) -> str:
        parts = self._parts
        return "".join(
            f"<p>{html.escape(one)}</p>" if isinstance(one, str) else as_html(one) for one in parts
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)


def evaluate(
    grammar: PCFG | ParserI | Iterable[Tree | DependencyGraph | None],
    gold_trees: Iterable[Tree] | Iterable[DependencyGraph],
    decode: str | None = None,
) -> dict[str, Any]:
    """Parse the gold trees' sentences, and score the result against them, in percent.

    ``f1`` and ``labelled_f1`` are means over sentences, without punctuation, one-word phrases or
    whole sentences; ``evalb_f1`` is pooled as EVALB does it. A figure that the trees cannot give is
    ``None``. ``docs/commands.md`` lists the other keys and conventions. If some of the trees
    taught the grammar, it warns, and ``unseen`` has the figures for the others.

    :param grammar: Any ``nltk.PCFG``; any ``nltk.parse.ParserI``; or a list with a parse for each
        gold tree, in which ``None`` stands for no parse.
    :param gold_trees: The right trees, as ``nltk.Tree`` objects. For a grammar that dependency
        trees taught, ``DependencyGraph`` objects add ``uas``, ``las`` and ``relations``.
    :param decode: ``"viterbi"`` or ``"consensus"``. By default, a grammar induced from text is
        scored on its consensus trees, a taught one on its usual trees, and any other, such as one
        from ``nltk.induce_pcfg``, on its Viterbi trees with NLTK's binarisation undone.
    :return: A dict, which prints as a table, and displays as one in a notebook.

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
    return Scores(tree_scores.evaluate(grammar, gold_trees, decode))
