"""NLTK's corpus readers, on small corpora in their formats."""

import nltk
import pytest
from nltk.corpus import reader

from nltk_bgi import InputError, InputWarning, read_corpus

ALPINO = """<?xml version="1.0"?>
<alpino>

<alpino_ds id="1">
  <node begin="0" cat="top">
    <node begin="0" cat="smain">
      <node begin="2" pos="verb" word="slaapt"/>
      <node begin="0" cat="np">
        <node begin="0" pos="det" word="De"/>
        <node begin="1" pos="noun" word="uil"/>
      </node>
      <node begin="0" index="1"/>
    </node>
    <node begin="3" pos="punct" word="("/>
  </node>
  <sentence>De uil slaapt (</sentence>
</alpino_ds>

</alpino>
"""


@pytest.fixture
def opened(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(nltk.data, "path", [str(tmp_path)])

    def open_as(kind, text, *arguments, **options):
        (tmp_path / "alpino.xml").write_text(text, encoding="utf-8")
        files = [] if kind is reader.AlpinoCorpusReader else [["alpino.xml"]]
        return kind(str(tmp_path), *files, *arguments, **options)

    yield open_as
    assert capsys.readouterr() == ("", "")


def test_alpino_has_its_words_in_order(opened):
    tree = read_corpus(opened(reader.AlpinoCorpusReader, ALPINO), trees=True)[0]
    assert tree.leaves() == ["De", "uil", "slaapt", "("]
    assert [node.label() for node in tree.subtrees()][:3] == ["top", "smain", "np"]


def test_florestas_marks_and_damaged_trees(opened):
    text = "#1 a\n(S (H+n Mochos) (--) (P+v dormem) (.))\n#2 b\n(S (H+n Raposas) (P+v cavam)\n"
    corpus = opened(reader.BracketParseCorpusReader, text, "#")
    assert read_corpus(corpus) == [["Mochos", "--", "dormem", "."], ["Raposas", "cavam"]]
    with pytest.warns(InputWarning, match="1 tree"):
        assert read_corpus(corpus, trees=True)[1].pos() == [("Raposas", "H+n"), ("cavam", "P+v")]


def test_cess_loses_its_traces_and_lemmas(opened):
    text = "( (S (sn.e-SUJ *0*) (grup.verb (vm duermen dormir)) (Fp . .)))\n"
    assert read_corpus(opened(reader.BracketParseCorpusReader, text)) == [["duermen", "."]]


def test_a_word_without_a_tag_gets_the_unknown_one(opened):
    corpus = opened(reader.TaggedCorpusReader, "New York_NNP is_VBZ big_JJ ._.\n", sep="_")
    with pytest.warns(InputWarning, match="1 word"):
        assert read_corpus(corpus, tags=True) == [["<UNK>", "NNP", "VBZ", "JJ", "."]]


def test_plain_text_needs_no_sentence_model(opened):
    corpus = opened(reader.PlaintextCorpusReader, "Owls sleep. Foxes dig.\n")
    with pytest.warns(InputWarning, match="punkt_tab"):
        assert read_corpus(corpus) == [["Owls", "sleep", "."], ["Foxes", "dig", "."]]


@pytest.mark.parametrize(
    ("kind", "text", "arguments"),
    [
        (reader.ConllChunkCorpusReader, "Owls N B-NP\nsleep V O\n", [("NP",)]),
        (reader.ConllCorpusReader, "Owls\nsleep\n", [("words",)]),
        (reader.DependencyCorpusReader, "Owls\tN\t2\nsleep\tV\t0\n", []),
        (reader.ChunkedCorpusReader, "[ Owls/N ] sleep/V\n", []),
        (reader.MacMorphoCorpusReader, "Owls_N\nsleep_V\n", []),
        (
            reader.SinicaTreebankCorpusReader,
            "#1:1.[0] S(agent:NP(Head:N:Owls)|Head:V:sleep)#\n",
            [],
        ),
    ],
)
def test_other_readers(kind, text, arguments, opened):
    assert read_corpus(opened(kind, text, *arguments)) == [["Owls", "sleep"]]


def test_what_a_reader_cannot_give_is_refused(opened):
    with pytest.raises(InputError, match="no sentences"):
        read_corpus(opened(reader.WordListCorpusReader, "owl\n"))
    with pytest.raises(InputError, match="NLTK cannot read"):
        read_corpus(opened(reader.TaggedCorpusReader, "é/N\n", encoding="ascii"))
