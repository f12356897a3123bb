"""Morphemes, glosses, ids and translations on both pages."""

import pytest
from nltk import Tree
from page_user import DONE, DRAFTS, ENTER, GIVEN, button, word

from nltk_bgi import InducedPCFG
from nltk_bgi.corpus.annotation import AnnotatedSentence, Token
from nltk_bgi.display.grammar_page.document import page_of
from nltk_bgi.display.interlinear import gloss_parts, interlinear_by_spelling, segmented
from nltk_bgi.grammar.pcfg import compiled_of

pytest_plugins = ["page_fixtures"]

MARKUP = "</script><b>&amp;"
DRAFT = "(?1 (?2 (?3 na) (?4 kurlama)) (?5 vidim) (?6 .))"
_EDGES = """
return [...document.querySelectorAll(".word")].map((word) =>
  [...word.querySelectorAll("rect, text")].map((part) => part.getBoundingClientRect().toJSON()));
"""


def glossed(words, morphemes, glosses, id="tav.1", translation="I saw the dogs."):
    """Words beyond the last gloss have no annotation."""
    columns = zip(words.split(), morphemes.split(), glosses.split(), strict=False)
    tokens = [Token(text, morphemes=line.split("-"), gloss=gloss) for text, line, gloss in columns]
    return AnnotatedSentence([*tokens, *words.split()[len(tokens) :]], id, translation)


SENTENCE = glossed("na kurlama vidim .", "na kur-la-ma vid-i-m", "1SG dog-PL-ACC see-PST-1SG")


@pytest.mark.parametrize(
    ("gloss", "grammatical"),
    [
        ("IV-want-CND.CVB", ["IV", "CND", "CVB"]),
        ("Baku-ERG=3sg", ["ERG", "3sg"]),
        ("I", []),
        ("father\\PL[NOM]", ["PL", "NOM"]),
    ],
)
def test_a_gloss_is_cut_into_its_parts_and_loses_nothing(gloss, grammatical):
    parts = gloss_parts(Token("word", gloss=gloss))
    assert "".join(part.text for part in parts) == gloss
    assert [part.text for part in parts if part.is_grammatical] == grammatical


@pytest.mark.parametrize("morphemes", [["b-", "ay", "=n"], ["b", "ay", "n"]])
def test_morphemes_have_one_boundary_between_them(morphemes):
    assert segmented(Token("bayn", morphemes=morphemes, gloss="III-come=TOP")) == "b-ay=n"


def test_a_tree_finds_the_glossed_copy_of_its_sentence():
    with_glosses = glossed("( na )", "( na", "( 1SG", id="second")
    text = [AnnotatedSentence(with_glosses[:1]), AnnotatedSentence(["(", "na", ")"], "first")]
    by_spelling = interlinear_by_spelling([*text, with_glosses], [["-LRB-", "na", "-RRB-"]])
    assert [(entry.id, entry.morphemes) for entry in by_spelling.values()] == [("second", [])]


def test_the_page_has_each_line_and_the_translation(user):
    user.open([DRAFT, DRAFTS[1]], sentences=[SENTENCE])
    assert user.texts(".word .morphemes") == ["na", "kur-la-ma", "vid-i-m", ""]
    assert user.texts(".word .gloss") == ["1SG", "dog-PL-ACC", "see-PST-1SG", ""]
    assert user.texts(".word .grammatical") == ["1SG", "PL", "ACC", "PST", "1SG"]
    capitals = user.find(".word .grammatical").value_of_css_property("font-variant-caps")
    assert capitals == "all-small-caps"
    assert user.texts("#translation bdi") == ["tav.1", "I saw the dogs."]
    user.click(f"{word(1)} .gloss")
    assert user.texts("#status .gloss") == ["dog-PL-ACC"]
    user.click("#next")
    assert not user.all(".word .gloss") and not user.find("#translation").is_displayed()


@pytest.mark.parametrize(("words", "step"), [("a b c", 1), ("א ב ג", -1)])
def test_a_column_holds_its_widest_line(user, words, step):
    sentence = glossed(words, "a very-long-line-of-morphemes c", "DEM1.IISG.OBL-POSS.ABL b c")
    user.open([Tree("S", [Tree("X", [token]) for token in sentence])], sentences=[sentence])
    columns = user.browser.execute_script(_EDGES)
    for box, *lines in columns:
        assert all(box["left"] < line["left"] < line["right"] < box["right"] for line in lines)
        assert lines[0]["top"] < lines[1]["top"] < lines[2]["top"] < box["bottom"]
    lefts = [box["left"] for box, *_ in columns]
    assert lefts[::step] == sorted(lefts)


def test_a_sentence_too_long_to_see_in_its_tree_has_its_glosses_too(user):
    sentence = glossed("kurlama " * 12, "kur-la-ma " * 12, "dog-PL-ACC " * 12)
    user.open([Tree("S", sentence)], sentences=[sentence])
    user.click(f"{word(11, '#sentence bdi')} .gloss")
    assert user.sees(f"{word(11)} .gloss")


def test_the_corpus_tags_are_offered_after_the_users(user):
    text = [[Token("na", "pro"), Token("kur", "n"), Token("temi", "n")]]
    user.open([DRAFT], tags=["VERB"], sentences=text)
    user.click(word(0))
    assert user.texts("#offers button") == ["VERB", "n", "pro"]


def test_annotation_is_no_part_of_a_tree(user):
    user.open([DRAFT])
    user.press("PRO", ENTER, DONE)
    page_id, lines = user.page_data()["id"], user.download()
    user.open([DRAFT], sentences=[SENTENCE])
    assert (user.page_data()["id"], user.download()) == (page_id, lines)
    assert user.text("#progress") == "1 of 1 done" and user.all(".word .gloss")


def test_a_tree_from_an_earlier_round_keeps_its_glosses(user):
    user.open([DRAFT], sentences=[SENTENCE])
    user.press(DONE)
    user.open([DRAFTS[1]], [GIVEN])
    user.click(f"#stranded {button('showEarlier')}")
    assert user.texts("#earlier .gloss") == ["1SG", "dog-PL-ACC", "see-PST-1SG"]
    assert user.texts("#earlier .translation") == ["I saw the dogs."]
    user.click("#earlier [data-add]")
    assert user.texts(".word .gloss")[1] == "dog-PL-ACC"


def test_the_users_annotation_stays_text(user):
    sentence = glossed("na", MARKUP, MARKUP, MARKUP, MARKUP)
    user.open(["(S (X na))"], sentences=[sentence])
    selector = ".word .morphemes, .word .gloss, .id, .translation"
    assert user.texts(selector) == [MARKUP] * 4
    grammar = compiled_of(InducedPCFG.fromstring("S -> 'na' [1.0]"))
    assert "<b>" not in page_of(grammar, "", [sentence])


def test_the_grammars_page_glosses_its_examples(user):
    grammar = InducedPCFG.fromstring("S -> 'na' VP '.' [1.0]\nVP -> 'kurlama' 'vidim' [1.0]")
    path = user.folder / "grammar.html"
    path.write_text(page_of(compiled_of(grammar), "", [SENTENCE]), encoding="utf-8")
    user.browser.get(path.as_uri())
    first = "main > figure"
    assert user.texts(f"{first} .morphemes") == ["na", "kur-la-ma", "vid-i-m", ""]
    assert user.texts(f"{first} .tree .gloss") == ["1SG", "dog-PL-ACC", "see-PST-1SG"]
    assert user.texts(f"{first} p bdi") == ["tav.1", "I saw the dogs."]
    assert user.texts("#s1 .phrases .grammatical") == ["PL", "ACC", "PST", "1SG"]


@pytest.mark.parametrize("command", [["suggest", "m.bgi", "-n", 1], ["show", "m.bgi", "--corpus"]])
def test_a_model_trained_without_annotation_has_glossed_pages(command, cli, ideal, written):
    ideal.save("m.bgi")
    corpus = written(
        "# sent_id = tale.7\n# text_en = Bob parle.\n"
        "1\tBob\t_\tPROPN\t_\t_\t_\t_\t_\tGloss=Robert\n"
        "2\ttalks\t_\tVERB\t_\t_\t_\t_\t_\tGloss=parler-3SG|MSeg=talk-s\n",
        "tale.conllu",
    )
    cli(*command, corpus, "--html", "page.html")
    page = corpus.with_name("page.html").read_text(encoding="utf-8")
    assert all(text in page for text in ("tale.7", "Bob parle.", "Robert", "talk-s"))
