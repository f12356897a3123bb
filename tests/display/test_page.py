"""``show``, and its page."""

import html
import json
import re

from browser import chromium

from nltk_bgi import InducedPCFG, sketch
from nltk_bgi.display.grammar_page.document import page_of
from nltk_bgi.grammar.pcfg import compiled_of

HOSTILE = "</script><b>&amp;"
AWKWARD = InducedPCFG.fromstring(f"S -> N 'רץ' N [1.0]\nN -> '{HOSTILE}' [0.25] | 'כלב' [0.75]")


def broken_links(page):
    return set(re.findall('href="#(s[0-9]+)"', page)) - set(re.findall('id="(s[0-9]+)"', page))


def index_of(page):
    data = json.loads(re.search('id="lexicon">(.*?)</script>', page)[1])
    return {word: {data["names"][s]: share for s, share in own} for word, *own in data["words"]}


def test_any_grammar_has_a_page_that_needs_nothing_else(trained):
    page = page_of(compiled_of(trained), "m.bgi", None)
    assert not broken_links(page)
    assert page.count("<article") == len(compiled_of(trained).table.names)
    assert not re.search(r"src=|https?:|@import|url\(", page)
    assert "Sampled sentences" in page
    assert "dog" in index_of(page)


def test_a_word_leads_to_its_classes():
    grammar = InducedPCFG.fromstring(
        "S -> N V [0.5] | N 'up' [0.5]\nN -> 'fish' [0.3] | W [0.7]\nV -> 'fish' [0.2] | 'go' [0.8]"
        "\nW -> 'cat' [1.0]"
    )
    assert index_of(page_of(compiled_of(grammar), "", None)) == {
        "fish": {"N": 75, "V": 25},
        "cat": {"N": 100},
        "go": {"V": 100},
        "up": {"S": 100},
    }


def test_the_users_text_stays_text():
    page = page_of(compiled_of(AWKWARD), HOSTILE, [[HOSTILE, "רץ", "כלב"], ["כלב", "רץ", "כלב"]])
    assert "</script><b>" not in page
    assert page.count("</script>") == 2
    assert html.escape(HOSTILE) in page
    assert '<figure dir="rtl">' in page


def test_the_command_shows_real_sentences(cli, sketched, written, tmp_path):
    sketched.save("m.bgi")
    corpus = written("the zzton talks slowly .\n")
    cli("show", "m.bgi", "--corpus", corpus, "--html", "m.html")
    page = (tmp_path / "m.html").read_text(encoding="utf-8")
    assert "<bdi>the</bdi> <bdi>zzton</bdi> <bdi>talks</bdi>" in page
    assert not broken_links(page)
    for wrong in ["--html", "m.bgi"], ["--html", "m.html", "--rules", 3]:
        assert cli("show", "m.bgi", *wrong, status=2).err.count("\n") == 1


def test_the_list_begins_at_the_start_and_ends_with_back_off(cli, sketched):
    sketched.save("m.bgi")
    headings = re.findall(r"\n\n(\S+)( \(\w+\))?:", cli("show", "m.bgi").out)
    assert headings[0] == ("S", "")
    assert list(dict.fromkeys(kind for _, kind in headings)) == ["", " (class)", " (backoff)"]


def test_a_browser_finds_words_and_draws_right_to_left(tmp_path):
    page = page_of(compiled_of(AWKWARD), "m.bgi", [["כלב", "רץ", "כלב"]])
    (tmp_path / "m.html").write_text(page, encoding="utf-8")
    with chromium() as browser:
        browser.get((tmp_path / "m.html").as_uri())
        browser.find_element("id", "word").send_keys("</SCR")
        found = browser.find_element("id", "found").get_property("textContent")
        figure = browser.find_element("css selector", "figure[dir=rtl]")
        lefts = [word.rect["x"] for word in figure.find_elements("css selector", ".tree bdi")]
    assert found == f"{HOSTILE} N100%"
    assert lefts[0] > lefts[1] > lefts[2]


def test_show_lists_no_member_that_comes_only_through_back_off(cli, ideal, train):
    sketch(ideal, train[:300], categories=5, classes=10).save("m.bgi")
    assert "\n  members: the a\n" in cli("show", "m.bgi").out
