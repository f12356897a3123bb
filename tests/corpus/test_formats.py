"""Corpora as linguists have them."""

import bz2
import gzip
import json
import lzma
import warnings
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from samples import SAVED, a_result_or_our_error, damage, edits

from nltk_bgi import InputError, InputWarning, _files, read_corpus
from nltk_bgi.corpus.reading.readers import FORMATS

INPUTS = Path(__file__).parent / "inputs"
CASES = json.loads((INPUTS / "cases.json").read_text(encoding="utf-8"))
WORDS = [["The", "owl", "sleeps", "."], ["Foxes", "dig", "."]]
TAGS = [["DT", "NN", "VBZ", "."], ["NNS", "VBP", "."]]
LEMMAS = [["the", "owl", "sleep", "."], ["fox", "dig", "."]]


def spelt(token, between="\n", sentence="{}\n\n"):
    """The two sentences, with a pattern for each token."""
    return "".join(
        sentence.format(
            between.join(
                token.format(n=n, w=w, t=t, l=lemma)
                for n, (w, t, lemma) in enumerate(zip(*own, strict=True), 1)
            )
        )
        for own in zip(WORDS, TAGS, LEMMAS, strict=True)
    )


TAGGED = {
    "conll-2000": spelt("{w} {t} B-NP"),
    "conll-2009": spelt("{n}\t{w}\t{l}\t{l}\t{t}\t{t}" + "\t_" * 8),
    "conll-2012": spelt("doc/a 0 {n} {w} {t} * - -", sentence="#begin document (a)\n{}\n\n"),
    "conll-x, no blank lines": spelt("{n} {w} {l} {t} {t} _ 0 dep _ _", sentence="{}\n"),
    "conll-u plus, no ids": "# global.columns = FORM UPOS\n" + spelt("{w}\t{t}"),
    "word and tag": spelt("{w}\t{t}"),
    "treetagger": spelt("{w}\t{t}\t{l}", sentence="{}\n"),
    "vertical": '<doc id="1">\n' + spelt("{w}\t{l}\t{t}", "\n<g/>\n", '<s n="1">\n{}\n</s>\n'),
    "negra 4": "#FORMAT 4\n#BOT ORIGIN\n0 a\n#EOT ORIGIN\n"
    + spelt("{w}\t{l}\t{t}\t--\t--\t0 %% note", sentence="#BOS 1\n{}\n#EOS 1\n"),
    "mecab": spelt("{w}\t{t},x,*,{l}", sentence="{}\nEOS\n"),
    "compounds": "[The/DT owl/NN]nt sleeps/VBZ ./.\n[Foxes/NNS dig/VBP]/x ./.\n",
    "bars": spelt("{w}|{t}", " ", "{}\n"),
    "backslashes": spelt("{w}\\{t}", " ", "{}\n"),
    "factors": spelt("{w}|{l}|{t}", " ", "{}\n"),
    "named chunks": spelt("[NP {w}/{t} ]", " ", "{}\n"),
    "penn chunks": "======\n\n[ The/DT owl/NN ]\nsleeps/VBZ ./.\n[ Foxes/NNS ]\n\ndig/VBP\n./.\n",
    "chunk trees": spelt("{w}/{t}", " ", "(S (NP {}))\n"),
    "icepahc": spelt("({t} {w}-{l})", " ", "( (IP (NP *con*) (CODE x) {}) (ID a,1))\n"),
    "sgml on one line": spelt("({t} {w})", " ", "<S ID=1>( (S {}) )</S>\n"),
    "floresta": spelt("({t} {w})", " ", "#1 text\n(STA+fcl {})\n").replace("(. .)", "(.)"),
    "json tokens": "\n".join(
        json.dumps({"tokens": w, "pos": t}) for w, t in zip(WORDS, TAGS, strict=True)
    ),
}
BARE = {
    "conll-2002": spelt("{w} O"),
    "vertical words": spelt("{w}", sentence="<s>\n{}\n</s>\n"),
    "spaced unlabelled": "( ( The owl ) ( sleeps . ) )\n( Foxes ( dig . ) )\n",
    "right-branching": "(The (owl (sleeps .)))\n(Foxes (dig .))\n",
    "phrases of words": "(S (NP The owl) (VP sleeps .))\n(S Foxes (VP dig .))\n",
    "json array": json.dumps([{"sentence": " ".join(own)} for own in WORDS], indent=1),
    "json lists": "\n".join(map(json.dumps, WORDS)),
    "csv": "id,text\n1,The owl sleeps .\n2,Foxes dig .\n",
    "chat": "@Begin\n*MOT:\t<The fox> [//] The &-um owl@f (.)\n\tsleep [: sleeps] [* m] .\n"
    "%mor:\tdet|the\n\tn|owl\n*CHI:\t+< Fo:x(es) 0do dig [/] dig xxx +/. [+ bch]\n@End\n",
}
TEXT = [
    "1 the owl sleeps\n2 a fox digs\n\n3 the hens wait\n",
    "DT NN VBZ\nDT NN VBD\n\nDT NNS VBP\n",
    "the\towl\tsleeps\na\tfox\tdigs\n",
    "<s> the owl </s>\n<s> a <unk> </s>\n".replace("<unk>", "<UNK>"),
    "( aside ) the owl sleeps\n( again ) it wakes\n",
    "max_depth read_line\nopen_file close_file\n",
    "@ann owls sleep\n* foxes dig\n",
    "text , he said\nwell , no\n",
    "私 は 図書館 で 本 を 読み まし た 。\n",
]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_a_file_as_users_have_it(case):
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        warnings.filterwarnings("ignore", "NLTK's English sentence model")
        try:
            sentences = read_corpus(INPUTS / case["file"], **case["options"])
        except InputError as error:
            sentences = None
            warnings.warn(str(error), stacklevel=1)
    if "message" in case:
        assert any(word in str(said[0].message).split(": ", 1)[1] for word in case["message"])
    else:
        assert (sentences, len(said)) == (case["sentences"], case["file"] == "farm")


@pytest.mark.parametrize("kind", TAGGED | BARE)
@pytest.mark.parametrize("saved", ["plain", "crlf", "utf-16", "blank lines", "no final newline"])
def test_others_of_each_kind(kind, saved, written):
    path = written(SAVED[saved]((TAGGED | BARE)[kind]))
    assert read_corpus(path) == WORDS
    if kind in TAGGED:
        assert read_corpus(path, tags=True) == TAGS


def test_a_conllu_files_lemmas_can_be_chosen(written):
    text = spelt("{n}\t{w}\t{l}\t{t}" + "\t_" * 6, sentence="# text = x\n{}\n\n")
    assert read_corpus(written(text, "a.conllu"), column=3) == LEMMAS


@pytest.mark.parametrize("text", TEXT)
def test_text_that_resembles_a_format_stays_text(text, written):
    assert read_corpus(written(text)) == [line.split() for line in text.split("\n") if line]


@pytest.mark.parametrize(
    ("text", "remedy", "options", "first"),
    [
        ("<html><p>The <b>owl</b> sleeps.</p>", "--format markup", {"format": "markup"}, WORDS[0]),
        (spelt("{w}"), "--format conll", {"format": "conll"}, WORDS[0]),
        ("小猫在窗台上睡觉\n", "--characters", {"characters": True}, list("小猫在窗台上睡觉")),
        ("7\tThe owl sleeps .\n" * 4, "--column", {"column": 2}, WORDS[0]),
        (
            "id,text\n" + "1,Owls do.\n" * 4,
            "--format prose",
            {"format": "prose"},
            ["Owls", "do", "."],
        ),
        ("The owl sleeps.\n" * 4, "--format prose", {"format": "prose"}, WORDS[0]),
    ],
)
@pytest.mark.filterwarnings("ignore:NLTK's English sentence model")
def test_a_doubt_names_the_flag_that_mends_it(text, remedy, options, first, written):
    with pytest.warns(InputWarning, match=remedy):
        read_corpus(written(text))
    assert read_corpus(written(text), **options)[0] == first


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("猫 が 寝る 。", "shift_jis"),
        ("小猫/NN 睡觉/VV", "gbk"),
        ("小貓 睡覺", "big5"),
        ("개 가 잔 다", "euc_kr"),
    ],
)
def test_east_asian_code_pages_are_not_taken_for_windows_1252(text, encoding, written):
    path = written(text.encode(encoding))
    with pytest.raises(InputError, match=f"--encoding, perhaps.*{encoding}"):
        read_corpus(path)
    assert read_corpus(path, encoding=encoding, format="text") == [text.split()]


def test_windows_1252_that_is_also_valid_gbk(written):
    text = "a naïve élève can\u2019t éviter Müller"
    with pytest.warns(InputWarning, match="Windows-1252"):
        assert read_corpus(written(text.encode("cp1252"))) == [text.split()]


@pytest.mark.parametrize("packer", [gzip, bz2, lzma])
def test_packed_files_keep_to_the_limit(packer, written, monkeypatch):
    packed = packer.compress(b"a b\n" * 1000)
    with pytest.raises(InputError, match="damaged"):
        read_corpus(written(packed[:-8]))
    monkeypatch.setattr(_files, "MOST_BYTES", 1000)
    with pytest.raises(InputError, match="over the limit"):
        read_corpus(written(packed))


def test_a_word_that_begins_like_a_comment(written):
    text = "# a comment here\n#owls noun o\n# sym o\nsleep verb o\n\n# id = 2\ngo verb o\n"
    assert read_corpus(written(text), format="conll") == [["#owls", "#", "sleep"], ["go"]]


def test_speakers():
    assert read_corpus(INPUTS / "play.cha", speakers="chi") == [["owl", "up", "there", "."]]
    assert len(read_corpus(INPUTS / "play.cha", speakers=["MOT,CHI"])) == 3
    for name, cause in ("play.cha", "some of CHI, MOT"), ("replies.txt", "for CHAT"):
        with pytest.raises(InputError, match=cause):
            read_corpus(INPUTS / name, speakers="FAT")


def test_characters_keep_their_marks_and_their_trees(written):
    assert read_corpus(written("कि a<unk>,"), characters=True, punctuation=False) == [
        ["कि", "a", "<UNK>"]
    ]
    tree = read_corpus(written("(S (N ab) (V c))"), characters=True, trees=True)[0]
    assert str(tree) == "(S (N a b) (V c))"


def test_long_sentences_can_be_left_out(written):
    with pytest.warns(InputWarning, match=r":2: 2 sentence\(s\) of over 2 tokens"):
        assert read_corpus(written("a b\na b c\na b c d"), max_length=2, skip_long=True) == [
            ["a", "b"]
        ]


def test_a_discontinuous_phrase_is_left_out_of_a_negra_tree(written):
    rows = ["Das PDS -- OA 500", "hat VA -- HD 502", "er PPER -- NK 501", ", $, -- -- 0"]
    rows += ["allein ADV -- NK 501", "getan VV -- HD 500"]
    rows += ["#500 VP -- OC 502", "#501 NP -- SB 502", "#502 S -- -- 0"]
    with pytest.warns(InputWarning, match="1 discontinuous"):
        tree = read_corpus(written("\n".join(["#BOS 1", *rows, "#EOS 1"])), trees=True)[0]
    assert tree.pformat(margin=200) == (
        "(VROOT (S (PDS Das) (VA hat) (NP (PPER er) ($, ,) (ADV allein)) (VV getan)))"
    )


def test_a_row_that_says_text_is_no_header(written):
    with pytest.raises(InputError, match="--column"):
        read_corpus(written("1,a b\n2,text\n3,c d\n", "a.csv"))
    assert read_corpus(written("id,stimulus\n1,a b\n", "a.csv"), column=2) == [["a", "b"]]


SOUND = [text.encode() for text in (TAGGED | BARE).values()]
SOUND += [path.read_bytes() for path in sorted(INPUTS.glob("*.*")) if path.suffix != ".json"]


@pytest.mark.parametrize("format", [None, *FORMATS])
@settings(max_examples=150)
@given(data=st.sampled_from(SOUND), changes=edits, trees=st.booleans())
def test_any_file_gives_sentences_or_our_error(format, data, changes, trees, written):
    with a_result_or_our_error():
        assert all(read_corpus(written(damage(data, changes)), format=format, trees=trees))
