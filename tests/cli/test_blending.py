"""``blend``, its file in other commands, and ``--spelling``."""

import csv
import io
import json
from pathlib import Path

import pytest
from pytest import approx
from samples import MODELS

from nltk_bgi import blend, load, read_corpus

BLEND, GRAMMAR = MODELS / "v3-blend.bgi", MODELS / "v1-rules.bgi"
SENTENCE = ["the", "glorp", "sees", "mary"]


def table(printed):
    return list(csv.DictReader(io.StringIO(printed.out), delimiter="\t"))


@pytest.fixture
def corpus(written):
    return written(" ".join(SENTENCE) + "\n")


def test_the_command_makes_what_the_function_makes(cli, english):
    text, spare = english / "test.txt", english / "heldout.txt"
    assert "Wrote b.bgi" in cli("blend", GRAMMAR, text, "--heldout", spare, "-o", "b.bgi").err
    made = blend(load(GRAMMAR), read_corpus(text), read_corpus(spare))
    assert load("b.bgi").logprob(SENTENCE) == approx(made.logprob(SENTENCE))
    assert ".bgi" in cli("blend", GRAMMAR, text, "-o", "b.pcfg", status=2).err


@pytest.mark.parametrize("path", [BLEND, GRAMMAR, MODELS / "v1-ngram.bgi"], ids=lambda p: p.stem)
@pytest.mark.parametrize("flags", [[], ["--spelling"]])
def test_every_way_of_scoring_agrees(cli, corpus, path, flags):
    bits = load(path).surprisal(SENTENCE, spelling=bool(flags))
    totals = json.loads(cli("score", path, corpus, "--json", *flags).out)
    assert totals["entropy"] == approx(sum(bits) / 5, abs=1e-4)
    assert totals.get("bits_per_character") == (approx(sum(bits) / 20) if flags else None)
    (row,) = table(cli("score", path, corpus, "--by-sentence", *flags))
    assert float(row["logprob"]) == approx(-sum(bits), abs=1e-4)
    Path("words.csv").write_text("\n".join(["item,word", *(f"1,{word}" for word in SENTENCE)]))
    for source, expected in (
        ([corpus], bits),
        (["words.csv", "--sentence-column", "item"], bits[:4]),
    ):
        rows = table(cli("surprisal", path, *source, "--entropy", *flags))
        assert [float(row["surprisal"]) for row in rows] == approx(expected, abs=1e-4)
        assert [row["unknown"] for row in rows[:4]] == ["0", "1", "0", "0"]


@pytest.mark.parametrize("command", ["parse", "sample", "show", "export"])
def test_other_commands_use_its_grammar(cli, corpus, command):
    more = [corpus] * (command == "parse")
    assert cli(command, BLEND, *more).out == cli(command, GRAMMAR, *more).out != ""
