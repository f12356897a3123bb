"""``help`` explains every parameter, and the API page and the bibliography are up to date."""

import inspect
import re
from pathlib import Path

import pytest

import nltk_bgi
from docs import make_api

ROOT = Path(__file__).parents[1]
# The name before a year: Chen (1995), Kneser and Ney's (1995), Petrov et al. 2006.
CITATION = re.compile(r"\b(?!In )([A-Z][^\W\d_]+)(?:'s| et al\.)? \(?((?:19|20)\d\d)\b")


def public_callables():
    for name in nltk_bgi.__all__:
        thing = getattr(nltk_bgi, name)
        if not inspect.isclass(thing):
            yield name, thing
        elif not issubclass(thing, Exception):
            yield name, thing
            for method_name, method in make_api.members(thing).items():
                if inspect.isroutine(method):
                    yield f"{name}.{method_name}", method


CALLABLES = dict(public_callables())


def citations(text):
    """A citation may run over the end of a line, in a comment too."""
    return set(CITATION.findall(re.sub(r"\s+(?:# )?", " ", text)))


@pytest.mark.parametrize("name", CALLABLES)
def test_help_explains_each_parameter_of_the_real_signature_once(name):
    thing = CALLABLES[name]
    parameters = inspect.signature(thing, follow_wrapped=False).parameters
    explained = re.findall(r"(?m)^:param (\w+): \S", inspect.getdoc(thing))
    assert sorted(explained) == sorted(parameters.keys() - {"self"})
    if not name.endswith(".set_params"):  # Its signature is scikit-learn's.
        assert not any(p.kind in (p.VAR_POSITIONAL, p.VAR_KEYWORD) for p in parameters.values())


def test_functions_trainers_and_methods_are_all_checked():
    assert {"compare", "NgramTrainer", "TreebankTrainer.train", "InducedPCFG.logprob"} <= {
        *CALLABLES
    }


def test_the_api_page_is_up_to_date():
    assert make_api.PAGE.read_text(encoding="utf-8") == make_api.page(), "run docs/make_api.py"


def test_every_cited_work_is_in_the_bibliography():
    bibliography = ROOT / "docs" / "bibliography.md"
    entries = re.findall(r"(?m)^- (.*?) \((\d{4})\)\.", bibliography.read_text(encoding="utf-8"))
    listed = {(name, year) for authors, year in entries for name in re.findall(r"\w+", authors)}
    sources = [*ROOT.glob("nltk_bgi/**/*.py"), *ROOT.glob("docs/*.md"), ROOT / "README.md"]
    cited = set().union(*(citations(path.read_text(encoding="utf-8")) for path in sources))
    assert sorted(cited - listed) == []


def test_citations_are_found_in_each_form():
    text = (
        "Chen's (1995) pass (Lari and Young\n    # 1990; Petrov et al. 2006). In 1997, 2000 words."
    )
    assert citations(text) == {("Chen", "1995"), ("Young", "1990"), ("Petrov", "2006")}
