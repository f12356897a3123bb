"""``compare``: our methods beside NLTK's, on one vocabulary and the same events.

Differences in entropy get an interval from the paired bootstrap (Efron and Tibshirani 1993).
"""

import time
import warnings
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from nltk import Tree
from nltk.lm.api import LanguageModel
from tqdm import tqdm

from nltk_bgi._errors import InputError, size_or_auto, warn, whole_number
from nltk_bgi._types import Array
from nltk_bgi.corpus.sentences import (
    Sentence,
    as_annotated_tokens,
    as_tokens,
    each_sentence,
)
from nltk_bgi.corpus.treebank import clean
from nltk_bgi.corpus.vocabulary import END, UNKNOWN, Vocabulary
from nltk_bgi.evaluation import baseline_trees
from nltk_bgi.evaluation.domains import Split, split
from nltk_bgi.evaluation.entrants import Entrant, Methods, entrants, possible_overlap, unfairness
from nltk_bgi.evaluation.findings import Column, Findings, ResultRow, Section, Sheet
from nltk_bgi.evaluation.nltk_models import (
    NLTK_MODELS,
    best_model,
    fitted_copy,
    sentence_bits,
    stored_ngrams,
)
from nltk_bgi.evaluation.tree_scores import predicted_trees
from nltk_bgi.fitting.data import collect
from nltk_bgi.grammar.blend import counts_of
from nltk_bgi.grammar.pcfg import InducedPCFG, compiled_of, is_ngram
from nltk_bgi.grammar.rules.sampler import RandomState, seed_of
from nltk_bgi.grammar.scoring.predictor import perplexity_of, scorer_of
from nltk_bgi.metrics.brackets import score_trees
from nltk_bgi.ngrams.model import MOST_ORDER
from nltk_bgi.trainers.base import BaseTrainer
from nltk_bgi.trainers.blending import blend

USUAL_METHODS = ("bayesian", "greedy", "ngram", "kneser-ney")

_RESAMPLES = 2000  # So that each 2.5% tail of the interval rests on 50 of them.
_COLUMNS = [
    Column("model", "model"),
    Column("n", "n"),
    Column("entropy", "entropy", ".3f"),
    Column("perplexity", "perplexity", ".2f"),
    Column("difference", "difference", "+.3f"),
    Column("low", "low", "+.3f"),
    Column("high", "high", "+.3f"),
    Column("parameters", "parameters", ","),
    Column("rules", "rules", ","),
    Column("seconds", "seconds", ".1f"),
    Column("f1", "F1", ".1f"),
    Column("f1_pooled", "pooled F1", ".1f"),
]


def size_figures(name: str, grammar: InducedPCFG) -> ResultRow:
    size = grammar.training.get("nonterminals", grammar.training.get("order"))
    compiled = compiled_of(grammar)
    rules = None if is_ngram(grammar) else compiled.size
    return {"model": name, "n": size, "parameters": compiled.parameters, "rules": rules}


def timed_training(name: str, trainer: Any, parts: Split) -> tuple[InducedPCFG, ResultRow]:
    started = time.perf_counter()
    with warnings.catch_warnings():
        # The whole corpus was checked for those, and every method would warn again.
        warnings.filterwarnings("ignore", ".* look like a treebank's traces")
        grammar = trainer.train(parts.train, parts.heldout)
    return grammar, size_figures(name, grammar) | {"seconds": time.perf_counter() - started}


def paired_interval(differences: Array, events: Array, seed: int) -> tuple[float, float]:
    """The 95% bootstrap interval of a difference in entropy, resampling whole sentences."""
    generator = np.random.default_rng(seed)
    resamples = (generator.integers(len(events), size=len(events)) for _ in range(_RESAMPLES))
    ratios = [differences[chosen].sum() / events[chosen].sum() for chosen in resamples]
    low, high = np.percentile(ratios, [2.5, 97.5], method="nearest")
    return float(low), float(high)


def _checked(sentences: Iterable[Sentence], name: str, max_length: int) -> list[Any]:
    listed = [
        sentence if isinstance(sentence, Tree) else as_annotated_tokens(sentence, where)
        for sentence, where in each_sentence(sentences, name)
    ]
    collect(listed, name, max_length, brackets=False)
    return [sentence for sentence in listed if as_tokens(sentence)]


def _on_one_vocabulary(parts: Split, min_count: int) -> Split:
    vocabulary = Vocabulary.count(map(as_tokens, parts.train), min_count)

    def mapped(sentence: Any) -> Any:
        if isinstance(sentence, Tree):
            return clean(sentence, lambda word, _: vocabulary.lookup([word]))
        return vocabulary.lookup(sentence)

    return Split(*([mapped(sentence) for sentence in part] for part in parts))


def _for_nltk(parts: Split) -> Split:
    """With a prefix on each token, so that none of the corpus is taken for NLTK's padding."""
    train, heldout, test = (
        [[f"_{token}" for token in as_tokens(sentence)] for sentence in part] for part in parts
    )
    if not any(f"_{UNKNOWN}" in sentence for sentence in train):
        train.append([f"_{UNKNOWN}"])  # NLTK gives a token that it has not seen no mass.
    return Split(train, heldout, test)


def _nltk_rows(parts: Split, order: int | str, progress: bool) -> Iterator[tuple[ResultRow, Array]]:
    train, heldout, test = _for_nltk(parts)
    for name in tqdm(NLTK_MODELS, "nltk.lm", disable=not progress, leave=False):
        started = time.perf_counter()
        model = best_model(name, train, heldout, order)
        row = {"model": name, "n": model.order, "parameters": stored_ngrams(model)}
        yield row | {"seconds": time.perf_counter() - started}, sentence_bits(model, test)


def _blend_row(
    grammar: InducedPCFG, row: ResultRow, parts: Split, test: list[list[str]]
) -> tuple[ResultRow, Array]:
    """Its parameters and seconds include those of the grammar, whose row is given."""
    started = time.perf_counter()
    blended = blend(grammar, parts.train, parts.heldout)
    seconds = time.perf_counter() - started
    counts, scorer = counts_of(blended), scorer_of(blended)
    blend_row = row | {
        "model": "blend",
        "n": len(counts.levels),
        "parameters": row["parameters"] + counts.parameters,
        "seconds": row["seconds"] + seconds,
    }
    return blend_row, -scorer.logprobs(scorer.many(test))


def _bracket_rows(
    parts: Split, min_count: int, trained: dict[str, InducedPCFG]
) -> Iterator[ResultRow]:
    gold = parts.test
    predictions: dict[str, Sequence[Tree | None]] = {
        name: predicted_trees(grammar, gold, "consensus" if grammar.training else None)
        for name, grammar in trained.items()
        if not is_ngram(grammar)
    }
    predictions |= {
        "left-branching": baseline_trees.branching_trees(gold, right=False),
        "right-branching": baseline_trees.branching_trees(gold, right=True),
        "punctuation rule": baseline_trees.punctuation_rule_trees(
            gold, parts.heldout or parts.train
        ),
        "nltk.induce_pcfg": baseline_trees.treebank_pcfg_trees(gold, parts.train, min_count),
    }
    for name, trees in predictions.items():
        scores = score_trees(gold, trees)
        if scores["scored"]:
            # If neither the gold nor the trees have any phrase, they agree.
            pooled = scores["f1"] if scores["pooled_f1"] is None else scores["pooled_f1"]
            yield {"model": name, "f1": scores["f1"], "f1_pooled": pooled}


class _Result(NamedTuple):
    row: ResultRow
    bits: Array  # [test sentence]
    grammar: InducedPCFG | None = None
    note: str | None = None


def _nltk_result(name: str, model: LanguageModel, parts: Split, shared: set[str]) -> _Result:
    """One that is not fitted is fitted here, on the shared vocabulary unless it has its own."""
    train, _, test = ([as_tokens(sentence) for sentence in part] for part in parts)
    has_vocabulary = bool(model.counts.N() or len(model.vocab) or model.vocab.cutoff > 1)
    if not has_vocabulary:
        train, _, test = _for_nltk(parts)
    fitted = model if model.counts.N() else fitted_copy(model, train)
    note = unfairness(name, [*fitted.vocab], shared, test) if has_vocabulary else None
    if fitted.order > 1 and not fitted.counts[END]:
        warn(
            f"{name} has seen no {END}, so the end of each sentence costs it too much; fit it on "
            "nltk.lm.preprocessing.padded_everygram_pipeline, or give it unfitted"
        )
    row: ResultRow = {"model": name, "n": model.order, "parameters": stored_ngrams(fitted)}
    return _Result(row, sentence_bits(fitted, test), note=note)


def _result(name: str, entrant: Entrant, original: Split, parts: Split) -> _Result:
    """``parts`` are the ``original`` sentences on the shared vocabulary."""
    tokens = [as_tokens(sentence) for sentence in parts.test]
    shared = {token for sentence in parts.train for token in as_tokens(sentence)}
    if isinstance(entrant, LanguageModel):
        return _nltk_result(name, entrant, parts, shared)
    row: ResultRow = {"model": name}
    note = None
    if isinstance(entrant, BaseTrainer):
        entrant, row = timed_training(name, entrant, original)
    else:
        note = unfairness(name, scorer_of(entrant).vocabulary.tokens, shared, tokens)
    scorer = scorer_of(entrant)
    bits = -scorer.logprobs(scorer.many(tokens))
    if isinstance(entrant, InducedPCFG):
        return _Result(size_figures(name, entrant) | row, bits, entrant, note)
    return _Result(row, bits, note=note)


def _entropy_figures(bits: Array, baseline_bits: Array, events: Array, seed: int) -> ResultRow:
    """Each array has a value for each test sentence."""
    entropy, differences = float(bits.sum() / events.sum()), bits - baseline_bits
    if not np.isfinite(entropy):  # Some sentence has no probability.
        return {"entropy": entropy, "perplexity": entropy}
    low, high = paired_interval(differences, events, seed)
    return {
        "entropy": entropy,
        "perplexity": perplexity_of(entropy),
        "difference": float(differences.sum() / events.sum()),
        "low": low,
        "high": high,
    }


def compare_methods(
    sentences: Iterable[Sentence],
    heldout: Iterable[Sentence] | None,
    test: Iterable[Sentence] | None,
    *,
    methods: Methods,
    nonterminals: int | str,
    order: int | str,
    brackets: bool,
    min_count: int,
    max_length: int,
    random_state: RandomState,
    n_jobs: int,
    progress: bool,
) -> Findings:
    """The measuring behind ``nltk_bgi.compare``, which explains the parameters."""
    seed = seed_of(random_state)
    size_or_auto("order", order, MOST_ORDER)
    whole_number("min_count (--min-count)", min_count)
    entered = entrants(
        methods,
        brackets,
        nonterminals=nonterminals,
        order=order,
        min_count=min_count,
        max_length=max_length,
        random_state=seed,
        n_jobs=n_jobs,
        progress=progress,
    )
    original = split(
        _checked(sentences, "sentence", max_length),
        None if heldout is None else _checked(heldout, "held-out sentence", max_length),
        None if test is None else _checked(test, "test sentence", max_length),
    )
    has_trees = all(isinstance(sentence, Tree) for part in original for sentence in part)
    if brackets and not has_trees:
        raise InputError("brackets=True (--brackets) needs trees; give a treebank, or drop it")
    parts = _on_one_vocabulary(original, min_count)
    tokens = [as_tokens(sentence) for sentence in parts.test]

    rows: dict[str, ResultRow] = {}
    bits: dict[str, Array] = {}  # Of each test sentence, by model.
    grammars: dict[str, InducedPCFG] = {}
    remarks = [possible_overlap(entered) if test is None else None]
    if taken := entered.keys() & NLTK_MODELS.keys():
        raise InputError(f"the table has a row called {min(taken)} already; choose another name")
    for name, entrant in entered.items():
        rows[name], bits[name], grammar, remark = _result(name, entrant, original, parts)
        remarks.append(remark)
        if grammar is not None:
            grammars[name] = grammar
        if (
            name == "bayesian"
            and grammar
            and isinstance(entrant, BaseTrainer)
            and "blend" not in entered
        ):
            rows["blend"], bits["blend"] = _blend_row(grammar, rows[name], original, tokens)
    for row, nltk_bits in _nltk_rows(parts, order, progress):
        rows[row["model"]], bits[row["model"]] = row, nltk_bits

    events = np.array([len(sentence) + 1 for sentence in tokens])
    trained_here = [name for name, entrant in entered.items() if isinstance(entrant, BaseTrainer)]
    ngrams = [*NLTK_MODELS, *(name for name in trained_here if is_ngram(grammars[name]))]
    best_ngram = min(ngrams, key=lambda name: bits[name].sum())
    for name, row in rows.items():
        row |= _entropy_figures(bits[name], bits[best_ngram], events, seed)
    notes = [
        f"Sentences: {len(parts.train):,} to train on, {len(parts.heldout):,} held out, "
        f"{len(parts.test):,} to test on. Entropy is in bits per token.",
        f"The difference is from the best n-gram, {best_ngram}; low and high bound its 95% paired "
        "bootstrap interval.",
        *filter(None, remarks),
    ]
    if has_trees:
        for row in _bracket_rows(original, min_count, grammars):
            rows[row["model"]] = rows.get(row["model"], {}) | row
        notes.append(
            "F1 is unlabelled, of consensus trees. Punctuation is learnt from, but not scored."
        )
    sheet = Sheet("Test results", _COLUMNS, list(rows.values()))
    section = Section(sheet, grammars, [as_tokens(sentence) for sentence in original.test])
    return Findings("Grammars beside n-grams", [section], notes)
