"""LaTeX: it compiles, a user's text stays text, and we read our own."""

import shutil
import subprocess

import pytest
from nltk import Tree

from nltk_bgi import read_corpus
from nltk_bgi.corpus.annotation import AnnotatedSentence, Token
from nltk_bgi.corpus.dependencies import Dependencies
from nltk_bgi.display.latex import as_forest, as_tikz_dependency

ODD = [*"$_%\\[],=&#{}~^<>|t", "--", "a,b", "x=y", "NP_1", "\\emph{x}", "no,edge"]
SENTENCE = AnnotatedSentence(
    [Token(text, gloss=f"{text}-PL") for text in ODD], "a_1\nb%", "50% [&]"
)
TREE = Tree("S_1", [Tree(text, [word]) for text, word in zip(ODD, SENTENCE, strict=True)])
ARCS = Dependencies(SENTENCE, ODD, [0] * len(ODD), ODD)


@pytest.mark.parametrize("tree", [TREE, Tree("S", [Tree("NP", ["I"]), Tree("VP", ["t", "NP"])])])
def test_our_own_forest_is_read_back(tree, written):
    assert read_corpus(written(as_forest(tree, SENTENCE)), trees=True) == [tree]


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs TeX")
def test_any_text_compiles_and_fits_the_page(written, tmp_path):
    body = as_forest(TREE, SENTENCE, "note") + as_tikz_dependency(ARCS, SENTENCE)
    preamble = r"\documentclass{article}\usepackage{forest,tikz-dependency}\begin{document}"
    path = written(f"{preamble}\n{body}\\end{{document}}\n", "a.tex")
    command = ["pdflatex", "-interaction=nonstopmode", "-no-shell-escape", path.name]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    if ".sty' not found" in result.stdout:
        pytest.skip("needs the packages forest and tikz-dependency")
    assert result.returncode == 0 and "Overfull" not in result.stdout, result.stdout


def test_an_id_can_be_searched_for():
    assert as_forest(TREE, SENTENCE).startswith("% a_1 b%\n")


def test_the_command_sets_glosses_and_translations(cli, of_glosses, of_arcs, written):
    path = written("\\ref s1\n\\tx kurla rakat.\n\\ge dog-PL carry\n\\ft Dogs carry.\n")
    for grammar, environment in (of_glosses, "forest"), (of_arcs, "dependency"):
        grammar.save("m.bgi")
        output = cli("parse", "m.bgi", path, "--latex").out
        assert all(
            part in output for part in (rf"\begin{{{environment}}}", r"dog-\textsc{pl}", "% s1")
        )
        assert "Dogs carry." in output
