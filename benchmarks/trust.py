"""Whether a parser from 50 trees knows how good it is: its calibration, estimate and ranking."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure

from benchmarks.annotation import N_TREES, plain, taught, text_of, trees_of
from benchmarks.dependencies import graphs_of
from nltk_bgi.corpus.constituents import constituents
from nltk_bgi.corpus.dependencies import dependencies_of
from nltk_bgi.corpus.treebank import is_preterminal
from nltk_bgi.metrics.attachment import attachments_by_sentence, score_dependencies
from nltk_bgi.metrics.brackets import score_trees
from nltk_bgi.metrics.tree_parts import parts_of, word_flags

Nodes = list[tuple[float, bool]]  # Each one's confidence, and whether it is right.

_BINS, _FEWEST_IN_A_BIN = 10, 50  # A bin with fewer is not plotted.


class Outcome(NamedTuple):
    nodes: dict[str, Nodes]
    estimate: dict[str, Any]
    scores: dict[str, Any]
    of_surest_third: dict[str, Any]


def _surest_third(parses: Sequence[Any]) -> list[int]:
    return sorted(range(len(parses)), key=lambda at: -parses[at].confidence)[: len(parses) // 3]


def _of_brackets(folder: str) -> Outcome:
    grammar, gold = (
        taught(folder, trees_of(folder, "heldout")[:N_TREES], plain),
        trees_of(folder, "test"),
    )
    parses = [next(trees) for trees in grammar.parser().parse_sents(plain(text_of(folder, "test")))]
    nodes = defaultdict[str, Nodes](list)
    for truth, parse, is_word in zip(gold, parses, word_flags(gold, True), strict=True):
        right, words_before = parts_of(truth, is_word, True), np.r_[0, np.cumsum(is_word)]
        lowest = {}
        for start, end, node in constituents(parse):
            first, last = words_before[start], words_before[end]
            if is_preterminal(node) and last > first:
                nodes["tags"].append((node.confidence, node.label() == right.tags[first]))
            elif 1 < last - first < words_before[-1]:
                lowest[first, last] = (
                    node.confidence,
                    node.label() == right.phrases.get((first, last)),
                )
        nodes["phrases"] += lowest.values()
    surest = _surest_third(parses)
    of_surest = score_trees([gold[at] for at in surest], [parses[at] for at in surest])
    return Outcome(nodes, grammar.training["estimate"], score_trees(gold, parses), of_surest)


def _of_dependencies(folder: str) -> Outcome:
    grammar = taught(folder, graphs_of(folder, "heldout")[:N_TREES], plain, "graphs")
    parses = [g for (g,) in grammar.dependency_parser().parse_sents(plain(text_of(folder, "test")))]
    gold, trees = (
        [*map(dependencies_of, graphs)] for graphs in (graphs_of(folder, "test"), parses)
    )
    arcs: Nodes = []
    for truth, tree, graph in zip(gold, trees, parses, strict=True):
        words = (
            [type(one)(*([cell] for cell in word)) for word in zip(*one, strict=True)]
            for one in (truth, tree)
        )
        for address, (n_right, n_scored) in enumerate(attachments_by_sentence(*words)["las"], 1):
            arcs += [(graph.nodes[address]["confidence"], bool(n_right))] * n_scored
    surest = _surest_third(parses)
    of_surest = score_dependencies([gold[at] for at in surest], [trees[at] for at in surest])
    return Outcome(
        {"arcs": arcs}, grammar.training["estimate"], score_dependencies(gold, trees), of_surest
    )


def _bins(nodes: Nodes) -> list[Any]:
    """Each is [node, (confidence, right)]."""
    values = np.array(nodes, float)
    numbers = np.minimum(values[:, 0] * _BINS, _BINS - 1).astype(int)
    return [values[numbers == number] for number in np.unique(numbers)]


def calibration_error(nodes: Nodes) -> float:
    """The expected one (Naeini, Cooper and Hauskrecht 2015)."""
    return sum(abs(np.subtract(*in_bin.sum(0))) for in_bin in _bins(nodes)) / len(nodes)


def _plot(by_kind: dict[str, dict[str, Nodes]], path: str) -> None:
    figure = Figure(figsize=(3.2 * len(by_kind) + 1.4, 3.4), layout="constrained")
    languages = [*next(iter(by_kind.values()))]
    for axes, (kind, by_language) in zip(
        figure.subplots(1, len(by_kind), sharey=True), by_kind.items(), strict=True
    ):
        axes.plot([0, 1], [0, 1], "k:", linewidth=1)
        for language, nodes in by_language.items():
            means = [in_bin.mean(0) for in_bin in _bins(nodes) if len(in_bin) >= _FEWEST_IN_A_BIN]
            colour = f"C{languages.index(language)}"
            axes.plot(*np.transpose(means), ".-", color=colour, label=language, linewidth=1)
        axes.set(title=kind.capitalize(), xlabel="confidence", xlim=(0, 1), ylim=(0, 1))
    figure.axes[0].set_ylabel("share that is right")
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside right", frameon=False)
    figure.savefig(path, metadata={"Date": None})


def run(folders: Sequence[str], plot_path: str = "docs/reliability.svg") -> None:
    by_kind = defaultdict[str, dict[str, Nodes]](dict)
    figures = defaultdict[str, list[float]](list)
    for folder in folders:
        outcomes = {"labelled_f1": _of_brackets(folder)}
        if Path(folder, "test.conllu").exists():
            outcomes["las"] = _of_dependencies(folder)
        for key, (nodes, estimate, scores, of_surest) in outcomes.items():
            row = {f"error of {kind}": calibration_error(values) for kind, values in nodes.items()}
            for name in (key, "tag_accuracy")[: len(nodes)]:
                low, high = estimate["range"][name]
                row[f"estimate off {name}"] = abs(estimate[name] - scores[name])
                row[f"{name} in its range"] = low <= scores[name] <= high
            row[f"surest third's gain in {key}"] = of_surest[key] - scores[key]
            print(
                f"{Path(folder).name}, {key}: {scores[key]:.1f}, estimated {estimate[key]:.1f}",
                end="; ",
            )
            print(", ".join(f"{name} {value:.3g}" for name, value in row.items()))
            for name, value in row.items():
                figures[name].append(value)
            for kind, values in nodes.items():
                by_kind[kind][Path(folder).name] = values
    print("\n".join(f"Mean, {name}: {fmean(values):.3g}" for name, values in figures.items()))
    _plot(by_kind, plot_path)
