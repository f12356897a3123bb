"""The grammar and its blend against Kneser-Ney, by token and by character, and what they cost."""

import tempfile
from collections import Counter
from pathlib import Path

import numpy as np

from benchmarks.bases import base_of, rate
from benchmarks.measuring import command, seconds
from benchmarks.quality import read_split
from nltk_bgi import InducedPCFG, NgramTrainer, blend, load
from nltk_bgi.evaluation.domains import Split
from nltk_bgi.grammar.scoring.character_model import Alphabet, code_points
from nltk_bgi.grammar.scoring.kneser_ney import kneser_ney
from nltk_bgi.grammar.scoring.ngram_counts import count_ngrams
from nltk_bgi.grammar.scoring.predictor import Predictor, scorer_of

_CHARACTER_ORDERS = range(2, 13)
_TIMED_SENTENCES = 200


def _bits(model: Predictor, sentences: list[list[str]]) -> np.ndarray:
    return scorer_of(model).surprisals(scorer_of(model).many(sentences))


def _by_token(
    name: str, parts: Split, grammar: InducedPCFG, blended: Predictor, min_count: int
) -> dict[str, np.ndarray]:
    ngram = NgramTrainer(smoothing="kneser-ney", min_count=min_count).train(*parts[:2])
    models = {"Kneser-Ney": ngram, "grammar": grammar, "blend": blended}
    bits = {label: _bits(model, parts.test) for label, model in models.items()}
    baseline = bits["Kneser-Ney"].mean()
    print(
        f"{name}, bits per token: Kneser-Ney {baseline:.3f} (order {ngram.training['order']}, "
        f"weight {ngram.training['unknown_weight']})",
        *(
            f"{k} {bits[k].mean():.3f} = {bits[k].mean() / baseline:.4f}"
            for k in ("grammar", "blend")
        ),
        sep="; ",
    )
    return bits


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


def _by_character(
    name: str, parts: Split, grammar: InducedPCFG, bits: dict[str, np.ndarray]
) -> None:
    """The three models have one vocabulary, and so one cost of letters."""
    letters = scorer_of(grammar).letter_bits(parts.test)
    characters = sum(len(token) + 1 for tokens in parts.test for token in tokens)
    baseline, order = character_baseline(parts)
    print(
        f"{name}, bits per character: Kneser-Ney on characters {baseline / characters:.3f} "
        f"(order {order})",
        *(f"{label} {(own + letters).sum() / characters:.3f}" for label, own in bits.items()),
        sep="; ",
    )
    counts = Counter(token for tokens in parts.train for token in tokens)
    once = np.array([counts[token] == 1 for tokens in parts.test for token in [*tokens, None]])
    if once.any() and (new := letters > 0).any():
        for label in "grammar", "blend":
            print(
                f"{name}, mean surprisal under the {label}: words seen once "
                f"{bits[label][once].mean():.1f}; unknown words {bits[label][new].mean():.1f}, and "
                f"with spelling {(bits[label] + letters)[new].mean():.1f}"
            )


def _scoring_ratios(grammar: InducedPCFG, blended: Predictor, test: list[list[str]]) -> list[float]:
    """The blend's time over the grammar's: for a whole text, and a call for each sentence."""
    works = lambda model: _bits(model, test), lambda model: [*map(model.surprisal, test)]
    return [
        seconds(lambda work=work: work(blended), 3) / seconds(lambda work=work: work(grammar), 3)
        for work in works
    ]


def run(folder: str) -> None:
    name, parts, base = Path(folder).name, read_split(folder), base_of(folder)
    with tempfile.TemporaryDirectory() as scratch:
        model, output = Path(scratch, "grammar.bgi"), Path(scratch, "blend.bgi")
        base.grammar.save(model)
        train, heldout = Path(folder, "train.txt"), Path(folder, "heldout.txt")
        options = "--heldout", heldout, "--format", "text", "-o", output, "-q"
        cost = command("blend", model, train, *options)
        blended, megabytes = load(output), output.stat().st_size / 2**20
    _by_character(name, parts, base.grammar, _by_token(name, parts, base.grammar, blended, 1))
    whole, each = _scoring_ratios(base.grammar, blended, parts.test[:_TIMED_SENTENCES])
    print(
        f"{name}, the command blend: {cost.seconds:.1f} s, "
        f"{cost.seconds * rate() / 1e12 / base.tflop:.3f} of the induction, "
        f"{cost.gibibytes:.2f} GiB, a file of {megabytes:.1f} MiB; scoring takes {whole:.2f} of "
        f"the grammar's surprisal, and {each:.2f} a sentence at a time"
    )
    grammar = base_of(folder, min_count=2).grammar
    _by_token(f"{name}, --min-count 2", parts, grammar, blend(grammar, *parts[:2]), 2)
