"""Tables 2 to 5 of Chen (1995), with our figures beside his."""

from collections.abc import Sequence
from typing import Any

from nltk_bgi.evaluation.comparison import size_figures, timed_training
from nltk_bgi.evaluation.domains import Split, make_domain
from nltk_bgi.evaluation.findings import Column, Findings, ResultRow, Section, Sheet
from nltk_bgi.grammar.pcfg import InducedPCFG
from nltk_bgi.trainers.bayesian import PostPassTrainer
from nltk_bgi.trainers.methods import trainer_for

_TITLES = {
    "english": "Table 2: English-like artificial grammar",
    "wsj": "Table 3: Wall Street Journal-like artificial grammar",
    "pos": "Table 4: English sentence part-of-speech sequences",
}
# As published: the best n and the entropy; in Table 5 also the parameters and the seconds.
_PUBLISHED: dict[str, dict[str, tuple[Any, ...]]] = {
    "english": {
        "ideal": (None, 2.30),
        "paper": (7, 2.37),
        "ngram": (4, 2.46),
        "inside-outside": (9, 2.60),
    },
    "wsj": {
        "ideal": (None, 4.13),
        "paper": (9, 4.44),
        "ngram": (4, 4.61),
        "inside-outside": (9, 4.64),
    },
    "pos": {"paper": (7, 3.15), "ngram": (6, 3.01), "inside-outside": (7, 3.93)},
    "costs": {
        "ngram": (3, 4.61, 15000, 50),
        "inside-outside": (9, 4.64, 2000, 30000),
        "first pass": (None, None, 800, 1000),
        "post-pass": (5, 4.60, 4000, 5000),
    },
}
_COLUMNS = [
    Column("model", "model"),
    Column("n", "n"),
    Column("entropy", "entropy", ".3f"),
    Column("relative", "to n-gram", "+.1%"),
    Column("parameters", "parameters", ","),
    Column("seconds", "seconds", ".1f"),
    Column("paper_n", "1995: n"),
    Column("paper_entropy", "entropy", ".2f"),
    Column("paper_relative", "to n-gram", "+.1%"),
    Column("paper_parameters", "parameters", ","),
    Column("paper_seconds", "seconds", ","),
]
# Quick mode drops the long sentences too, since parsing time grows with the cube of the length.
_QUICK_SHARE, _QUICK_LENGTH = 4, 25


def _sheet(title: str, rows: list[ResultRow], published: dict[str, tuple[Any, ...]]) -> Sheet:
    ngram = next(row for row in rows if row["model"] == "ngram")
    for row in rows:
        keys = "paper_n", "paper_entropy", "paper_parameters", "paper_seconds"
        row.update(zip(keys, published.get(row["model"], ()), strict=False))
        row["relative"] = row["entropy"] / ngram["entropy"] - 1
        if row.get("paper_entropy"):
            row["paper_relative"] = row["paper_entropy"] / published["ngram"][1] - 1
    return Sheet(title, _COLUMNS, rows)


def _entropy_table(
    name: str, parts: Split, ideal: InducedPCFG | None, options: dict[str, Any]
) -> Section:
    rows, grammars = [], {}
    if ideal:
        rows.append(size_figures("ideal", ideal) | {"entropy": ideal.entropy(parts.test)})
    for method in "paper", "ngram", "inside-outside", "bayesian":
        grammars[method], row = timed_training(method, trainer_for(method, **options), parts)
        rows.append(row | {"entropy": grammars[method].entropy(parts.test)})
    return Section(_sheet(_TITLES[name], rows, _PUBLISHED[name]), grammars, parts.test)


def _cost_table(parts: Split, options: dict[str, Any]) -> Section:
    """Each method at the n that the paper timed it at."""
    published = _PUBLISHED["costs"]
    rows: list[ResultRow] = []
    grammars: dict[str, InducedPCFG] = {}
    for name, (size, *_) in published.items():
        sized_options = options | {"nonterminals": size, "order": size}
        if name == "post-pass":
            del sized_options["order"]
            trainer: Any = PostPassTrainer(
                grammars["first pass"], post_pass="dense", **sized_options
            )
        else:
            trainer = trainer_for("greedy" if name == "first pass" else name, **sized_options)
        grammars[name], row = timed_training(name, trainer, parts)
        rows.append(row | {"entropy": grammars[name].entropy(parts.test)})
    return Section(
        _sheet("Table 5: Parameters and training time (WSJ-like)", rows, published), {}, []
    )


def _shortened(parts: Split) -> Split:
    short = ([sentence for sentence in part if len(sentence) <= _QUICK_LENGTH] for part in parts)
    return Split(*(part[: len(part) // _QUICK_SHARE] for part in short))


def reproduce(domains: Sequence[str], quick: bool, seed: int, **options: Any) -> Findings:
    options["random_state"] = seed
    corpora = {name: make_domain(name, seed) for name in domains}
    if quick:
        options["restarts"] = 1
        corpora = {name: (_shortened(parts), ideal) for name, (parts, ideal) in corpora.items()}
    sections = [_entropy_table(name, *domain, options) for name, domain in corpora.items()]
    if "wsj" in corpora:
        sections.append(_cost_table(corpora["wsj"][0], options))
    notes = [
        "Entropy is in bits per token of test data. The columns from 1995 on are Chen's, on his "
        "own data and machine.",
        "paper is his algorithm; bayesian is this package's default, which he did not have.",
    ]
    if quick:
        notes.append(
            f"Quick mode: 1/{_QUICK_SHARE} of the sentences of up to {_QUICK_LENGTH} tokens, and "
            "no restarts."
        )
    return Findings("Chen (1995), reproduced", sections, notes)
