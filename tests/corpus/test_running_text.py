"""Prose in any script, bare or in markup, TEI and subtitles."""

# ruff: noqa: RUF001

import sys

import pytest
import regex
from hypothesis import given
from hypothesis import strategies as st

from nltk_bgi import InputError, InputWarning, _files, read_corpus
from nltk_bgi.corpus.punctuation import is_punctuation, is_stop
from nltk_bgi.corpus.tokenizing import ProseTokenizer

pytestmark = pytest.mark.filterwarnings("ignore:NLTK's English sentence model")


@pytest.fixture
def read(written):
    return lambda text, **options: " | ".join(map(" ".join, read_corpus(written(text), **options)))


def split(text):
    return " | ".join(map(" ".join, ProseTokenizer(quiet=True).sentences(text)))


def tei(body, prologue=""):
    return f"{prologue}<TEI><teiHeader><p>A title.</p></teiHeader><text>{body}</text></TEI>"


def test_every_sentence_terminal_ends_a_sentence():
    every = "".join(map(chr, range(sys.maxunicode + 1)))
    for stop in regex.findall(r"\p{Sentence_Terminal}", every):
        assert is_stop(stop) and is_punctuation(stop)
        assert split(f"Owls sleep{stop} Foxes dig{stop}") == f"Owls sleep {stop} | Foxes dig {stop}"


@pytest.mark.parametrize(
    ("text", "tokens"),
    [
        ("»Kommst du?«, fragte er. »Ja.« Gut.", "» Kommst du ? « , fragte er . | » Ja . « | Gut ."),
        ("„Sie rief ‚Halt.‘“ Ende.", "„ Sie rief ‚ Halt . ‘ “ | Ende ."),
        ("« Il pleut. » « Viens ! » dit-il.", "« Il pleut . » | « Viens ! » dit-il ."),
        ("”Det regnar.” ”Ja.” Han gick.", "” Det regnar . ” | ” Ja . ” | Han gick ."),
        ('कहा, "चलो।" वह गया।फिर आया॥', "कहा , `` चलो । '' | वह गया । | फिर आया ॥"),
        ("他说：“好。”走吧！３．１４", "他说 ： “ 好 。 ” | 走吧 ！ | ３．１４"),
        ("'Kawar ri tz'i' pa ja.' Ri ak’ k’o.", "' Kawar ri tz'i' pa ja . ' | Ri ak' k'o ."),
        ("He said 'no' to the dogs' owner.", "He said ' no ' to the dogs ' owner ."),
        ("It’s ‘fine’, isn't it?", "It 's ‘ fine ’ , is n't it ?"),
        ("He 'ohana. Bu tog‘ o‘zbek.", "He 'ohana . | Bu tog‘ o‘zbek ."),
        ('צה"ל אמר "שלום" וכו\'.', "צה\"ל אמר `` שלום '' וכו' ."),
        ("Acme Co.'s '90s. \"Why?\" he asked.", "Acme Co. 's '90s . | `` Why ? '' he asked ."),
        ("¿Qué? ¡Nada!", "¿ Qué ? | ¡ Nada !"),
    ],
)
def test_quotes_and_apostrophes(text, tokens):
    assert split(text) == tokens


@given(st.text("ab A.?।。„“»«‘‚'()צ", max_size=30))
def test_no_character_is_lost(text):
    assert regex.sub("[ |`']", "", split(text)) == regex.sub("[ ']", "", text)


@pytest.mark.parametrize("format", [None, "text", "prose"])
@pytest.mark.parametrize(
    "text", ["แมวนอนหลับ หมาเห่าเสียงดัง", "ང་སློབ་གྲྭ་ལ་འགྲོ་གི་ཡིན། ཁོ་ཁང་པར་འདུག", "ខ្ញុំទៅសាលារៀន គាត់នៅផ្ទះ"]
)
def test_spaces_between_clauses_are_no_segmentation(text, format, read):
    with pytest.warns(InputWarning, match="unsegmented"):
        read(text, format=format)


@pytest.mark.parametrize("text", ["แมว นอนหลับ ใน บ้าน", "ང་ སློབ་གྲྭ་ ལ་ འགྲོ །", "ខ្ញុំ ទៅ សាលារៀន"])
def test_segmented_text_gets_no_warning(text, read):
    assert read(text) == text


def test_signs_that_stand_for_words_stay_with_or_without_tags(read):
    plain, tagged = "5 % , A & B $ #", "5/CD %/NN ,/, A/NNP &/CC B/NNP $/$ #/#"
    assert read(plain, punctuation=False) == read(tagged, punctuation=False) == "5 % A & B"


@pytest.mark.parametrize(
    ("text", "tokens"),
    [
        ("<p>At <time>six</time> o<wbr>wls <img src=a><del>all</del> go</p>", "At six owls all go"),
        ("<a1><b1>We met <who>Ann</who> there</b1><b1>Go</b1></a1>", "We met Ann there | Go"),
        ("<p><![CDATA[a <b & c]]></p><x><![CDATA[<p>d</p>]]></x>", "a < b & c | d"),
        ("<html><head><title>T</title></head><p>a<p>b", "a | b"),
    ],
)
def test_markup(text, tokens, read):
    assert read(text, format="markup") == tokens


@pytest.mark.parametrize(
    ("body", "tokens"),
    [
        ("<head>One</head><p>Owls<note><p>Birds.</p></note> sleep.</p>", "One | Owls sleep ."),
        ("<p><choice><sic>Olws</sic><corr>Owls</corr></choice> <del>do</del> go</p>", "Owls go"),
        ("<p>Owls <app><rdg>dig</rdg><lem>go</lem></app></p>", "Owls go"),
        ('<p>thun-\n <lb break="no"/>der<lb/>falls</p>', "thunder falls"),
        ("<sp><speaker>Owl</speaker><l>I sleep</l><l>I wake</l></sp>", "I sleep | I wake"),
        ("<p><s>Go. Now.</s><s>Owls <hi>sl</hi>eep.</s></p>", "Go . Now . | Owls sleep ."),
        ('<l><s part="I">Owls</s></l><l><s part="F">sleep</s><s>Go</s></l>', "Owls sleep | Go"),
        ("<p><w>Go</w><pc>.</pc><name><w>New York</w></name><c> </c></p>", "Go . | New_York"),
        ("<s><w>\n <m>owl</m>\n <m>s</m>\n</w><w>del<w norm='de'/></w></s>", "owls del"),
        ("<p>The word <w>owl</w> is short.</p>", "The word owl is short ."),
        ("<p>caf&eacute; gram&#173;mar <![CDATA[<3]]></p>", "café grammar < 3"),
    ],
)
def test_tei(body, tokens, read):
    assert read(tei(body)) == tokens


def test_tei_tags_prefixes_and_encodings(read):
    body = '<s><w pos="N">a</w><w msd="UPosTag=V|X=1">b</w><w ana="#D">c</w><pc>.</pc></s>'
    assert read(tei(body), tags=True) == "N V D ."
    assert read('<t:TEI xmlns:t="x"><t:s><t:w>a</t:w><t:w>b</t:w></t:s></t:TEI>') == "a b"
    declared = '<?xml version="1.0" encoding="windows-1251"?>'
    assert read(tei("<p>Сова спит</p>", declared).encode("cp1251")) == "Сова спит"


def test_entities(read, written, monkeypatch):
    assert read(tei("<p>&b;</p>", '<!DOCTYPE TEI [<!ENTITY b "&a; go"><!ENTITY a "owls">]>')) == (
        "owls go"
    )
    chapter, rules = written("text", "chapter.txt"), written('<!ENTITY x "text">', "rules.dtd")
    with pytest.raises(InputError, match="never loaded"):
        read(tei("<p>&x;</p>", f'<!DOCTYPE TEI [<!ENTITY x SYSTEM "{chapter}">]>'))
    with pytest.raises(InputError, match="not declared"):
        read(tei("<p>&x;</p>", f'<!DOCTYPE TEI SYSTEM "{rules}">'))
    monkeypatch.setattr(_files, "MOST_BYTES", 1000)
    nested = f'<!DOCTYPE TEI [<!ENTITY a "{"owl " * 10}"><!ENTITY b "{"&a;" * 10}">]>'
    with pytest.raises(InputError, match="past the limit"):
        read(tei("<p>&b;&b;&b;</p>", nested))


def cues(*texts):
    return "".join(
        f"{n}\n00:00:0{n},000 --> 00:00:0{n},900\n{text}\n\n" for n, text in enumerate(texts, 1)
    )


@pytest.mark.parametrize(
    ("text", "tokens"),
    [
        (cues("{\\an8}- Go!\n- <i>No.</i>", "[rain]", "It was\n1984"), "Go ! | No . | It was 1984"),
        (
            cues("The owl", "sleeps. Go.", "A title", "Yes."),
            "The owl sleeps . | Go . | A title | Yes .",
        ),
        (cues("the owl sleeps", "", "a fox digs"), "the owl sleeps | a fox digs"),
        (cues("a b", "c d").replace("\n\n", "\n"), "a b | c d"),
        (
            "WEBVTT - x\nKind: captions\n\nSTYLE\n::cue { }\n\nintro\n00:01.000 --> 00:02.000 "
            "line:0\n<v Bob>Tom &amp; <c.x>Ann</c>\n\nNOTE two\nlines\n\nnext one\n"
            "00:03.000 --> 00:04.000\nNOTE this\n",
            "Tom & Ann | NOTE this",
        ),
        (
            "WEBVTT\n\n00:01.000 --> 00:02.000\n \nowls<00:01.500><c> go</c>\n\n00:02.000 --> "
            "00:02.010\nowls go\n \n\n00:02.010 --> 00:03.000\nowls go\nhens<00:02.500> wait\n",
            "owls go | hens wait",
        ),
    ],
    ids=range(6),
)
def test_subtitles(text, tokens, read):
    assert read(text) == tokens


@pytest.mark.parametrize("format", [None, "text", "prose"])
@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("<story>\n<line>Owls sleep</line>\n</story>", "XML"),
        ("<doc>\n<seg>\nOwls\n</seg>\n<item>sleep</item>\n</doc>", "XML|vertical"),
        ("0:00:01.000,0:00:02.000\nOwls sleep\n", "time codes"),
        ("[00:01.20] Owls sleep\n[00:03.00] Foxes dig\n", "time codes"),
        ("A story\n\\tx owls sleep\n\\ft Owls sleep\n", "field markers"),
    ],
)
def test_what_is_no_words_is_never_read_in_silence(text, named, format, read):
    with pytest.warns(InputWarning, match=named):
        read(text, format=format)
    with pytest.warns(InputWarning, match=named):
        read(text, format=format, characters=True)


def test_a_format_that_is_given_wrongly(read):
    with pytest.warns(InputWarning, match="--format subtitles"):
        read(cues("Owls sleep"), format="text")
    with pytest.warns(InputWarning, match="--format elan"):
        read("<ANNOTATION_DOCUMENT>a b</ANNOTATION_DOCUMENT>", format="markup")
    assert read("Owls sleep.\n" * 4, format="text").startswith("Owls sleep. |")


def test_verses_in_a_range(read):
    assert (
        read("Owls sleep.\n<range>\nFoxes dig.\n", format="prose") == "Owls sleep . | Foxes dig ."
    )


def test_rows_end_after_the_quotes_that_close(read):
    tokens = "„ Ja . “ | » Gut ! « | » So . « | Er ging ।"
    assert read("\n".join(tokens.replace("| ", "").split()), format="conll") == tokens


def test_a_dash_is_a_token_in_every_version_of_nltk():
    assert split("It was the dog's\u2014not mine.") == "It was the dog 's \u2014 not mine ."
