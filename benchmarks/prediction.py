"""The grammar and its blend against Kneser-Ney, by token and by character, and what they cost."""

import tempfile
from collections import Counter
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.bases import base_of, rate
from benchmarks.measuring import command, seconds, write_sentences
from benchmarks.quality import read_split
from benchmarks.scale import shuffled_brown
from nltk_bgi import InducedPCFG, NgramTrainer, blend, load
from nltk_bgi._types import Array
from nltk_bgi.evaluation.domains import Split
from nltk_bgi.grammar.scoring.predictor import Predictor, scorer_of
from nltk_bgi.kernels.sentences import Sentences
from nltk_bgi.ngrams.alphabet import Alphabet, code_points
from nltk_bgi.ngrams.blend_counts import fit_blend_counts
from nltk_bgi.ngrams.counts import base_distribution, count_ngrams
from nltk_bgi.ngrams.keys import events
from nltk_bgi.ngrams.kneser_ney import kneser_ney

Models = dict[str, Predictor]

_BASELINE = "Kneser-Ney"
_CHARACTER_ORDERS = range(3, 13)  # Wide, so that the baseline has its best order.
_TIMED_SENTENCES = 200  # Few, since each of six timings is repeated three times.


def _bits(model: Predictor, sentences: list[list[str]], spelling: bool = False) -> Array:
    scorer = scorer_of(model)
    packed = scorer.many(sentences)
    return scorer.spelt_surprisals(packed, sentences) if spelling else scorer.surprisals(packed)


def _models(parts: Split, grammar: InducedPCFG, blended: Predictor, min_count: int) -> Models:
    ngram = NgramTrainer(smoothing="kneser-ney", min_count=min_count).train(*parts[:2])
    return {_BASELINE: ngram, "grammar": grammar, "blend": blended}


def _by_token(name: str, parts: Split, models: Models) -> None:
    bits = {label: _bits(model, parts.test).mean() for label, model in models.items()}
    figures = (f"{label} {mean:.3f} = {mean / bits[_BASELINE]:.4f}" for label, mean in bits.items())
    print(f"{name}, bits per token:", "; ".join(figures), flush=True)


def character_baseline(parts: Split) -> tuple[float, int]:
    """The least test bits of Kneser-Ney on characters, and its order, which the test text picks.

    It learns new characters from those seen once, and names them as the speller does.
    """
    train, test = (code_points([*map(" ".join, part)]) for part in (parts.train, parts.test))
    alphabet = Alphabet(train)
    numbered, order = alphabet.numbered(test), _CHARACTER_ORDERS[-1]
    counted = count_ngrams(alphabet.numbered(train), alphabet.new + 1, order, alphabet.new)
    bits, order = min(
        (-kneser_ney(counted[:order], alphabet.base(), 1.0).logprobs(numbered).sum(), order)
        for order in _CHARACTER_ORDERS
    )
    return bits + alphabet.naming_bits(test).sum(), order


def _by_character(name: str, parts: Split, models: Models) -> None:
    bits = {label: _bits(model, parts.test, spelling=True) for label, model in models.items()}
    characters = sum(len(token) + 1 for tokens in parts.test for token in tokens)
    baseline, order = character_baseline(parts)
    print(
        f"{name}, bits per character: {_BASELINE} on characters {baseline / characters:.3f} "
        f"(order {order})",
        *(f"{label} {token_bits.sum() / characters:.3f}" for label, token_bits in bits.items()),
        sep="; ",
    )
    counts = Counter(token for tokens in parts.train for token in tokens)
    # For each test token, how often training had it; -1 for a sentence's end.
    seen = np.concatenate([[*(counts[token] for token in tokens), -1] for tokens in parts.test])
    if 0 in seen and 1 in seen:
        figures = (
            f"{label} {token_bits[seen == 0].mean():.1f}, {token_bits[seen == 1].mean():.1f}"
            for label, token_bits in bits.items()
        )
        print(f"{name}, mean bits of unknown words, and of those seen once:", "; ".join(figures))


def _scoring_ratios(grammar: InducedPCFG, blended: Predictor, test: list[list[str]]) -> str:
    """The blend's time over the grammar's."""
    tasks = {
        "for a text": lambda model: _bits(model, test),
        "with spelling": lambda model: _bits(model, test, spelling=True),
        "a sentence at a time": lambda model: [*map(model.surprisal, test)],
    }
    return ", ".join(
        f"{seconds(partial(work, blended), 3) / seconds(partial(work, grammar), 3):.2f} {label}"
        for label, work in tasks.items()
    )


def run(folder: str) -> None:
    name, parts, base = Path(folder).name, read_split(folder), base_of(folder)
    with tempfile.TemporaryDirectory() as scratch:
        model, output = Path(scratch, "grammar.bgi"), Path(scratch, "blend.bgi")
        base.grammar.save(model)
        train, heldout = Path(folder, "train.txt"), Path(folder, "heldout.txt")
        options = "--heldout", heldout, "--format", "text", "-o", output, "-q"
        cost = command("blend", model, train, *options)
        blended, megabytes = load(output), output.stat().st_size / 2**20
    print(
        f"{name}, the command blend: {cost.seconds:.1f} s, "
        f"{cost.seconds * rate() / 1e12 / base.tflop:.3f} of the induction, "
        f"{cost.gibibytes:.2f} GiB, a file of {megabytes:.1f} MiB"
    )
    ratios = _scoring_ratios(base.grammar, blended, parts.test[:_TIMED_SENTENCES])
    print(f"{name}, the blend's scoring time over the grammar's: {ratios}")
    models = _models(parts, base.grammar, blended, 1)
    _by_token(name, parts, models)
    _by_character(name, parts, models)
    grammar = base_of(folder, min_count=2).grammar
    models = _models(parts, grammar, blend(grammar, *parts[:2]), 2)
    _by_token(f"{name}, --min-count 2", parts, models)


def control_entropy(grammar: InducedPCFG, parts: Split) -> float:
    """The test entropy of a blend with no grammar, whose counts back off to their base instead.

    The grammar lends only its vocabulary.
    """
    scorer = scorer_of(grammar)
    train, heldout, test = map(scorer.many, parts)
    base = base_distribution(train, scorer.vocabulary)

    def base_surprisals(sentences: Sentences) -> Array:
        tokens, _ = events(sentences, len(scorer.vocabulary), order=1)
        return -np.log2(base[tokens])

    counts = fit_blend_counts(train, train, heldout, scorer.vocabulary, base_surprisals)
    return float(counts.surprisals(test).mean())


def blend_control(folder: str) -> None:
    """What the grammar adds to a blend: test entropies over Kneser-Ney's, by default settings."""
    parts, grammar = read_split(folder), base_of(folder).grammar
    baseline = NgramTrainer(smoothing="kneser-ney").train(parts.train, parts.heldout)
    entropies = {
        "grammar": grammar.entropy(parts.test),
        "control": control_entropy(grammar, parts),
        "blend": blend(grammar, parts.train, parts.heldout).entropy(parts.test),
    }
    baseline_entropy = baseline.entropy(parts.test)
    ratios = (f"{label} {entropy / baseline_entropy:.4f}" for label, entropy in entropies.items())
    print(f"{Path(folder).name}, test entropy over {_BASELINE}'s:", "; ".join(ratios))


def _brown_folder(scratch: str) -> str:
    """With the split of ``brown-words``."""
    sentences, folder = shuffled_brown(), Path(scratch, "brown")
    folder.mkdir()
    parts = sentences[2000:], sentences[1000:2000], sentences[:1000]
    for name, part in zip(Split._fields, parts, strict=True):
        write_sentences(str(folder), f"{name}.txt", part)
    return str(folder)


def brown(scratch: str) -> None:
    run(_brown_folder(scratch))


def brown_blend_control(scratch: str) -> None:
    blend_control(_brown_folder(scratch))
