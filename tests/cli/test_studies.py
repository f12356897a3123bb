"""New text, and the tables that studies need."""

import csv
import io
import json
import math
from pathlib import Path

import nltk
import pytest
from pytest import approx

from nltk_bgi import GreedyTrainer, NgramTrainer, load

pytestmark = pytest.mark.filterwarnings("ignore:NLTK's English sentence model")
FIRST = ["Mr.", "Bob", "does", "n't", ",", "(", "today", ")", "."]
SECOND = ["Ann", "glorps", "."]


def table(printed):
    return list(csv.DictReader(io.StringIO(printed.out), delimiter="\t"))


@pytest.fixture
def model(cli):
    Path("prose.txt").write_text("Mr. Bob doesn't talk (today). Ann does, though.\n" * 9)
    cli("induce", "prose.txt", "--format", "prose", "--method", "greedy", "-o", "m.bgi")
    return load("m.bgi")


def test_new_text_is_tokenised_as_the_training_text_was(cli, model):
    Path("a.txt").write_text("Mr. Bob doesn\u2019t, (today).\n" + " ".join(FIRST), encoding="utf-8")
    result = json.loads(cli("score", "m.bgi", "a.txt", "--json").out)
    assert (result["tokens"], result["unknown"]) == (2 * len(FIRST), 0)
    assert model.tokenize("Mr. Bob doesn't, (today).") == FIRST
    assert json.loads(cli("score", "m.bgi", "a.txt", "--json", "--format", "text").out)["unknown"]


def test_other_spellings_of_a_token_are_known():
    grammar = GreedyTrainer().train([["-LRB-", "n't", "``", "''", "l\u2019eau", "<unk>", "]"]])
    found = grammar.lookup(["(", "n\u2019t", '"', '"', "”", "l'eau", "<Unk>", "-RSB-"])
    assert found == ["-LRB-", "n't", "``", "''", "''", "l\u2019eau", "<UNK>", "]"]


def test_parse_gives_a_line_for_each_line(cli, model):
    Path("a.txt").write_text("\nAnn does. Bob does.\n \n" + "Ann " * 9 + "\n\n")
    lines = cli("parse", "m.bgi", "a.txt", "--max-length", 8, "--skip-long").out.split("\n")
    assert [line[:3] for line in lines] == ["", "(S ", "", "(NO", "", ""]


def test_a_model_of_characters_splits_new_text(cli):
    Path("a.txt").write_text("小猫在窗台上睡觉\n" * 9, encoding="utf-8")
    cli("induce", "a.txt", "--characters", "--method", "greedy", "-o", "m.pcfg")
    printed = cli("parse", "m.pcfg", "a.txt", "-q")
    assert nltk.Tree.fromstring(printed.out.split("\n")[0]).leaves() == list("小猫在窗台上睡觉")
    assert printed.err == ""


@pytest.mark.parametrize("options", [[], ["--sentence-column", "item"]])
def test_a_word_a_row_comes_back_with_its_bits(cli, model, options):
    words = ["Mr.", "Bob", "doesn't,", "(today).", "Ann", "glorps."]
    rows = [f"{1 + (n > 3)}\t{word}\t-x{n}" for n, word in enumerate(words)]
    Path("a.tsv").write_text("\n".join(["item\tword\tsurprisal", *rows]))
    found = table(cli("surprisal", "m.bgi", "a.tsv", "--entropy", *options))
    assert list(found[0]) == ["item", "word", "surprisal", "surprisal_2", "unknown", "entropy"]
    assert ["\t".join(list(row.values())[:3]) for row in found] == rows
    a, b = model.surprisal(FIRST), model.surprisal(SECOND)
    bits = [a[0], a[1], sum(a[2:5]), sum(a[5:9]), b[0], sum(b[1:3])]
    assert [float(row["surprisal_2"]) for row in found] == approx(bits)
    assert "".join(row["unknown"] for row in found) == "000001"
    after = nltk.probability.entropy(model.next_token_probs(FIRST[:5]))
    assert float(found[2]["entropy"]) == approx(after)


@pytest.mark.parametrize("title", ["sentence", "Sent_ID"])
@pytest.mark.parametrize("keys", ["1,1,2,2", "Ann does,Ann does,Bob does,Bob does", "1,,2,"])
def test_a_column_of_sentences_parts_the_rows_unasked(cli, model, title, keys):
    rows = map("{},{}\n".format, keys.split(","), ["Ann", "does", "Bob", "does"])
    Path("a.csv").write_text(f"{title},word\n" + "".join(rows))
    bits = [*model.surprisal(["Ann", "does"])[:2], *model.surprisal(["Bob", "does"])[:2]]
    found = table(cli("surprisal", "m.bgi", "a.csv"))
    assert [float(row["surprisal"]) for row in found] == approx(bits)


@pytest.mark.parametrize("last", ["does\u0964", "does\u1362", "„does.“", "»does!«"])
def test_rows_end_a_sentence_in_any_script(cli, model, last):
    Path("a.csv").write_text(f"n,word\n1,Ann\n2,{last}\n3,Ann\n", encoding="utf-8")
    found = table(cli("surprisal", "m.bgi", "a.csv"))
    assert found[2]["surprisal"] == found[0]["surprisal"]


@pytest.mark.parametrize("command", [["surprisal"], ["score", "--by-sentence"]])
@pytest.mark.parametrize("quoting", [True, False])
def test_a_tables_own_cells_come_back_unchanged(cli, model, command, quoting):
    rows = [["word", " note"], ["do\xades", ' "a"'], ['"Ann"', "\u200eb "], ["Bob.", "e\u0301"]]
    with open("a.tsv", "w", encoding="utf-8", newline="") as stream:
        if quoting:
            rows += [["Ann", "c\rd"], ["does", "e\r\nf"]]
            csv.writer(stream, delimiter="\t").writerows(rows)
        else:
            stream.writelines("\t".join(row) + "\n" for row in rows)
    printed = cli(command[0], "m.bgi", "a.tsv", *command[1:]).out
    found = csv.reader(io.StringIO(printed, newline=""), delimiter="\t")
    assert [row[:2] for row in found] == rows


def test_interleaved_rows_are_grouped(cli, model):
    Path("a.csv").write_text("s,word\n1,Ann\n2,Bob\n1,does\n2,\n")
    found = table(cli("surprisal", "m.bgi", "a.csv", "--sentence-column", "s"))
    assert float(found[2]["surprisal"]) == approx(model.surprisal(["Ann", "does"])[1])
    assert found[3]["surprisal"] == ""
    assert "s, word" in cli("surprisal", "m.bgi", "a.csv", "--sentence-column", "x", status=2).err


@pytest.mark.parametrize(
    ("word", "options", "cause"),
    [
        ("does.", ["--sentence-column", "s"], "1 group(s) go on"),
        ("does", [], "no final punctuation"),
    ],
)
def test_rows_that_may_be_several_sentences_are_warned_of(cli, model, word, options, cause):
    Path("a.csv").write_text("s,word\n" + f"1,Ann\n1,{word}\n" * 2)
    assert cause in cli("surprisal", "m.bgi", "a.csv", *options).err


def test_lines_of_several_sentences_are_warned_of(cli, model):
    assert "several sentences" in cli("score", "m.bgi", "prose.txt").err
    assert "several sentences" not in cli("score", "m.bgi", "prose.txt", "--format", "prose").err


def test_training_data_is_not_called_held_out(cli):
    for count, data in (2, "its training data"), (20, "held-out data"):
        Path("a.txt").write_text("a b\n" * count)
        assert data in cli("induce", "a.txt", "-n", 2, "-o", "n.bgi").err


def test_the_entropy_of_the_next_token(cli):
    grammar = NgramTrainer(order=2).train([SECOND, SECOND[::2]] * 9)
    grammar.save("n.bgi")
    Path("a.txt").write_text("Ann .\n")
    found = [
        float(row["entropy"]) for row in table(cli("surprisal", "n.bgi", "a.txt", "--entropy"))
    ]
    after = [nltk.probability.entropy(grammar.next_token_probs(["Ann", "."][:n])) for n in (1, 2)]
    assert found == approx([*after, 0])


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.csv", "pair,sentence\n7,Ann glorps.\n8,\n"),
        ("a.jsonl", '{"pair": 7, "sentence": "Ann glorps."}\n{"pair": 8, "sentence": ""}\n'),
    ],
)
def test_scores_by_sentence_keep_a_tables_columns(cli, model, name, text):
    Path(name).write_text(text)
    first, second = table(cli("score", "m.bgi", name, "--by-sentence"))
    assert float(first.pop("logprob")) == approx(model.logprob(SECOND))
    assert first == {"pair": "7", "sentence": "Ann glorps.", "tokens": "3", "unknown": "1"}
    assert (second["pair"], second["logprob"]) == ("8", "")


def test_scores_by_sentence_of_plain_text(cli, english):
    Path("a.txt").write_text("Bob talks\n\ntalks Bob\n")
    rows = table(cli("score", english / "ideal.pcfg", "a.txt", "--by-sentence"))
    assert [(row["sentence"], row["text"]) for row in rows] == [
        ("1", "Bob talks"),
        ("2", "talks Bob"),
    ]
    assert float(rows[1]["logprob"]) == -math.inf < float(rows[0]["logprob"])
