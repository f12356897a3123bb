"""``nltk-bgi score``."""

import json
import math
from collections.abc import Iterable, Sequence
from typing import Any

import click
import numpy as np

from nltk_bgi._errors import InputError
from nltk_bgi._types import Array
from nltk_bgi.cli.options import Reader, jobs_option, with_reader
from nltk_bgi.cli.output import warn_unparsed
from nltk_bgi.cli.paths import INPUT, GuardedCommand
from nltk_bgi.cli.predicting import load_scorer, spelling_option
from nltk_bgi.display.delimited import delimited, for_json, with_columns
from nltk_bgi.grammar.scoring.predictor import perplexity_of
from nltk_bgi.grammar.scoring.scorer import Scorer
from nltk_bgi.kernels.sentences import Sentences

_COLUMNS = "logprob", "tokens", "unknown"
_DIGITS = 8  # Fewer than a float has, so that rounding errors do not show.


def _logprobs(
    scorer: Scorer, sentences: list[list[str]], spelling: bool
) -> tuple[Sentences, Array]:
    packed = scorer.many(sentences)
    logprobs = scorer.spelt_logprobs(packed, sentences) if spelling else scorer.logprobs(packed)
    return packed, logprobs


def _by_sentence(
    reader: Reader, scorer: Scorer, corpus: str, spelling: bool
) -> Iterable[Sequence[Any]]:
    """A header and a line for each sentence. A table comes back with its columns and ours."""
    located = [line for line in reader.located(corpus, whole_rows=True) if line.words or line.row]
    sentences = reader.tokens(located)
    _, logprobs = _logprobs(scorer, [tokens for tokens in sentences if tokens], spelling)
    remaining = iter(logprobs.tolist())
    blank = ("",) * len(_COLUMNS)
    scores: list[tuple[Any, ...]] = [
        (round(next(remaining), _DIGITS), len(tokens), scorer.unknown(tokens)) if tokens else blank
        for tokens in sentences
    ]
    warn_unparsed([number for number, (logprob, *_) in enumerate(scores) if logprob == -math.inf])
    table_rows = [line.row for line in located if line.row]
    if len(table_rows) == len(located):
        return with_columns(table_rows, _COLUMNS, scores)
    lines: list[Sequence[Any]] = [("sentence", "text", *_COLUMNS)]
    for number, (line, cells) in enumerate(zip(located, scores, strict=True), 1):
        lines.append((number, " ".join(word for word, _ in line.words), *cells))
    return lines


def _totals(reader: Reader, scorer: Scorer, corpus: str, spelling: bool) -> dict[str, Any]:
    text = list(reader.corpus(corpus))
    sentences, logprobs = _logprobs(scorer, text, spelling)
    warn_unparsed(np.flatnonzero(logprobs == -math.inf))
    entropy = float(-logprobs.sum() / sentences.events)
    totals = {
        "entropy": entropy,
        "perplexity": perplexity_of(entropy),
        "sentences": sentences.size,
        "tokens": len(sentences.tokens),
        "unknown": int(np.count_nonzero(sentences.tokens == scorer.vocabulary.unknown)),
    }
    if spelling:
        characters = sum(len(token) + 1 for tokens in text for token in tokens)  # With a space.
        totals["bits_per_character"] = float(-logprobs.sum() / characters)
    return totals


@click.command(cls=GuardedCommand)
@click.argument("model", type=INPUT)
@click.argument("corpus", type=INPUT)
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
@click.option("--by-sentence", is_flag=True, help="Print a TSV row for each sentence.")
@spelling_option
@jobs_option
@with_reader
def score(
    reader: Reader,
    model: str,
    corpus: str,
    as_json: bool,
    by_sentence: bool,
    spelling: bool,
    jobs: int,
) -> None:
    """Print the entropy of CORPUS, in bits per token. Each sentence's end counts as a token."""
    if as_json and by_sentence:
        raise InputError("--json and --by-sentence are both given; choose one")
    scorer = load_scorer(reader, model, jobs)
    if by_sentence:
        print(delimited(_by_sentence(reader, scorer, corpus, spelling), "\t"), end="")
    elif as_json:
        print(json.dumps(for_json(_totals(reader, scorer, corpus, spelling))))
    else:
        totals = _totals(reader, scorer, corpus, spelling)
        width = max(map(len, totals)) + 1
        for name, value in totals.items():
            figure = f"{value:.6f}" if isinstance(value, float) else str(value)
            print(name.ljust(width) + figure)
