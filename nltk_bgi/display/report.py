"""Results as text, JSON, CSV or one self-contained HTML page."""

import html
import json
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from nltk_bgi._errors import InputError, whole_number
from nltk_bgi.corpus.reader import Corpus
from nltk_bgi.corpus.reading.read_corpus import read_corpus
from nltk_bgi.corpus.sentences import MAX_LENGTH, Sentence, each_tree
from nltk_bgi.display.delimited import delimited, for_json
from nltk_bgi.display.markup import direction
from nltk_bgi.display.plots import plot
from nltk_bgi.display.sheets import as_html, as_text
from nltk_bgi.evaluation.comparison import USUAL_METHODS, compare_methods
from nltk_bgi.evaluation.few_trees import compare_taught
from nltk_bgi.evaluation.findings import ResultRow, Section
from nltk_bgi.grammar.pcfg import InducedPCFG, is_ngram
from nltk_bgi.grammar.rules.sampler import RandomState, seed_of
from nltk_bgi.grammar.tree_building.printable import svg

# Trees for each grammar, and their best length: some structure, yet two fit side by side.
_DRAWN, _DRAWN_LENGTH = 2, 8
_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #222; background: #fff; max-width: 76rem;
       margin: 2rem auto; padding: 0 1rem }
section, figure { overflow-x: auto; margin: 1.5rem 0 }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
caption, figcaption { text-align: left; font-weight: 600; padding: .4rem 0 }
th, td { padding: .25rem .6rem; text-align: right; border-bottom: 1px solid #ddd }
td { white-space: nowrap }
th:first-child, td:first-child { text-align: left }
.trees { display: flex; flex-wrap: wrap; gap: 0 2rem }
"""


def _learning_curve(grammar: InducedPCFG, key: str) -> list[tuple[float, float]]:
    """The best ``train`` or ``heldout`` entropy so far, for each epoch of all runs."""
    points, best = list[tuple[float, float]](), math.inf
    for epoch, row in enumerate(grammar.history, 1):
        best = min(best, row[key])
        points.append((epoch, best))
    return points


def _learning_curves(grammars: Mapping[str, InducedPCFG]) -> Iterator[str]:
    """Grammars for which nothing was held out have a plot apart."""
    plots: dict[str, dict[str, list[tuple[float, float]]]] = {}
    for name, grammar in grammars.items():
        if (history := grammar.history) and "sentence" not in history[0]:  # That is no epoch.
            has_heldout = all(row["heldout"] is not None for row in history)
            key, text = ("heldout", "held-out") if has_heldout else ("train", "training")
            plots.setdefault(text, {})[name] = _learning_curve(grammar, key)
    for text, curves in plots.items():
        yield plot(curves, "Learning curves", "epochs, over all starts", f"best {text} entropy")


def _curves_over_trees(rows: list[ResultRow]) -> Iterator[str]:
    for key, name in ("labelled_f1", "labelled F1"), ("tag_accuracy", "tag accuracy"):
        series: dict[str, list[tuple[float, float]]] = {}
        for row in rows:
            if row[key] is not None and row["trees"]:
                series.setdefault(row["model"], []).append((row["trees"], row[key]))
        if series:
            yield plot(series, f"Learning curve: {name}", "trees", f"test {name}", sizes=True)


def _figures(section: Section) -> Iterator[str]:
    if "trees" in section.sheet.rows[0]:
        yield from _curves_over_trees(section.sheet.rows)
        return
    sized = {
        row["model"]: [(max(row["parameters"], 1), row["entropy"])]
        for row in section.sheet.rows
        if row.get("parameters") is not None and math.isfinite(row["entropy"])
    }
    yield plot(sized, "Entropy against size", "parameters", "test bits per token", sizes=True)
    yield from _learning_curves(section.grammars)


def _trees(section: Section) -> Iterator[str]:
    nearest = sorted(section.sentences, key=lambda tokens: abs(len(tokens) - _DRAWN_LENGTH))
    examples = [tokens for tokens in nearest[:_DRAWN] if len(tokens) <= 4 * _DRAWN_LENGTH]
    right_to_left = direction(token for tokens in section.sentences for token in tokens) == "rtl"
    for name, grammar in section.grammars.items():
        if is_ngram(grammar):
            continue
        for trees in grammar.parser(helpers=False).parse_sents(examples):
            for tree in trees:
                picture = svg(tree, right_to_left)
                yield f"<figure><figcaption>{html.escape(name)}</figcaption>{picture}</figure>"


class Report:
    """``rows`` is a list of dicts, as ``pandas.DataFrame`` takes it; ``str`` gives the text."""

    def __init__(self, title: str, sections: list[Section], notes: list[str]) -> None:
        self._title, self._sections, self._notes = title, sections, notes

    @property
    def rows(self) -> list[ResultRow]:
        """A dict for each model, with ``None`` for a figure that it lacks."""
        sheets = [section.sheet for section in self._sections]
        keys = dict.fromkeys(column.key for sheet in sheets for column in sheet.columns)
        return [
            ({"table": sheet.title} if len(sheets) > 1 else {})
            | {key: row.get(key) for key in keys}
            for sheet in sheets
            for row in sheet.rows
        ]

    def __str__(self) -> str:
        tables = [as_text(section.sheet) for section in self._sections]
        return "\n\n".join([*tables, "\n".join(self._notes)])

    __repr__ = __str__

    def to_json(self) -> str:
        """``rows`` as a JSON array, with ``null`` for an infinite figure."""
        return json.dumps([for_json(row) for row in self.rows], indent=1)

    def to_csv(self) -> str:
        """``rows`` under a header line."""
        return delimited([self.rows[0], *(row.values() for row in self.rows)])

    def to_html(self) -> str:
        """A whole page: tables, learning curves, entropy against size, and drawn trees."""
        title = html.escape(self._title)
        parts = [
            '<!doctype html><html lang="en"><head><meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f"<title>{title}</title><style>{_STYLE}</style></head><body><h1>{title}</h1>",
            *(f"<p>{html.escape(note)}</p>" for note in self._notes),
        ]
        for section in self._sections:
            parts.append(f"<section>{as_html(section.sheet)}</section>")
            parts += (f"<figure>{figure}</figure>" for figure in _figures(section))
            parts.append(f'<div class="trees">{"".join(_trees(section))}</div>')
        return "\n".join([*parts, "</body></html>\n"])

    def _repr_html_(self) -> str:
        return "".join(as_html(section.sheet) for section in self._sections)


def _as_treebank(sentences: Iterable[Sentence], max_length: int) -> Corpus:
    """Cleaned, unless ``read_corpus`` has done that."""
    trees = [tree for tree, _ in each_tree(sentences)]
    return (
        sentences
        if isinstance(sentences, Corpus)
        else read_corpus(trees, trees=True, max_length=max_length)
    )


def compare(
    sentences: Iterable[Sentence],
    heldout: Iterable[Sentence] | None = None,
    test: Iterable[Sentence] | None = None,
    *,
    methods: str | Sequence[str] | Mapping[str, Any] = USUAL_METHODS,
    trees: int | None = None,
    nonterminals: int | str = "auto",
    order: int | str = "auto",
    brackets: bool = False,
    min_count: int = 2,
    max_length: int = MAX_LENGTH,
    random_state: RandomState = 0,
    n_jobs: int = -1,
    progress: bool = False,
) -> Report:
    """Train our methods and ``nltk.lm``'s models, and score them on the same test sentences.

    The report prints as a table, and has ``rows``, ``to_json``, ``to_csv`` and ``to_html``.

    :param sentences: Lists of tokens, or ``nltk.Tree`` objects, which add bracket F1.
    :param heldout: Sentences on which each model chooses its size. By default they come from the
        end of ``sentences``.
    :param test: Sentences to score on. By default they too come from the end of ``sentences``.
    :param methods: ``"all"``, or any of ``"bayesian"``, ``"paper"``, ``"greedy"``,
        ``"inside-outside"``, ``"ngram"`` and ``"kneser-ney"``. The first brings a row for its
        ``blend``. Or a dict from your own names to any of those, a trainer, a grammar, a blend or
        a model of ``nltk.lm``. Trainers and unfitted models are trained here, as copies. For a
        trained model, it warns if its vocabulary makes its entropy unfair.
    :param trees: Compare parsers and taggers instead, each taught by so many of the first trees:
        ours, ``nltk.induce_pcfg`` and NLTK's perceptron tagger. ``methods`` may then be a dict of
        further ``TreebankTrainer`` objects, grammars and parsers.
    :param nonterminals: The grammars' number of latent symbols, or ``"auto"``.
    :param order: The n-grams' order, or ``"auto"``.
    :param brackets: Whether the grammars may learn from the brackets of the training trees.
    :param min_count: Training words seen fewer times are ``<UNK>`` for every model.
    :param max_length: A sentence of more tokens is refused.
    :param random_state: The seed of training and of the bootstrap intervals.
    :param n_jobs: The number of threads, or -1 for all cores.
    :param progress: Whether to show progress bars.

    >>> sentences = [["dogs", "bark"], ["cats", "purr"], ["dogs", "sleep"]] * 10
    >>> report = compare(sentences, methods=["kneser-ney"], order=2)
    >>> [row["model"] for row in report.rows]
    ['kneser-ney', 'nltk.lm Laplace', 'nltk.lm Witten-Bell', 'nltk.lm Kneser-Ney']
    """
    if trees is not None:
        is_usual = isinstance(methods, Mapping) or methods is USUAL_METHODS
        if not is_usual or (nonterminals, order, brackets, min_count) != ("auto", "auto", False, 2):
            raise InputError(
                "methods' names, nonterminals, order, brackets and min_count mean nothing with "
                "trees; drop them"
            )
        return Report(
            *compare_taught(
                _as_treebank(sentences, max_length),
                whole_number("trees", trees),
                None if heldout is None else read_corpus(heldout, max_length=max_length),
                None if test is None else _as_treebank(test, max_length),
                others=methods if isinstance(methods, Mapping) else None,
                random_state=seed_of(random_state),
                max_length=max_length,
                n_jobs=n_jobs,
                progress=progress,
            )
        )
    findings = compare_methods(
        sentences,
        heldout,
        test,
        methods=methods,
        nonterminals=nonterminals,
        order=order,
        brackets=brackets,
        min_count=min_count,
        max_length=max_length,
        random_state=random_state,
        n_jobs=n_jobs,
        progress=progress,
    )
    return Report(*findings)
