"""What ``show`` and ``induce`` say of a grammar."""

import pytest

from nltk_bgi.display.summary import lean_sentence


@pytest.mark.parametrize(
    ("training", "expected"),
    [
        ({}, None),
        ({"lean": "left"}, "Phrases lean left."),
        ({"lean": "right", "lean_by": "option"}, "Phrases lean right, as --lean asked."),
        (
            {"lean": "right", "lean_by": "text", "lean_doubt": "weak"},
            "Phrases lean right, as signs in the text suggest. The evidence is weak: "
            "if the trees look wrong, induce again with --lean left.",
        ),
    ],
)
def test_the_side_and_its_reason(training, expected):
    assert lean_sentence(training) == expected


def test_the_list_and_the_page_name_the_side(cli, lexical, tmp_path):
    lexical.save("m.bgi")
    side = f"Phrases lean {lexical.training['lean']}"
    assert cli("show", "m.bgi", "--symbols", 1).out.split("\n")[1].startswith(side)
    cli("show", "m.bgi", "--html", "m.html")
    assert side in (tmp_path / "m.html").read_text(encoding="utf-8")


def test_typical_phrases_are_quoted_from_the_corpus(cli, sketched, wordy, written):
    sketched.save("m.bgi")
    text = "".join(" ".join(tokens) + "\n" for tokens in wordy[:40])
    lines = cli("show", "m.bgi", "--corpus", written(text)).out.split("\n")
    quoted = [own for line in lines if "such as: " in line for own in line[11:].split(" | ")]
    assert len(quoted) > 8 and all(phrase in text for phrase in quoted)
