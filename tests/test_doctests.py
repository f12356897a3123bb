"""Every public name shows its use."""

import doctest
import inspect

import pytest

import nltk_bgi
from nltk_bgi import InducedPCFG

SETTINGS = {"max_length", "n_jobs"}  # The class's own text tells of these.


def has_example(thing):
    return bool(doctest.DocTestParser().get_examples(thing.__doc__ or ""))


def members():
    ours = (cls for cls in InducedPCFG.__mro__ if cls.__module__.startswith("nltk_bgi"))
    return sorted({name for cls in ours for name in vars(cls) if name[0] != "_"} - SETTINGS)


@pytest.mark.parametrize("name", nltk_bgi.__all__)
def test_each_public_name_has_a_doctest(name):
    assert has_example(getattr(nltk_bgi, name))


@pytest.mark.parametrize("name", members())
def test_each_method_of_a_grammar_has_a_doctest(name):
    assert has_example(getattr(InducedPCFG, name))


def test_the_check_can_fail():
    assert not has_example(inspect.getdoc) and "parser" in members()
