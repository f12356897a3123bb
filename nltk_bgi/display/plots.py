"""Plots as SVG text, drawn with no display."""

import io
from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import Any

from nltk_bgi._errors import InputError

Series = Mapping[str, Sequence[tuple[float, float]]]

_FEW_SIZES = 4  # Curves through so few sizes have a tick at each.


def require_matplotlib() -> Any:
    try:
        import matplotlib.figure
    except ImportError:
        raise InputError("plots need Matplotlib; get it with: pip install matplotlib") from None
    return matplotlib


def plot(series: Series, title: str, x_label: str, y_label: str, sizes: bool = False) -> str:
    """One line for each series. With ``sizes``, the points are marked and x is logarithmic."""
    matplotlib = require_matplotlib()
    x_values = {x for points in series.values() for x, _ in points}
    style = {"svg.fonttype": "none", "svg.hashsalt": title, "text.parse_math": False}
    with matplotlib.rc_context(style):
        figure = matplotlib.figure.Figure(figsize=(7.6, 3.8), layout="constrained")
        axes = figure.subplots()
        for (name, points), marker in zip(series.items(), cycle("osD^vP*X<>")):
            axes.plot(*zip(*points, strict=True), marker=marker if sizes else ".", label=name)
        axes.set(title=title, xlabel=x_label, ylabel=y_label, xscale="log" if sizes else "linear")
        if sizes:
            axes.xaxis.set_major_formatter("{x:,.0f}")
            axes.tick_params(axis="x", which="minor", labelbottom=False)
            if all(len(points) > 1 for points in series.values()) and len(x_values) <= _FEW_SIZES:
                axes.set_xticks(sorted(x_values))
        axes.grid(alpha=0.25)
        axes.spines[["top", "right"]].set_visible(False)
        figure.legend(loc="outside right center", frameon=False)
        out = io.StringIO()
        figure.savefig(
            out, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type"))
        )
    text = out.getvalue()
    return text[text.index("<svg") :]
