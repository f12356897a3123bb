"""Saving and loading, and damaged files."""

import json
import math
import zipfile

import nltk
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from samples import MODELS, SAVED, a_result_or_our_error, damage, edits, rewritten

from nltk_bgi import GreedyTrainer, InputError, _archive, load
from nltk_bgi._files import atomic_write
from nltk_bgi.grammar.pcfg import compiled_of

SENTENCE = ["the", "glorp", "sees", "Mary"]
GRAMMAR = "%start S\nS -> A 'café' [0.75] | \"it's\" [2.5e-1]\nA -> S [0.1] | 'a' [0.9]\n"


@pytest.mark.parametrize("name", ["m.bgi", "m.pcfg"])
def test_a_round_trip(trained, name, tmp_path):
    trained.save(tmp_path / name)
    loaded = load(tmp_path / name)
    assert loaded.productions() == trained.productions()
    assert loaded.logprob(SENTENCE) == approx(trained.logprob(SENTENCE), abs=1e-4)
    assert str(loaded.parser(helpers=False).parse_one(SENTENCE)) == str(
        trained.parser(helpers=False).parse_one(SENTENCE)
    )
    if name == "m.bgi":
        assert compiled_of(loaded).record == compiled_of(trained).record


@pytest.mark.parametrize("name", sorted(json.loads((MODELS / "expected.json").read_text())))
def test_models_of_each_released_version_open_whole(name):
    expected, grammar = (
        json.loads((MODELS / "expected.json").read_text())[name],
        load(MODELS / name),
    )
    assert grammar.logprob(["The", *SENTENCE[1:]]) == approx(expected["logprob"], abs=1e-4)
    found = [
        len(grammar.productions()),
        len(grammar.history),
        len(grammar.moves),
        grammar.training.get("method"),
    ]
    assert found == [expected[key] for key in ("rules", "epochs", "moves", "method")]


def test_a_saved_model_of_spelling_parses_as_it_did():
    parser = load(MODELS / "v2-spelling.bgi").parser(helpers=False)
    found = parser.parse_one(["the", "zuzuton", "zuzuizes", "zuzuton", "."])
    assert [label for _, label in found.pos()[1:4]] == ["C_4", "C_9", "C_4"]


def test_a_saved_taught_grammar_keeps_its_labels():
    tree = load(MODELS / "v3-taught.bgi").parser().parse_one(["the", "glorp", "sees", "Mary"])
    assert str(tree) == "(S (NP (D the) (N glorp)) (VP (V sees) (NP (Name Mary))))"


def test_a_saved_model_of_annotation_parses_as_it_did(glossed):
    grammar = load(MODELS / "v4-annotated.bgi")
    tree = grammar.parser().parse_one(glossed[50])
    assert str(tree) == "(S (NP (n oru)) (v hoput) (punct .))"
    assert tree.confidence == approx(0.9432, abs=1e-3)
    assert grammar.training["estimate"]["labelled_f1"] == 63.8


def test_a_saved_model_of_arcs_parses_as_it_did():
    graph = load(MODELS / "v4-arcs.bgi").dependency_parser().parse_one(SENTENCE)
    arcs = [(graph.nodes[at]["head"], graph.nodes[at]["rel"]) for at in range(1, 5)]
    assert arcs == [(2, "det"), (3, "nsubj"), (0, "root"), (3, "obj")]
    assert graph.confidence == approx(0.6293, abs=1e-3)


@pytest.mark.parametrize(
    "change",
    [{"roots": []}, {"students": ["none"]}, {"rules": [["NP"]]}, {"chains": 3}, {"uses": {}}],
)
def test_damaged_labels_are_refused(change, tmp_path):
    with (
        zipfile.ZipFile(MODELS / "v3-taught.bgi") as old,
        zipfile.ZipFile(tmp_path / "m.bgi", "w") as new,
    ):
        document = json.loads(old.read("model.json"))
        document["labels"] |= change
        for name in old.namelist():
            new.writestr(name, json.dumps(document) if name == "model.json" else old.read(name))
    with pytest.raises(InputError, match="damaged"):
        load(tmp_path / "m.bgi")


def test_awkward_tokens_reach_stock_nltk(tmp_path, monkeypatch):
    tokens = [
        "1\\/2",
        "PRP$",
        "-LRB-",
        ",",
        "#",
        "''",
        '"',
        "a\xa0b",
        "->",
        "|",
        "[1]",
        "²",
        "日本",
    ]
    grammar = GreedyTrainer().train([tokens] * 20)
    grammar.save(tmp_path / "m.pcfg")
    text = (tmp_path / "m.pcfg").read_text(encoding="utf-8")
    assert nltk.PCFG.fromstring(text).productions() == grammar.productions()
    monkeypatch.setattr(nltk.data, "path", [*nltk.data.path, str(tmp_path)])  # As the docs say.
    assert nltk.data.load("m.pcfg", cache=False).productions() == grammar.productions()


def test_both_quotes_survive_only_the_archive(tmp_path):
    grammar = GreedyTrainer().train([["'\""]])
    grammar.save(tmp_path / "m.bgi")
    assert load(tmp_path / "m.bgi").lookup(["'\""]) == ["'\""]
    with pytest.raises(InputError, match="both kinds of quote"):
        grammar.save(tmp_path / "m.pcfg")


@pytest.mark.parametrize("saved", SAVED)
def test_grammars_as_people_save_them(saved, tmp_path):
    (tmp_path / "g.pcfg").write_bytes(SAVED[saved](GRAMMAR))
    assert load(tmp_path / "g.pcfg").logprob(["a", "café"]) == approx(math.log2(0.75 * 0.9))


def test_a_newer_or_oversized_model_is_refused(tmp_path, monkeypatch):
    newer = rewritten(
        MODELS / "v1-rules.bgi",
        tmp_path / "m.bgi",
        lambda _, data: data.replace(b'"version": 1', b'"version": 99'),
    )
    with pytest.raises(InputError, match="upgrade"):
        load(newer)
    monkeypatch.setattr(_archive, "MOST_BYTES", 1000)
    with pytest.raises(InputError, match="over the limit"):
        load(MODELS / "v1-rules.bgi")


def test_a_failed_write_leaves_the_old_file(tmp_path):
    (tmp_path / "a").write_text("old")
    with pytest.raises(KeyboardInterrupt), atomic_write(tmp_path / "a") as stream:
        stream.write(b"new")
        raise KeyboardInterrupt
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def check_usable(grammar):
    assert grammar.logprob(["the", "a"]) <= 0
    assert all(tree.leaves() == ["a"] for tree in grammar.parser().parse(["a"]))


@settings(max_examples=300)
@given(changes=edits)
def test_damaged_grammars(changes, tmp_path):
    (tmp_path / "g.pcfg").write_bytes(damage(GRAMMAR.encode(), changes))
    with a_result_or_our_error():
        check_usable(load(tmp_path / "g.pcfg"))


@pytest.mark.parametrize("name", ["v1-rules.bgi", "v1-ngram.bgi", "v2-spelling.bgi"])
@settings(max_examples=300)
@given(changes=edits, member=st.integers(-2, 6), keep_size=st.booleans())
def test_damaged_models(name, changes, member, keep_size, tmp_path):
    changes = [(at, len(piece) if keep_size else cut, piece) for at, cut, piece in changes]
    path = tmp_path / "m.bgi"
    if member < 0:
        path.write_bytes(damage((MODELS / name).read_bytes(), changes))
    else:
        rewritten(
            MODELS / name,
            path,
            lambda place, data: damage(data, changes) if place == member else data,
        )
    with a_result_or_our_error():
        check_usable(load(path))


@pytest.mark.parametrize(
    ("member", "piece", "times"),
    [("model.json", b"[],", 10**6), ("model.json", b"0.5,", 10**6), ("lhs.i8", b"\0" * 8, 4 << 20)],
)
def test_a_small_file_that_unpacks_to_much_is_refused_unread(member, piece, times, tmp_path):
    with zipfile.ZipFile(tmp_path / "m.bgi", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(member, piece * times)
    with pytest.raises(InputError, match="than a model of its size"):
        load(tmp_path / "m.bgi")


def test_a_very_regular_model_is_saved_so_that_it_opens(ideal, tmp_path, monkeypatch):
    monkeypatch.setattr(_archive, "_BYTES", _archive._Allowance(0, 1))
    ideal.save(tmp_path / "m.bgi")
    assert load(tmp_path / "m.bgi").productions() == ideal.productions()


def test_a_long_chain_of_unary_rules(tmp_path):
    lines = [f"A{n} -> A{n + 1} [1.0]" for n in range(3000)]
    (tmp_path / "g.pcfg").write_text("\n".join([*lines, "A3000 -> A0 A0 [.25] | \\", "'a' [.75]"]))
    assert load(tmp_path / "g.pcfg").logprob(["a", "a"]) == approx(math.log2(0.25 * 0.75**2))
