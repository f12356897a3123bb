"""Results as text, JSON, CSV or one self-contained HTML page."""

import html
import json
import math
from collections.abc import Callable, Iterator, Mapping
from functools import wraps
from typing import ParamSpec

from nltk_bgi.display.delimited import delimited, for_json
from nltk_bgi.display.plots import plot
from nltk_bgi.display.sheets import as_html, as_text
from nltk_bgi.evaluation import comparison
from nltk_bgi.evaluation.findings import Findings, Row, Section
from nltk_bgi.grammar.pcfg import InducedPCFG, is_ngram
from nltk_bgi.grammar.tree_building.printable import svg

Options = ParamSpec("Options")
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
        if history := grammar.history:
            has_heldout = all(row["heldout"] is not None for row in history)
            key, text = ("heldout", "held-out") if has_heldout else ("train", "training")
            plots.setdefault(text, {})[name] = _learning_curve(grammar, key)
    for text, curves in plots.items():
        yield plot(curves, "Learning curves", "epochs, over all starts", f"best {text} entropy")


def _curves_over_trees(rows: list[Row]) -> Iterator[str]:
    for key, name in ("labelled_f1", "labelled F1"), ("tag_accuracy", "tag accuracy"):
        series: dict[str, list[tuple[float, float]]] = {}
        for row in rows:
            if row[key] is not None:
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
    drawn = [tokens for tokens in nearest[:_DRAWN] if len(tokens) <= 4 * _DRAWN_LENGTH]
    for name, grammar in section.grammars.items():
        for trees in () if is_ngram(grammar) else grammar.parser(helpers=False).parse_sents(drawn):
            for tree in trees:
                yield f"<figure><figcaption>{html.escape(name)}</figcaption>{svg(tree)}</figure>"


class Report:
    """``rows`` is a list of dicts, as ``pandas.DataFrame`` takes it; ``str`` gives the text."""

    def __init__(self, title: str, sections: list[Section], notes: list[str]) -> None:
        self._title, self._sections, self._notes = title, sections, notes

    @property
    def rows(self) -> list[Row]:
        sheets = [section.sheet for section in self._sections]
        keys = dict.fromkeys(column.key for sheet in sheets for column in sheet.columns)
        return [
            ({"table": sheet.title} if len(sheets) > 1 else {})
            | {key: row.get(key) for key in keys}
            for sheet in sheets
            for row in sheet.rows
        ]

    def __str__(self) -> str:
        return "\n\n".join([*(as_text(s.sheet) for s in self._sections), "\n".join(self._notes)])

    __repr__ = __str__

    def to_json(self) -> str:
        return json.dumps([for_json(row) for row in self.rows], indent=1)

    def to_csv(self) -> str:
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


def _reported(measure: Callable[Options, Findings]) -> Callable[Options, Report]:
    @wraps(measure, ("__name__", "__qualname__", "__doc__"))
    def report(*arguments: Options.args, **options: Options.kwargs) -> Report:
        return Report(*measure(*arguments, **options))

    return report


compare = _reported(comparison.compare)
