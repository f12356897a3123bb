"""Each format's annotation, and how annotated text is cut."""

import copy
import pickle
from pathlib import Path

import pytest
from hypothesis import given
from samples import SAVED, a_result_or_our_error, damage, edits
from writers import elan, tier, timed, under

from nltk_bgi import InputError, InputWarning, NgramTrainer, read_corpus
from nltk_bgi.corpus.formats.fieldwork.tiers import holds_references

INPUTS = Path(__file__).parent / "inputs"
SAME, PARTS = "Symbolic_Association", "Symbolic_Subdivision"

TOOLBOX = """\\ref s1
\\tx Owls sleep.
\\mb owl -s  sleep
\\ge owl -PL sleep
\\ps n   -num v
\\ft They sleep.
"""
UNSPACED = "\\t Owls sleep.\n\\m owl-s sleep\n\\g owl-PL sleep\n\\p n-num v\n\\l They sleep.\n"
CONLLU = """# sent_id = s1
# text_en = They sleep.
1\tOwls\towl\tn\t_\tNumber=Plur\t_\t_\t_\tGloss=owl-PL|MSeg=owl-s
2\tsleep\tsleep\tv\t_\t_\t_\t_\t_\tGloss=sleep|MSeg=sleep|SpaceAfter=No
3\t.\t_\t_\t_\t_\t_\t_\t_\t_
"""


def item(kind, text, language="en"):
    return f'<item type="{kind}" lang="{language}">{text}</item>'


def morph(form, gloss, french):
    return f"<morph>{item('txt', form)}{item('gls', gloss)}{item('gls', french, 'fr')}</morph>"


FLEX = f"""<document><interlinear-text><phrases><phrase>{item("segnum", "s1")}<words>
<word>{item("txt", "Owls")}{item("pos", "n")}
<morphemes>{morph("owl", "owl", "hibou")}{morph("-s", "PL", "PL")}</morphemes></word>
<word>{item("txt", "sleep")}{item("pos", "v")}
<morphemes>{morph("sleep", "sleep", "dormir")}</morphemes></word>
<word>{item("punct", ".")}</word>
</words>{item("gls", "They sleep.")}</phrase></phrases></interlinear-text></document>"""


def interlinear(ref, text, words, morphemes, glosses, tags, translation, *others):
    """An ELAN file, with these names for its tiers."""
    forms = under("m1", "w1", "owl"), under("m2", "w1", "-s", "m1"), under("m3", "w2", "sleep")
    meanings = (under(f"g{n}", f"m{n}", one) for n, one in enumerate(["owl", "-PL", "sleep"], 1))
    return elan(
        tier(ref, [timed("r", 0, 2, "s1")]),
        tier(text, [under("t", "r", "Owls sleep.")], ref, SAME),
        tier(words, [under("w1", "t", "Owls"), under("w2", "t", "sleep", "w1")], text, PARTS),
        tier(morphemes, forms, words, PARTS),
        tier(glosses, meanings, morphemes, SAME),
        tier(tags, [under("p1", "w1", "n"), under("p2", "w2", "v")], words, SAME),
        tier(translation, [under("f", "r", "They sleep.")], ref, SAME),
        *others,
    )


USUAL = [f"{name}@A" for name in ("ref", "tx", "word", "mb", "ge", "ps", "ft")]
IMPORTED = "phrase-segnum phrase-txt word-txt morph-txt morph-gls word-pos phrase-gls"
ON_LINES = elan(
    tier("ref", [timed("r", 0, 2, "s1")]),
    *(
        tier(line[1:3], [under(line[1:3], "r", line[4:])], "ref", SAME)
        for line in TOOLBOX.splitlines()[1:]
    ),
)
FILES = {
    "toolbox": TOOLBOX,
    "toolbox with hyphens": "\\ref s1\n" + UNSPACED,
    "toolbox, wrapped": "\\ref s1\n\\t Owls\n\\m owl -s\n\\g owl -PL\n\\p n -num\n\n"
    "\\t sleep.\n\\m sleep\n\\g sleep\n\\p v\n\\f They\nsleep.\n",
    "toolbox, unusual markers": TOOLBOX.replace("\\tx", "\\aa")
    .replace("\\mb", "\\bb")
    .replace("\\ge", "\\cc"),
    "conllu": CONLLU,
    "flex": FLEX,
    "elan": interlinear(*USUAL),
    "elan from flex": interlinear(*(f"A_{name}-xx" for name in IMPORTED.split())),
    "elan, unusual names": interlinear("uno", "dos", "tres", "cuatro", "cinco", "pos", "siete"),
    "elan, a line to a tier": ON_LINES,
}


def layers(sentence):
    return [(word, word.morphemes, word.gloss, word.tag) for word in sentence]


OWLS = [
    ("Owls", ("owl", "s"), "owl-PL", "n"),
    ("sleep", ("sleep",), "sleep", "v"),
    (".", (), None, None),
]


@pytest.mark.parametrize("kind", FILES)
@pytest.mark.parametrize("saved", ["plain", "crlf", "utf-16"])
def test_every_format_gives_the_same_annotation(kind, saved, written):
    (sentence,) = read_corpus(written(SAVED[saved](FILES[kind])), annotations=True)
    assert (sentence.id, sentence.translation, layers(sentence)) == ("s1", "They sleep.", OWLS)


@pytest.mark.parametrize("kind", FILES)
def test_each_morpheme_is_a_token_with_its_gloss(kind, written):
    (sentence,) = read_corpus(written(FILES[kind]), morphemes=True)
    assert [(token, token.gloss) for token in sentence] == [
        ("owl", "owl"),
        ("s", "PL"),
        ("sleep", "sleep"),
        (".", None),
    ]


def test_in_plain_text_hyphens_part_morphemes(written):
    assert read_corpus(written("owl-s=too sleep --"), morphemes=True) == [
        ["owl", "s", "too", "sleep", "--"]
    ]
    with pytest.warns(InputWarning, match="no word has morphemes"):
        read_corpus(written("owls sleep"), morphemes=True)


@pytest.mark.parametrize(
    ("text", "tag", "lemma", "features"),
    [
        (CONLLU, "n", "owl", {"Number": "Plur"}),
        ("Owls/NNS sleep/VBP ./.", "NNS", None, {}),
        ("Owls|owl|NNS sleep|sleep|VBP .|.|.", "NNS", "owl", {}),
        ("(S (NNS Owls owls) (VBP sleep sleep))", "NNS", "owls", {}),
        ("1 Owls owl NNS n=pl\n2 sleep sleep VBP p=3\n\n" * 2, "NNS", "owl", {"n": "pl"}),
        ("#BOS 1\nOwls\towl\tNN\tPl\tSB\t0\n#EOS 1\n", "NN", "owl", {"Pl": "Yes"}),
        ("@Begin\n*MOT:\tOwls sleep .\n%mor:\tn|owl-PL v|sleep .\n", "n", "owl", {"PL": "Yes"}),
        ('<TEI><s><w pos="N" lemma="owl" msd="Nb=Pl">Owls</w></s></TEI>', "N", "owl", {"Nb": "Pl"}),
    ],
)
def test_tags_lemmas_and_features(text, tag, lemma, features, written):
    word = read_corpus(written(text), annotations=True)[0][0]
    assert (word, word.tag, word.lemma, word.features) == ("Owls", tag, lemma, features)
    assert type(read_corpus(written(text))[0][0]) is str


@pytest.mark.parametrize(
    "again", [copy.copy, copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))]
)
def test_annotation_survives_copying(again, written):
    corpus = read_corpus(written(TOOLBOX), annotations=True)
    for sentence in again(corpus)[0], again(corpus[0]):
        assert (sentence.id, layers(sentence)) == ("s1", OWLS)
    assert again(corpus[0][0]).gloss == "owl-PL"


def test_only_the_layer_that_does_not_line_up_is_dropped(written):
    path = written(UNSPACED + "\n" + UNSPACED.replace("owl-PL sleep", "owl-PL"))
    with pytest.warns(InputWarning, match=r"corpus.txt:7: 1 record.*\(glosses in 1\)"):
        whole, untidy = read_corpus(path, annotations=True)
    assert layers(whole) == OWLS
    assert layers(untidy) == [(word, morphemes, None, tag) for word, morphemes, _, tag in OWLS]


@pytest.mark.parametrize(
    ("text", "option", "gloss"),
    [
        (TOOLBOX + "\\gn hibou -PL dormir\n", "gloss=gn", "hibou-PL"),
        (FLEX, "gloss=*-fr", "hibou-PL"),
        (FILES["elan"], "gloss=ps@A", "n"),
        *((text, "gloss=", None) for text in (TOOLBOX, FLEX, FILES["elan"])),
    ],
)
def test_a_flag_chooses_a_layers_tier(text, option, gloss, written):
    assert read_corpus(written(text), annotations=True, tier=option)[0][0].gloss == gloss
    with pytest.raises(InputError, match="no tier is called nothing; give --tier gloss="):
        read_corpus(written(text), annotations=True, tier="gloss=nothing")
    with pytest.raises(InputError, match="add --annotations"):
        read_corpus(written(text), tier=option)


def test_every_speaker_is_read_with_their_own_tiers(written):
    others = [
        tier("ref@B", [timed("rb", 3, 4, "s2")]),
        tier("tx@B", [under("tb", "rb", "Hens wait")], "ref@B", SAME),
        tier("ft@B", [timed("fb", 3, 4, "So they wait.")]),
    ]
    first, second = read_corpus(written(interlinear(*USUAL, *others)), annotations=True)
    assert (layers(first), first.translation) == (OWLS, "They sleep.")
    assert (second, second.id, second.translation) == (["Hens", "wait"], "s2", "So they wait.")


def test_a_speakers_words_never_get_anothers_tags(written):
    text = elan(
        tier("story", [timed("r", 0, 9, "story.1")]),
        tier("A-words", [under("a", "r", "owls")], "story", PARTS),
        tier("A-pos", [under("p", "a", "n")], "A-words", SAME),
        tier("B-words", [under("b", "r", "sleep")], "story", PARTS),
    )
    assert read_corpus(written(text), tier="A-words", tags=True) == [["n"]]
    with pytest.raises(InputError, match="--tags needs a tag"):
        read_corpus(written(text), tier="B-words", tags=True)


@pytest.mark.parametrize("options", [{"annotations": True}, {"format": "prose"}])
def test_a_record_stays_one_sentence_and_keeps_its_spelling(options, written):
    record = "«K\u2019ari! 'ano wehu', sowa'm t\u2019ul\u2019.»"
    corpus = read_corpus(written(f"\\ref 1\n\\tx {record}\n"), **options)
    tokens = ["«", "K\u2019ari", "!", "'ano", "wehu'", ",", "sowa'm", "t\u2019ul\u2019", ".", "»"]
    assert corpus == [tokens]
    assert NgramTrainer(order=1).train(corpus).tokenize(record) == tokens


def test_the_command_names_the_tiers_and_the_model_remembers_them(cli, written):
    path = written((TOOLBOX + "\\gn hibou -PL dormir\n\n") * 3)
    induce = "induce", path, "--method", "greedy", "-o", "m.bgi"
    assert "has tags, morphemes and glosses, which went unused" in cli(*induce).err
    said = cli(*induce, "--annotations", "--tier", "gloss=gn").err
    assert "text=tx; morphemes=mb; gloss=gn; tag=ps; translation=ft; id=ref" in said
    parsed = cli("parse", "m.bgi", path, "--latex")
    assert "hibou" in parsed.out and "gloss=gn" in parsed.err
    assert " .)" in cli("parse", "m.bgi", written("Owls sleep.", "new.txt")).out
    cli(*induce, "--morphemes")
    assert cli("tag", "m.bgi", path).out.startswith("owl/")


@pytest.mark.parametrize("kind", FILES)
@given(changes=edits)
def test_damage_gives_annotation_or_our_error(kind, changes, written):
    with a_result_or_our_error():
        for sentence in read_corpus(written(damage(FILES[kind].encode(), changes)), morphemes=True):
            assert all(token and token.gloss != "" for token in sentence)


def test_as_many_glosses_as_morphemes_still_follow_their_hyphens(written):
    path = written("\\ref 1\n\\tx owls nap\n\\mb owl -s nap\n\\ge owls nap -PRS\n")
    assert [word.gloss for word in read_corpus(path, annotations=True)[0]] == ["owls", "nap-PRS"]


def test_a_gloss_that_fits_no_morphemes_is_counted(written):
    with pytest.warns(InputWarning, match=r"1 record.*\(glosses in 1\)"):
        read_corpus(written(CONLLU.replace("owl-PL", "owl-PL-NOM")), morphemes=True)


@pytest.mark.parametrize("name", ["Speaker PS", "transcription-PS", "tx_PS", "PS1", "ps_tx", "PS"])
def test_a_speaker_called_ps_has_no_tier_of_tags(name, written):
    text = elan(
        tier(name, [timed("a", 0, 1, "owls nap")]), tier("tx_AB", [timed("b", 1, 2, "so do hens")])
    )
    with pytest.raises(InputError, match="--tier"):
        read_corpus(written(text))


@pytest.mark.parametrize("words", ["ma55 ma21 ma35 ma55", "ka-3 ni-2 to-1 ka-2"])
def test_tone_digits_are_no_references(words):
    assert not holds_references(words.split())
    assert holds_references(["a-1", "a-2", "a-3", "b-1"]) and holds_references(["a.012", "b.007"])


def test_the_gloss_that_fits_the_morphemes_is_taken(written):
    row = "1\towls\towl\tNOUN\t_\t_\t0\troot\t_\tGloss=owls|MSeg=owl-s|MGloss=owl-PL\n"
    (sentence,) = read_corpus(written(row, "a.conllu"), morphemes=True)
    assert [(part, part.gloss) for part in sentence] == [("owl", "owl"), ("s", "PL")]


def test_treetaggers_unknown_lemma_is_none(written):
    rows = "owls\tNNS\towl\nhoot\tVBP\thoot\n\nbats\tNNS\tbat\nflit\tVBP\t<unknown>\n"
    corpus = read_corpus(written(rows), format="conll", annotations=True)
    assert [word.lemma for word in corpus[1]] == ["bat", None]


def test_accents_are_composed_in_every_layer(written):
    text = "\\t cafe\u0301s\n\\m cafe\u0301-s\n\\g cafe\u0301-PL\n\\l Cafe\u0301s\n"
    (sentence,) = read_corpus(written(text), annotations=True)
    assert (sentence[0].morphemes, sentence[0].gloss) == (("café", "s"), "café-PL")
    assert sentence.translation == "Cafés"


def test_morphemes_that_are_the_tokens_are_not_called_unused(cli, written):
    path = written("\\t owls sleep\n\\m owl-s sleep\n\\g owl-PL sleep\n")
    said = cli("induce", path, "--morphemes", "--method", "greedy", "-o", "m.bgi").err
    assert "has glosses, which went unused" in said
