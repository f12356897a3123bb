"""The command line."""

import csv
import errno
import io
import json
import os
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest
from nltk import PCFG, Tree
from pytest import approx

from nltk_bgi import load
from nltk_bgi.cli.program import is_closed_pipe
from nltk_bgi.trainers.methods import METHODS

COMMAND = [sys.executable, "-m", "nltk_bgi"]


@pytest.fixture
def files(cli, train, english):
    Path("small.txt").write_text("\n".join(map(" ".join, train[:100])))
    Path("ideal.pcfg").write_text((english / "ideal.pcfg").read_text())
    Path("broken.bgi").write_bytes(b"PK\x03\x04 and no more")
    Path("empty.txt").touch()


def test_score(cli, english):
    result = json.loads(cli("score", english / "ideal.pcfg", english / "test.txt", "--json").out)
    tokens = len((english / "test.txt").read_text().split())
    assert result == approx(
        {
            "entropy": 2.169266,
            "perplexity": 2**2.169266,
            "sentences": 500,
            "tokens": tokens,
            "unknown": 0,
        }
    )


@pytest.mark.parametrize("method", METHODS)
def test_each_method_serves_each_command(cli, files, method):
    size = [] if method == "greedy" else ["-n", 3]
    assert "as text" in cli("induce", "small.txt", "-o", "m.bgi", "--method", method, *size).err
    lines = Path("small.txt").read_text().split("\n")
    trees = cli("parse", "m.bgi", "small.txt").out.splitlines()
    assert [" ".join(Tree.fromstring(tree).leaves()) for tree in trees] == lines
    assert len(cli("sample", "m.bgi", "-n", 7).out.splitlines()) == 7
    assert PCFG.fromstring(cli("export", "m.bgi").out).productions() == load("m.bgi").productions()
    assert "such as:" not in cli("show", "m.bgi").out
    assert "such as:" in cli("show", "m.bgi", "--corpus", "small.txt").out
    rows = list(
        csv.DictReader(io.StringIO(cli("surprisal", "m.bgi", "small.txt").out), delimiter="\t")
    )
    entropy = json.loads(cli("score", "m.bgi", "small.txt", "--json").out)["entropy"]
    assert sum(float(row["surprisal"]) for row in rows) / len(rows) == approx(entropy, abs=1e-5)
    cli("simplify", "m.bgi", "small.txt", "-o", "s.pcfg")
    assert load("s.pcfg").description_length() < load("m.bgi").description_length() + 500
    assert not list(Path().glob("*.checkpoint"))


@pytest.mark.parametrize("model", ["m.bgi", "m.pcfg"])
def test_the_model_keeps_its_preprocessing(cli, model):
    Path("a.txt").write_text("The/DT dog/NN ,/, talks/VBZ\n" * 20)
    cli("induce", "a.txt", "-o", model, "--tags", "--no-punctuation", "--method", "greedy")
    assert json.loads(cli("score", model, "a.txt", "--json").out)["tokens"] == 60
    tree = Tree.fromstring(cli("parse", model, "a.txt").out.splitlines()[0])
    assert tree.pos() == [("The", "DT"), ("dog", "NN"), ("talks", "VBZ")]


def test_parse_draws_and_marks_what_has_no_parse(cli, files, monkeypatch):
    def parse(*options):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"Bob talks\ntalks <b>\n")))
        return cli("parse", "ideal.pcfg", *options)

    printed = parse("--svg", "t.svg")
    assert printed.out == "(S (NP (Name Bob)) (VP (Vi talks)))\n(NOPARSE talks <b>)\n"
    assert "1 sentence(s) have no parse" in printed.err
    assert {"Bob", "<b>"} <= set(ElementTree.parse("t.svg").getroot().itertext())
    assert "|" in parse("--draw").out


def test_refining_a_grammar(cli, files):
    cli("induce", "small.txt", "--initial", "ideal.pcfg", "-o", "m.pcfg")
    before, after = (
        json.loads(cli("score", m, "small.txt", "--json").out) for m in ("ideal.pcfg", "m.pcfg")
    )
    assert after["entropy"] < before["entropy"]


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("induce empty.txt -o m.bgi", "empty"),
        ("induce missing.txt -o m.bgi", "cannot be read"),
        ("induce small.txt -o nowhere/m.bgi", "cannot be written"),
        ("induce small.txt -o m.txt", "end a model's name"),
        ("induce small.txt -o m.bgi -n 0", "-n"),
        ("induce small.txt -o m.bgi -n x", "auto"),
        ("induce small.txt -o m.bgi --max-rules 3", "at least"),
        ("induce small.txt -o m.bgi --method ngram --max-rules 99", "means nothing"),
        ("induce small.txt -o m.bgi --brackets", "no brackets"),
        ("induce small.txt -o m.bgi --max-length 3", "small.txt:"),
        ("induce nltk:nothing -o m.bgi", "no corpus"),
        ("score broken.bgi small.txt", "damaged"),
        ("score small.txt ideal.pcfg", "small.txt:1"),
        ("simplify ideal.pcfg small.txt --size-weight nan", "above 0"),
        ("compare small.txt --html nowhere/r.html", "cannot be written"),
        ("parse ideal.pcfg small.txt --jobs 0", "--jobs"),
        ("induce small.txt -o m.bgi --method kneser-ney --smoothing jelinek-mercer", "contradicts"),
        ("frobnicate", "No such command"),
    ],
)
def test_bad_input_gets_one_line_and_leaves_nothing(cli, files, command, cause):
    before = set(Path().iterdir())
    printed = cli(*command.split(), status=2)
    assert printed.out == ""
    assert printed.err.count("\n") == 1
    assert cause in printed.err
    assert set(Path().iterdir()) == before


def test_a_missing_treebank_gets_the_command_that_fetches_it(tmp_path):
    code = "import nltk, nltk_bgi.cli; nltk.data.path.clear(); nltk_bgi.cli.main()"
    done = subprocess.run([sys.executable, "-c", code, "reproduce"], capture_output=True, text=True)
    assert done.returncode == 2
    assert done.stderr.endswith("python -m nltk.downloader treebank\n")
    assert done.stderr.count("\n") == 1


def test_a_closed_pipe_is_quiet(english):
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run(
        [*COMMAND, "sample", english / "ideal.pcfg"], stdout=writing, stderr=subprocess.PIPE
    )
    os.close(writing)
    assert (done.returncode, done.stderr) == (0, b"")


def test_compare(cli, files):
    rows = json.loads(
        cli("compare", "small.txt", "--method", "ngram", "--json", "--html", "r.html").out
    )
    assert len(rows) == 4
    assert min(row["difference"] for row in rows) == 0
    assert "<svg" in Path("r.html").read_text()


def test_reproduce(cli, treebank):
    printed = cli("reproduce", "--quick", "--html", "r.html").out
    assert all(f"Table {number}" in printed for number in range(2, 6))
    assert "30,000" in printed
    assert Path("r.html").read_text().count("<table>") == 4


def test_the_demo(cli):
    printed = cli("demo").out
    assert all(part in printed for part in ("n-gram", "ideal grammar", "dog/cat/park -> ", "___"))
    assert "in-the-dog -> in/with the-dog [1.0]" in printed  # Lost if the guides stay.


def test_surprisal_numbers_sentences_as_the_input_does(cli, files):
    Path("a.txt").write_text("Bob talks\n. .\nMary talks .\n")
    printed = cli("surprisal", "ideal.pcfg", "a.txt", "--no-punctuation")
    assert [line[0] for line in printed.out.splitlines()[1:]] == list("111333")


def test_windows_reports_a_closed_pipe_as_an_invalid_argument():
    error = OSError(errno.EINVAL, "Invalid argument")
    assert is_closed_pipe(error, "win32")
    assert not is_closed_pipe(error, "linux")
