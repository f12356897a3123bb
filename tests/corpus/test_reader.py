"""Reading corpora."""

import gzip
import inspect
import re
from unittest.mock import Mock

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from samples import (
    CLEAN,
    FILES,
    SAVED,
    TAGS,
    TREES,
    WORDS,
    a_result_or_our_error,
    damage,
    edits,
    row,
)

from nltk_bgi import InputError, InputWarning, NgramTrainer, read_corpus
from nltk_bgi.corpus.tokenizing import ProseTokenizer


@pytest.mark.parametrize("kind", FILES)
@pytest.mark.parametrize("saved", SAVED)
def test_each_format_as_people_save_it(kind, saved, written):
    path = written(SAVED[saved](FILES[kind]), f"corpus.{kind if kind.endswith('sv') else 'txt'}")
    corpus = read_corpus(path)
    assert (corpus, corpus.format) == (WORDS, kind)
    if kind in ("tagged", "trees", "conllu"):
        assert read_corpus(path, tags=True) == TAGS


def test_a_code_page_is_reported_or_given(written):
    path = written(CLEAN.encode("cp1252"))
    with pytest.warns(InputWarning, match="Windows-1252"):
        assert read_corpus(path) == WORDS
    assert read_corpus(path, encoding="cp1252") == WORDS
    with pytest.raises(InputError, match="--encoding"):
        read_corpus(written("привет мир".encode("cp1251")))


def test_trees_are_cleaned(written):
    tree = read_corpus(written(TREES), trees=True)[0]
    assert str(tree) == "(S (NP (DT the) (NN café)) (VP (VBZ opens)))"


@pytest.mark.filterwarnings("ignore:NLTK's English sentence model")
def test_prose_is_split_on_request(written):
    corpus = read_corpus(written("Mr. Bob doesn't\ntalk. Mary does!"), format="prose")
    assert corpus == [["Mr.", "Bob", "does", "n't", "talk", "."], ["Mary", "does", "!"]]


@given(
    st.lists(
        st.sampled_from(["Mr.", "Bob", "talks", "talks.", "it?!", '"No."', "(so.)", "3.", "."])
    ),
    st.integers(1, 30),
)
def test_a_long_paragraph_is_split_in_windows_as_it_would_be_whole(words, window):
    prose, text = ProseTokenizer(quiet=True), " ".join(words)
    assert prose.sentences(text, window) == prose.sentences(text)


def test_a_tokeniser_that_gives_up_names_the_text(monkeypatch):
    monkeypatch.setattr("nltk.tokenize.NLTKWordTokenizer.tokenize", Mock(side_effect=TimeoutError))
    with pytest.raises(InputError, match=r"on and on.*--format text"):
        ProseTokenizer(quiet=True).sentences("on and on")


def test_folders_case_and_punctuation(written, tmp_path):
    written("B , c .", "2.txt"), written("A", "1.txt"), written(b"\0", ".hidden")
    assert read_corpus(tmp_path, lower=True, punctuation=False) == [["a"], ["b", "c"]]


def test_quotes_in_a_tsv_file(written):
    unquoted = written('text\tid\n" a b\t1\nc "\t2\n', "a.tsv")
    assert read_corpus(unquoted) == [['"', "a", "b"], ["c", '"']]
    assert read_corpus(written('text\tid\n"a\nb"\t1\n', "b.tsv")) == [["a", "b"]]


@pytest.mark.filterwarnings("ignore:NLTK's English sentence model")
@pytest.mark.parametrize(
    ("kind", "content"),
    [
        ("jsonl", r'{"text": "gram\u00admar \u200ewins"}'),
        ("jsonl", r'{"tokens": ["gram\u00admar", "\u200e", "wins"]}'),
        ("markup", "<p>gram&shy;mar &lrm;wins</p>"),
        ("vertical", "<s>\ngram&shy;mar\tN\n&lrm;wins\tV\n</s>"),
    ],
)
def test_invisible_characters_are_dropped_when_escaped_too(kind, content, written):
    assert read_corpus(written(content), format=kind) == [["grammar", "wins"]]


def test_nested_brackets_are_text(written):
    assert read_corpus(written("( [ ] )\n( ( ) )\n( ) [ ]\n")).format == "text"


@pytest.mark.parametrize(
    ("content", "name", "options", "cause"),
    [
        ("\n \n", "a.txt", {}, "empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\r", "a.txt", {}, "binary"),
        ("a b\n\x1b[32mc\n", "a.txt", {}, "a.txt:2: .*control character U.001B"),
        ('{"text": "a"}\n{"text": "b\\u0000"}', "a.jsonl", {}, "a.jsonl:2: .*U.0000"),
        (gzip.compress(b"a b" * 99)[:-9], "a.gz", {}, "damaged gzip"),
        ("(S (A a))\n(S (A a)\n", "a.mrg", {}, "a.mrg:2: unbalanced"),
        ("(S " * 400 + "a" + ")" * 400, "a.mrg", {}, "levels deep"),
        ("a\n" + "a " * 501, "a.txt", {}, "a.txt:2: 501 tokens.*--max-length"),
        ("a b", "a.txt", {"tags": True}, "needs a tag"),
        ("a b", "a.txt", {"encoding": "klingon"}, "no text encoding"),
        ("x,y\n1,2\n", "a.csv", {}, "--column"),
        ("id,text\n1,a,b\n", "a.csv", {}, "a.csv:2: 3 cells"),
        (row("1", "a") + "2\tb\n", "a.conllu", {}, "a.conllu:2"),
    ],
    ids=lambda value: value[:12] if isinstance(value, str) else "",
)
def test_bad_input_names_its_cause(content, name, options, cause, written):
    with pytest.raises(InputError, match=cause):
        read_corpus(written(content, name), **options)


def test_an_installed_corpus(treebank):
    tags = read_corpus("nltk:treebank", fileids="wsj_0001.mrg", tags=True)
    assert tags == [[tag for _, tag in words] for words in treebank.tagged_sents("wsj_0001.mrg")]
    with pytest.raises(InputError, match="has no file"):
        read_corpus("nltk:treebank", fileids="nothing")


def test_a_fold_keeps_its_preprocessing(written):
    corpus = read_corpus(written("A\nB\nC\n"), lower=True)
    assert NgramTrainer().train((corpus[:1] + corpus[2:]).copy()).lookup(["C"]) == ["c"]


def test_one_word_with_a_slash_is_text(written):
    assert read_corpus(written("and/or")) == [["and/or"]]


@pytest.mark.parametrize("kind", FILES)
@settings(max_examples=150)
@given(changes=edits, forced=st.booleans())
def test_damaged_corpora(kind, changes, forced, tmp_path):
    (tmp_path / "c").write_bytes(damage(FILES[kind].encode(), changes))
    with a_result_or_our_error():
        assert all(read_corpus(tmp_path / "c", format=kind if forced else None))


def test_the_docstring_explains_every_parameter():
    explained = re.findall(r":param (\w+):", read_corpus.__doc__)
    assert explained == list(inspect.signature(read_corpus).parameters)
