"""``compare --trees``."""

import json

import pytest

from nltk_bgi.grammar.tree_building.printable import bracketed


@pytest.fixture
def gold(ideal, train, written):
    short = [tokens for tokens in train if len(tokens) < 9][:70]
    return written("\n".join(bracketed(ideal.parser().parse_one(s)) for s in short), "gold.mrg")


def test_each_model_has_a_row_for_each_size_and_the_page_has_the_curve(cli, gold, tmp_path):
    rows = json.loads(cli("compare", gold, "--trees", 12, "--json", "--html", "r.html").out)
    found = {(row["model"], row["trees"]): row for row in rows}
    assert {size for _, size in found} == {12, 4}
    assert all(
        found[name, 12]["labelled_f1"] > 60 for name in ("TreebankTrainer", "nltk.induce_pcfg")
    )
    assert "Learning curve: labelled F1" in (tmp_path / "r.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("flags", "cause"), [([61], "only 60 trees"), ([5, "--order", 2], "--order means nothing")]
)
def test_bad_options_are_named(cli, gold, flags, cause):
    assert cause in cli("compare", gold, "--trees", *flags, status=2).err
