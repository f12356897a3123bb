from pathlib import Path

import nltk
import numpy as np
import pytest
from hypothesis import HealthCheck, settings

import nltk_bgi
from nltk_bgi.cli.program import run
from nltk_bgi.trainers.methods import METHODS, trainer_for

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

ENGLISH = Path(__file__).parents[1] / "corpora" / "english"


@pytest.fixture(scope="session")
def english():
    return ENGLISH


@pytest.fixture(scope="session")
def ideal():
    return nltk_bgi.load(ENGLISH / "ideal.pcfg")


@pytest.fixture(scope="session")
def train():
    return nltk_bgi.read_corpus(ENGLISH / "train.txt")


@pytest.fixture(scope="session")
def heldout():
    return nltk_bgi.read_corpus(ENGLISH / "heldout.txt")


@pytest.fixture(scope="session")
def unseen():
    return nltk_bgi.read_corpus(ENGLISH / "test.txt")


@pytest.fixture(scope="session")
def induced(train, heldout):
    """The default grammar of the English-like domain."""
    return nltk_bgi.BayesianTrainer().train(train, heldout)


@pytest.fixture(scope="session")
def wordy(train):
    """The English-like sentences with punctuation, and many words whose endings tell their kind."""
    generator = np.random.default_rng(0)
    endings = {
        "dog": "ton",
        "cat": "ton",
        "park": "ton",
        "big": "ful",
        "old": "ful",
        "sees": "izes",
    }

    def respelt(word):
        stem = "".join("bdkmraeiou"[int(digit)] for digit in str(generator.zipf(1.25) % 3000))
        return [stem + endings[word]] if word in endings else [",", word][word != "and" :]

    return [[*(new for word in tokens for new in respelt(word)), "."] for tokens in train[:1000]]


@pytest.fixture(scope="session")
def lexical(wordy):
    """A guided grammar with word classes and a model of spelling."""
    return nltk_bgi.BayesianTrainer(nonterminals=24, classes=16).train(wordy[:800], wordy[800:900])


@pytest.fixture(scope="session")
def sketched(lexical, wordy):
    return nltk_bgi.sketch(lexical, wordy[:800], categories=8, classes=14, max_rules=50)


@pytest.fixture(scope="session")
def mine():
    return nltk_bgi.read_corpus(ENGLISH / "trees.mrg", trees=True)


@pytest.fixture(scope="session")
def taught(mine, induced, train):
    return nltk_bgi.TreebankTrainer(base=induced).train(mine, text=train[:400])


@pytest.fixture(scope="session", params=[*METHODS, "simplify"])
def trained(request, train):
    """A small grammar from each way of making one."""
    method = "bayesian" if request.param == "simplify" else request.param
    grammar = trainer_for(method, nonterminals=4, order=2, restarts=1).train(train[:200])
    return nltk_bgi.simplify(grammar, train[:200]) if request.param == "simplify" else grammar


@pytest.fixture(scope="session")
def treebank():
    try:
        nltk.corpus.treebank.fileids()
    except LookupError:
        pytest.skip("needs the treebank: python -m nltk.downloader treebank")
    return nltk.corpus.treebank


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Run a command in an empty folder, check its exit status, and return what it printed."""
    monkeypatch.chdir(tmp_path)

    def invoke(*arguments, status=0):
        found = run([str(argument) for argument in arguments])
        printed = capsys.readouterr()
        assert found == status, printed.err
        return printed

    return invoke


@pytest.fixture
def written(tmp_path):
    def write(content, name="corpus.txt"):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return tmp_path / name

    return write


@pytest.fixture(scope="session")
def graphs():
    return nltk_bgi.read_corpus(ENGLISH / "trees.conllu", dependencies=True)


@pytest.fixture(scope="session")
def of_arcs(graphs, induced, train):
    """A grammar that dependency trees taught."""
    return nltk_bgi.TreebankTrainer(base=induced).train(graphs, text=train[:300])


@pytest.fixture(scope="session")
def tavrin():
    return ENGLISH.with_name("tavrin")


@pytest.fixture(scope="session")
def glossed(tavrin):
    return nltk_bgi.read_corpus(tavrin / "texts.txt", annotations=True)


@pytest.fixture(scope="session")
def glossed_base(glossed):
    return nltk_bgi.BayesianTrainer(nonterminals=16, classes=12).train(glossed)


@pytest.fixture(scope="session")
def glossed_trees(tavrin):
    return nltk_bgi.read_corpus(tavrin / "trees.mrg", trees=True)


@pytest.fixture(scope="session")
def of_glosses(glossed, glossed_base, glossed_trees):
    """A grammar that was taught with annotation."""
    trainer = nltk_bgi.TreebankTrainer(base=glossed_base, annotations=True)
    return trainer.train(glossed_trees, text=glossed)
