"""ELAN, Toolbox, FLEx and Praat."""

from pathlib import Path
from xml.sax.saxutils import escape

import pytest
from samples import SAVED
from writers import elan, short_textgrid, tier, timed, under

from nltk_bgi import InputError, InputWarning, read_corpus

INPUTS = Path(__file__).parent / "inputs"
SAME, PARTS = "Symbolic_Association", "Symbolic_Subdivision"
WORDS, MORPHEMES = ["owls sleep", "a fox digs"], ["owl -s sleep", "a fox dig -s"]
TAGS = ["n sfx v", "det n v sfx"]

# Tiers and annotations are out of order, as the format allows.
MORPHS = [("m6", "w5", "-s", "m5"), ("m5", "w5", "dig"), ("m1", "w1", "-s", "m0")]
MORPHS += [("m0", "w1", "owl"), ("m2", "w2", "sleep"), ("m3", "w3", "a"), ("m4", "w4", "fox")]
PARTED = [("w5", "x2", "digs", "w4"), ("w3", "x2", "a"), ("w4", "x2", "fox", "w3")]
PARTED += [("w2", "x1", "sleep", "w1"), ("w1", "x1", "owls")]
INTERLINEAR = elan(
    tier("mb@A", (under(*own) for own in MORPHS), "wd@A", PARTS),
    tier("ref@A", [timed("r2", 5, 7, "story.2"), timed("r1", 1, 2, "story.1")]),
    tier("tx@A", [under("x2", "r2", WORDS[1]), under("x1", "r1", WORDS[0])], "ref@A", SAME),
    tier("wd@A", (under(*own) for own in PARTED), "tx@A", PARTS),
    tier(
        "ps@A",
        (under(f"p{n}", f"m{n}", tag) for n, tag in enumerate(" ".join(TAGS).split())),
        "mb@A",
        SAME,
    ),
    tier("tx@B", [timed("b1", 3, 4, "hens\n wait"), timed("b2", 8, 9, "")]),
)
TOOLBOX = (
    "\\id story\n\\ref 1\n\\t owls sleep\n\\m owl -s sleep\n\\p n sfx v\n\\f Owls\nsleep.\n\n"
    "\\ref 2\n\\t a fox\n\\m a fox\n\\p det n\n\n\\t digs\n\\m dig -s\n\\p v sfx\n\\f It digs.\n"
)
SAID = [(0, 2, WORDS[0]), (2, 3, ""), (3, 6, WORDS[1])]
ALIGNED = [(0, 1, "owls"), (1, 2, "sleep"), (2, 3, "sil"), (3, 4, "a"), (4, 5, "fox")]
ALIGNED += [(5, 6, "digs")]


@pytest.fixture
def read(written):
    return lambda text, **options: [*map(" ".join, read_corpus(written(text), **options))]


@pytest.mark.parametrize(
    ("options", "sentences"),
    [
        ({"tier": "tx@A"}, WORDS),
        ({"tier": "wd@A"}, WORDS),
        ({"tier": "mb@A"}, MORPHEMES),
        ({"tier": "mb@A", "tags": True}, TAGS),
        ({"tier": "tx@A", "tags": True}, TAGS),
        ({"tags": True}, TAGS),
        ({"tier": "tx@*"}, [WORDS[0], "hens wait", WORDS[1]]),
        ({"tier": ["tx@B", "mb@A"]}, [MORPHEMES[0], "hens wait", MORPHEMES[1]]),
        ({"tier": "tx@B,wd@A"}, [WORDS[0], "hens wait", WORDS[1]]),
    ],
)
def test_elan_tiers_follow_their_parents(options, sentences, read):
    assert read(INTERLINEAR, **options) == sentences


def test_elan_lists_its_tiers_of_text(read):
    with pytest.raises(InputError, match=r"--tier one or more of mb@A, tx@A, wd@A, tx@B$"):
        read(INTERLINEAR)
    with pytest.raises(InputError, match=r"no tier is called ft; .*ref@A"):
        read(INTERLINEAR, tier="ft")


@pytest.mark.parametrize("kind", ["Time_Subdivision", "Included_In"])
def test_elan_words_in_time_whose_boundaries_may_have_none(kind, read):
    words = [("x", "y", "fox"), ("y", 5, "digs"), (2, "x", "a"), (1, 2, "sleep"), (0, 1, "owls")]
    text = elan(
        tier("said", [timed("a", 0, 2, ""), timed("b", 2, 5, "")]),
        tier("words", (timed(f"w{n}", *own) for n, own in enumerate(words)), "said", kind),
    )
    assert read(text) == WORDS


def test_elan_phrases_in_a_paragraph_stay_apart(read):
    text = elan(
        tier("paragraph", [timed("p", 0, 9, "")]),
        tier("n", [timed("x1", 0, 2, "1.1"), timed("x2", 3, 6, "1.2")], "paragraph", "Included_In"),
        tier("word", (under(*own) for own in PARTED), "n", PARTS),
    )
    assert read(text) == WORDS


def test_a_folder_with_a_file_that_lacks_the_tier(written, tmp_path):
    written(INTERLINEAR, "1.eaf"), written(elan(tier("other", [timed("a", 0, 1, "b c")])), "2.eaf")
    written(b"RIFF\0\0\0\0WAVE", "1.wav")
    with pytest.warns(InputWarning) as said:
        assert read_corpus(tmp_path, tier="tx@B") == [["hens", "wait"]]
    assert ["1.wav" in str(said[0].message), "2.eaf" in str(said[1].message)] == [True, True]


@pytest.mark.filterwarnings("ignore:NLTK's English sentence model")
def test_a_tier_of_prose(read):
    text = elan(tier("t", (timed(f"a{n}", n, n + 1, "Owls sleep. Foxes dig.") for n in range(4))))
    with pytest.warns(InputWarning, match="--format prose"):
        read(text)
    assert read(text, format="prose")[0] == "Owls sleep . Foxes dig ."


@pytest.mark.parametrize(
    "text",
    [
        TOOLBOX,
        TOOLBOX.replace("\\ref", "\\segment"),
        TOOLBOX.replace("\\ref 1\n", "").replace("\\ref 2\n", ""),
        TOOLBOX.replace("\\f Owls\nsleep.\n", "").replace("\\f It digs.\n", ""),
        TOOLBOX.replace("\\t ", "\\orth "),
    ],
)
def test_toolbox_and_its_kin(text, read):
    assert (read(text), read(text, tier="m"), read(text, tags=True)) == (WORDS, MORPHEMES, TAGS)


def test_toolbox_without_references_or_translations_and_a_dictionary(read):
    assert read("\\t owls sleep\n\\g a b\n\n\\t a fox digs\n\\g c d e\n") == WORDS
    entry = "\\lx owl\n\\xv owls sleep\n\\xe one\n\\xv a fox digs\n\\xe two\n"
    assert read(entry, tier="xv") == WORDS
    with pytest.raises(InputError, match="lx, xv, xe"):
        read(entry)


def test_flex(read):
    def item(kind, text):
        return f'<item type="{kind}" lang="x">{text}</item>'

    morphs = "".join(
        f"<morph>{item('txt', form)}{item('msa', tag)}</morph>"
        for form, tag in (("owl", "n"), ("-s", "n:Any"))
    )
    words = [item("txt", "owls") + item("txt", "aulz") + f"<morphemes>{morphs}</morphemes>"]
    words = [words[0] + item("pos", "n"), item("txt", "doze off") + item("pos", "v")]
    body = "".join(f"<word>{own}</word>" for own in [*words, item("punct", ".")])
    for name in "phrase", "word":
        text = f"<document><interlinear-text><phrases><{name}><words>{body}</words></{name}>"
        text += "</phrases></interlinear-text></document>"
        assert read(text) + read(text, tags=True) == ["owls doze_off .", "n v ."]
        assert read(text, tier="morphemes") == ["owl -s doze_off ."]
        assert read(text, tier="morphemes", tags=True) == ["n n:Any v ."]


def test_textgrids_short_and_chronological(read):
    tricky = [(0, 1, 'say "2"\n! [1]'), (1, 2, "IntervalTier"), (2, 3, "x y")]
    assert read(short_textgrid(a=tricky, tones=[(1, "H*")])) == [
        'say "2" ! [1]',
        "IntervalTier",
        "x y",
    ]
    chronological = (
        '"Praat chronological TextGrid text file"\n0 9 ! Time domain.\n2 ! Number of tiers.\n'
        '"IntervalTier" "A" 0 9\n"TextTier" "bell" 0 9\n\n! A:\n1 0 2\n"owls sleep"\n\n'
        '2 2.5\n"ding"\n1 3 6e0\n"a fox digs"\n'
    )
    assert read(chronological) == WORDS
    assert read(chronological, tier="bell") == ["ding"]


def test_a_textgrids_words_make_utterances(read):
    tags = [(*own[:2], tag) for own, tag in zip(ALIGNED, "NV#DNV", strict=True)]
    text = short_textgrid(said=SAID, words=ALIGNED, pos=tags)
    assert read(text, tier="words") == WORDS
    assert read(text, tags=True) == ["N V", "D N V"]
    with pytest.raises(InputError, match=r"said, words$"):
        read(text)
    with pytest.warns(InputWarning, match="pauses"):
        assert read(short_textgrid(words=ALIGNED)) == WORDS


@pytest.mark.parametrize("saved", sorted(SAVED.keys() - {"no-break spaces"}))
@pytest.mark.parametrize(
    "name", ["barn.eaf", "swahili-toolbox.txt", "kucing.flextext", "night.TextGrid"]
)
def test_as_people_save_them(name, saved, written):
    text = (INPUTS / name).read_text(encoding="utf-8")
    assert read_corpus(written(SAVED[saved](text))) == read_corpus(INPUTS / name)


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (INTERLINEAR[:-30], {}, "damaged XML"),
        (elan(tier("a", [timed("a", 0, 99, "x")])), {}, ":4: .*time slot"),
        (elan(tier("a", [under("a", "b", "x")])), {}, ":4: .*parent"),
        (elan(tier("a", [], "a")), {}, "its own parent"),
        (short_textgrid(a=SAID)[:-3], {}, "never closed"),
        ("\\id GEN\n\\c 1\n\\v 1 In the beginning\n", {}, "USFM"),
        ("owls sleep\n", {"tier": "tx"}, "--tier is for"),
        (TOOLBOX, {"column": 2}, "--column is for"),
    ],
    ids=range(8),
)
def test_bad_input_names_its_cause(text, options, cause, read):
    with pytest.raises(InputError, match=cause):
        read(text, **options)


def test_from_elan_to_a_tree(cli):
    Path("a.eaf").write_text(INTERLINEAR)
    cli("induce", "a.eaf", "--tier", "mb@A", "--method", "ngram", "-o", "m.bgi")
    parsed = cli("parse", "m.bgi", "a.eaf", "--tier", "mb@A")
    assert (parsed.out.count("\n"), parsed.out.count(" -s"), "as elan" in parsed.err) == (
        2,
        2,
        True,
    )


@pytest.mark.parametrize(
    "text",
    [
        (INPUTS / "night.TextGrid").read_text(encoding="utf-8"),
        short_textgrid(said=SAID, tones=[(1, "H*"), (2, "L%")]),
    ],
    ids=["long", "short"],
)
def test_a_textgrid_is_refused_wherever_it_is_cut(text, read):
    assert read(text)
    for end in range(text.index('"TextGrid"') + len('"TextGrid"'), len(text.rstrip())):
        with pytest.raises(InputError, match=r"cut short|never closed"):
            read(text[:end])


def test_a_textgrid_says_what_it_lacks(read):
    text = short_textgrid(said=SAID, words=ALIGNED)
    with pytest.raises(InputError, match="the tier words has 5 of its 6 intervals"):
        read(text[: text.rindex("5\n6\n")], tier="said")
    with pytest.raises(InputError, match="1 of its 2 tiers"):
        read(text[: text.rindex('"IntervalTier"')])
    empty_tiers = text.replace("<exists>\n2\n", '<exists>\n4\n"TextTier" "a" 0 9 0\n')
    assert read(empty_tiers + '"TextTier" "b" 0 9 0\n', tier="said") == WORDS


def test_a_chronological_textgrid_that_is_cut_short(read):
    text = '"Praat chronological TextGrid text file"\n0 6\n1\n"IntervalTier" "A" 0 6\n'
    text += '1 0 2 "owls sleep"\n'
    assert read(text + '1 2 6 "a fox digs"\n') == WORDS
    with pytest.raises(InputError, match="cut short"):
        read(text + "1 2 6")
    with pytest.warns(InputWarning, match="stops at 2 s of its 6 s"):
        assert read(text) == WORDS[:1]


def elan_of(**tiers):
    """As ``short_textgrid``, with no annotation where that has a blank."""
    return elan(
        *(
            tier(name, (timed(f"{name}{a}", a, b, escape(text)) for a, b, text in items if text))
            for name, items in tiers.items()
        )
    )


def in_turn(*texts):
    return [(second, second + 1, text) for second, text in enumerate(texts)]


@pytest.mark.parametrize("write", [elan_of, short_textgrid])
@pytest.mark.parametrize("word", ["sil", "sp"])
def test_a_word_that_is_spelt_like_a_pause(write, word, read):
    assert read(write(said=in_turn("bunu oku", "", word, "<p:>"))) == ["bunu oku", word]
    words = in_turn("bunu", word, "onu", word, "hemen", word)
    said = [(0, 2, f"bunu {word}"), (2, 6, f"onu {word} hemen {word}")]
    assert read(write(said=said, words=words), tier="words") == [text for *_, text in said]
    with pytest.warns(InputWarning, match="sentences end at pauses"):
        sentences = read(write(words=in_turn("bunu", word, "", "onu", "oku")))
    assert sentences == [f"bunu {word}", "onu oku"]


@pytest.mark.parametrize("write", [elan_of, short_textgrid])
def test_an_aligners_pauses_are_left_out_with_a_warning(write, read):
    with pytest.warns(InputWarning, match="3 label.* such as 'sil'"):
        assert read(write(said=in_turn("sil", WORDS[0], "sp", WORDS[1], "sil"))) == WORDS


def spoken(name, texts, start=0):
    return tier(name, (timed(f"{name}{n}", n + start, n + start + 1, t) for n, t in texts.items()))


def beneath(name, parent, texts):
    return tier(
        name, (under(f"{name}{n}", f"{parent}{n}", t) for n, t in texts.items()), parent, SAME
    )


def test_rising_tone_digits_never_leave_only_the_glosses(written):
    tones, glosses = {0: "ma1", 2: "ma2", 4: "ma3"}, {0: "mother", 2: "hemp", 4: "horse"}
    path = written(elan(spoken("words", tones), beneath("gloss", "words", glosses)))
    assert read_corpus(path) == [["ma1"], ["ma2"], ["ma3"]]
    path = written(elan(spoken("Ana", tones), beneath("English", "Ana", glosses)))
    with pytest.raises(InputError, match="--tier one or more of Ana, English"):
        read_corpus(path)


@pytest.mark.parametrize("initials", ["NT", "POS", "GL"])
def test_a_speaker_whose_initials_name_a_layer_is_read(initials, written):
    first = spoken(initials, {0: WORDS[0]}) + beneath("free translation", initials, {0: "Eulen"})
    second = spoken("AB", {2: WORDS[1]}) + beneath("translation", "AB", {2: "Fuchs"})
    corpus = read_corpus(written(elan(first, second)), annotations=True)
    assert [*map(" ".join, corpus)] == WORDS


@pytest.mark.parametrize(
    "data",
    [
        b"\\tx owls sleep\n\\ft Eu\x81len\n\\tx a fox digs\n",
        b"\\tx owls sleep\n\\ft Eu\x1alen\n\\tx a fox digs\n\x1a",
        "\\tx owls sleep\n\\ft Käuze\n".encode() + b"\xff\\tx a fox digs\n",
        b"\xff" + "\\tx owls sleep\n\\ft Käuze\n\\tx a fox digs\n".encode(),
    ],
)
def test_one_stray_byte_costs_no_record(data, written):
    with pytest.warns(InputWarning, match=r":[1-3]: 1 stray byte"):
        assert [*map(" ".join, read_corpus(written(data)))] == WORDS


def test_a_record_with_its_text_under_another_marker_is_counted(written):
    text = "\\ref 1\n\\tx owls sleep\n\\ft Eulen\n\n\\ref 2\n\\or A fox digs.\n\\ft Fuchs\n"
    with pytest.warns(InputWarning, match=r":6: 1 record.* give --tier or"):
        assert read_corpus(written(text)) == [["owls", "sleep"]]
