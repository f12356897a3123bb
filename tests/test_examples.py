"""The examples, and the code in the README and the docs."""

import re
import runpy
import shlex
import shutil
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

from nltk_bgi import read_corpus
from nltk_bgi.corpus.reading.readers import FORMATS

ROOT = Path(__file__).parents[1]
TOO_LONG = {  # For an example in a table.
    "excel": "items.xlsx",
    "elan": "barn.eaf",
    "flex": "kucing.flextext",
    "tiger": "trees/biber.tiger.xml",
    "textgrid": "night.TextGrid",
}
PRINTS = {
    "choose_a_candidate": "Chosen: the old dog sees Mary",
    "compare_with_nltk": "Best: bayesian",
    "refine_a_grammar": "(VP (VP sees (NP Mary)) (PP with",
    "sketch_a_corpus": "-> the/a ",
    "teach_with_trees": "(V thinks) (S (NP (Name Mary)) (VP (V likes) (NP (D a) (N cat))))",
    "treebank_to_tree": "sleeps",
}


@pytest.mark.parametrize("path", sorted((ROOT / "examples").glob("*.py")), ids=lambda p: p.stem)
def test_an_example(path, capsys, request):
    if "treebank" in path.stem:
        request.getfixturevalue("treebank")
    runpy.run_path(str(path))
    assert PRINTS[path.stem] in " ".join(capsys.readouterr().out.split())


@pytest.mark.parametrize(
    ("name", "prints"), [("the_paper", "turned down B_1"), ("fifty_trees", "Labelled F1: ours")]
)
def test_a_notebook(name, prints, treebank):
    text = (ROOT / f"examples/{name}.ipynb").read_text(encoding="utf-8")
    notebook = nbformat.reads(text.replace("QUICK = False", "QUICK = True"), as_version=4)
    assert not any(cell.get("outputs") for cell in notebook.cells)  # They would quote the corpus.
    NotebookClient(notebook).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert prints in "".join(output.get("text", "") for output in outputs)
    assert not [output for output in outputs if output.get("name") == "stderr"]


@pytest.mark.parametrize(
    ("page", "prints"),
    [
        ("README.md", "sees"),
        ("docs/dependencies.md", "(sees (dog the old) Mary)"),
        ("docs/grammars.md", "sees"),
        ("docs/prediction.md", "sees"),
        ("docs/teaching.md", "(V sees)"),
    ],
)
def test_a_pages_code_runs(page, prints, tmp_path, monkeypatch, capsys):
    (tmp_path / "corpora").symlink_to(ROOT / "corpora")
    monkeypatch.chdir(tmp_path)
    exec("\n".join(re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.S)), {})
    assert prints in capsys.readouterr().out


def test_the_tutorials_commands_run(cli, tavrin, tmp_path):
    shutil.copytree(tavrin, tmp_path, dirs_exist_ok=True)
    page = (ROOT / "docs/fieldwork.md").read_text(encoding="utf-8")
    for line in "".join(re.findall(r"```sh\n(.*?)```", page, re.S)).splitlines():
        command, _, output = line.partition(" > ")
        program, *arguments = shlex.split(command)
        if program == "cp":
            shutil.copy(*arguments)
            continue
        printed = cli(*arguments)
        assert "warning" not in printed.err
        (tmp_path / (output or "printed.txt")).write_text(printed.out, encoding="utf-8")
    assert len(read_corpus("treebank.mrg", trees=True)) == 300


@pytest.mark.filterwarnings("ignore:NLTK's English sentence model")
@pytest.mark.parametrize("name", FORMATS)
def test_the_corpus_page_has_an_example_of_each_format(name, written):
    page = (ROOT / "docs/corpora.md").read_text(encoding="utf-8")
    example, detected = re.search(rf"^\| `{name}` \| (.*) \| (.*) \|$", page, re.M).groups()
    if name in TOO_LONG:
        assert read_corpus(ROOT / "tests/corpus/inputs" / TOO_LONG[name]).format == name
        return
    path = written(example[1:-1].replace("`<br>`", "\n").replace("→", "\t") + "\n")
    sentences = read_corpus(path, format=name)
    assert sentences[0][0] in ("Dogs", "the")
    assert not any(set(token) & set("/()<>") for tokens in sentences for token in tokens)
    assert detected == "Never" or read_corpus(path) == sentences
