"""A first-pass grammar's search as HTML, for a notebook and for the grammar's page.

It draws its own curves, since Matplotlib is an extra.
"""

import html
import re
from collections.abc import Mapping, Sequence
from typing import Any

from nltk_bgi.corpus.constituents import tree_from_spans
from nltk_bgi.grammar.rules.table import Record
from nltk_bgi.grammar.tree_building.printable import PrintableTree, svg

_WIDTH, _HEIGHT, _LEFT, _TOP, _BOTTOM = 380, 200, 56, 26, 36  # In pixels.
_MOST_POINTS = 600  # More than a curve has pixels.
_LONGEST_DRAWN = 30  # Tokens. A longer sentence's trees are too wide to compare.


def with_trees(move: Mapping[str, Any]) -> dict[str, Any]:
    """A move as ``grammar.moves`` gives it. A model keeps its parses as labelled spans."""
    listed = {key: value for key, value in move.items() if key != "tokens"}
    for key in ("before", "after") if "tokens" in move else ():
        spans = [[0, len(move["tokens"]), "S"], *move[key]]
        nodes = [((start, end), PrintableTree(label, [])) for start, end, label in reversed(spans)]
        listed[key] = tree_from_spans(nodes, move["tokens"])
    return listed


def why_no_move(nearest_miss: Mapping[str, Any] | None) -> str:
    if nearest_miss is None:
        return "No move was tried, since no two symbols stood side by side twice. Add sentences."
    rules, saved, cost = (nearest_miss[key] for key in ("rules", "data_bits", "grammar_bits"))
    return (
        f"No move paid. The nearest was {', '.join(rules)}: it saves {saved:.1f} bits of the text, "
        f"but costs {-cost:.1f} of the grammar. Add sentences, or lower size_weight."
    )


def _text(x: float, y: float, anchor: str, content: str) -> str:
    return f'<text x="{x}" y="{y}" text-anchor="{anchor}" fill="currentColor">{content}</text>'


def _curve(history: Sequence[Mapping[str, Any]], key: str, title: str) -> str:
    rows = [*history[:: len(history) // _MOST_POINTS + 1], history[-1]]
    low, high = min(row[key] for row in rows), max(row[key] for row in rows)
    last, right, bottom = rows[-1]["sentence"], _WIDTH - 16, _HEIGHT - _BOTTOM

    def point(row: Mapping[str, Any]) -> str:
        x = _LEFT + (right - _LEFT) * (row["sentence"] - 1) / max(last - 1, 1)
        return f"{x:.1f},{bottom - (bottom - _TOP) * (row[key] - low) / (high - low or 1):.1f}"

    style = ",.0f" if high > 100 else ".2f"
    parts = [
        f'<path d="M{_LEFT} {_TOP}V{bottom}H{right}" fill="none" stroke="gray"/>',
        f'<polyline points="{" ".join(map(point, rows))}" fill="none" stroke="#2a7ad2" '
        'stroke-width="2"/>',
        _text(_LEFT, 14, "start", title),
        _text(_LEFT - 6, bottom, "end", format(low, style)),
        _text(_LEFT - 6, _TOP + 8, "end", format(high, style) if high > low else ""),
        _text(_LEFT, bottom + 16, "middle", "1"),
        _text(right, bottom + 16, "end", f"{last:,}"),
        _text((_LEFT + right) / 2, bottom + 28, "middle", "sentences read"),
    ]
    return (
        f'<svg width="{_WIDTH}" height="{_HEIGHT}" font-size="12" role="img">{"".join(parts)}</svg>'
    )


def _figure(caption: str, tree: PrintableTree, right_to_left: bool) -> str:
    picture = re.sub(r' xmlns(?::\w+)?="[^"]*"', "", svg(tree, right_to_left))  # HTML needs none.
    style = "margin: .3em 1.5em .3em 0; padding: .3em; background: #fff; color: #000"
    return f'<figure style="{style}"><figcaption>{caption}</figcaption>{picture}</figure>'


def _move(move: Mapping[str, Any], is_drawn: bool, is_open: bool, right_to_left: bool) -> str:
    summary = (
        f"<code>{html.escape(', '.join(move['rules']))}</code> at sentence {move['sentence']:,} "
        f"saves {move['data_bits']:.1f} bits of the text, and costs {-move['grammar_bits']:.1f} of "
        "the grammar"
    )
    if not is_drawn or len(move["tokens"]) > _LONGEST_DRAWN:
        return f"<li>{summary}</li>"
    trees = with_trees(move)
    figures = "".join(
        _figure(key.title(), trees[key], right_to_left) for key in ("before", "after")
    )
    row = f'<div style="display: flex; flex-wrap: wrap; overflow-x: auto">{figures}</div>'
    return f"<li><details{' open' * is_open}><summary>{summary}</summary>{row}</details></li>"


def search_as_html(
    record: Record, most_listed: int | None, most_drawn: int, right_to_left: bool = False
) -> str:
    """Empty unless the grammar has a history of its search."""
    history, moves = record.history, record.moves
    if not history or "grammar_bits" not in history[0]:
        return ""
    curves = _curve(history, "grammar_bits", "The grammar's description length, in bits")
    curves += _curve(history, "train", "The text's, in bits per token")
    if not moves:
        reason = why_no_move(record.training.get("nearest_miss"))
        return f"<div>{curves}</div><p>{html.escape(reason)}</p>"
    listed = moves[:most_listed]
    items = "".join(
        _move(move, at < most_drawn, at == 0, right_to_left) for at, move in enumerate(listed)
    )
    rest = f"<p>And {len(moves) - len(listed):,} more, in <code>moves</code>.</p>" * (
        len(listed) < len(moves)
    )
    return f"<div>{curves}</div><ol>{items}</ol>{rest}"
