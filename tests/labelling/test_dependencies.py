"""Grammars taught by dependency trees."""

import pickle
import warnings

import pytest
from nltk.parse import DependencyEvaluator, DependencyGraph, ParserI
from sklearn.exceptions import ConvergenceWarning

from nltk_bgi import InputError, InputWarning, TreebankTrainer, evaluate, load, suggest
from nltk_bgi.corpus.dependencies import Dependencies, dependencies_of, graph_of, top_down
from nltk_bgi.labelling.head_marking import head_marked

NEW = Dependencies(
    ["the", "big", "cat", "likes", "Mary"],
    ["DET", "ADJ", "NOUN", "VERB", "PROPN"],
    [2, 2, 3, 3, 3],
    ["det", "amod", "nsubj", "root", "obj"],
)


def parsed(grammar, tokens):
    return dependencies_of(grammar.dependency_parser().parse_one(tokens))


def test_it_is_a_parser_of_nltks(of_arcs):
    parser = of_arcs.dependency_parser()
    graph = parser.parse_one(NEW.tokens)
    assert isinstance(parser, ParserI) and isinstance(graph, DependencyGraph)
    assert dependencies_of(graph) == NEW
    assert DependencyEvaluator([graph], [graph_of(NEW)]).eval() == (1, 1)
    assert str(graph.tree()) == "(likes (cat the big) Mary)"
    assert of_arcs.tagger().tag(NEW.tokens) == [*zip(NEW.tokens, NEW.tags, strict=True)]


def test_every_sentence_gets_one_root_and_no_cycle(of_arcs, unseen):
    sentences = [*unseen[:30], ["."], ["glorp", ";", "glorp"], [*reversed(unseen[0])]]
    for (graph,) in of_arcs.dependency_parser().parse_sents(sentences):
        tree = dependencies_of(graph)
        assert len(top_down(tree.heads)) == len(tree.tokens)
        assert tree.relations.count("root") == 1


def test_it_is_saved_and_pickled_whole(of_arcs, unseen, tmp_path):
    of_arcs.save(tmp_path / "m.bgi")
    trees = [parsed(of_arcs, tokens) for tokens in unseen[:10]]
    parser = pickle.loads(pickle.dumps(of_arcs.dependency_parser()))
    for again in load(tmp_path / "m.bgi"), parser.grammar():
        assert [parsed(again, tokens) for tokens in unseen[:10]] == trees


def test_a_crossing_arc_is_lifted_for_the_student():
    phrases = head_marked([1, 1, 1, 0], ["nsubj", "root", "advmod", "acl"])
    assert sorted(phrases) == [(0, 1, "nsubj"), (0, 4, "root"), (2, 3, "advmod"), (3, 4, "acl")]


def test_crossing_and_unfinished_trees_teach(graphs, induced, train):
    crossing = Dependencies(
        ["Bob", "talks", "with", "Mary"],
        ["PROPN", "VERB", "ADP", "PROPN"],
        [1, 1, 3, 0],
        ["nsubj", "root", "case", "nmod:poss"],
    )
    unfinished = NEW._replace(heads=[2, None, 3, None, None], relations=["det", *[None] * 4])
    headless = Dependencies(["Mary", "sleeps"], *[[None, None]] * 3)
    given = [*map(graph_of, (headless, crossing, unfinished)), *graphs]
    with pytest.warns(InputWarning, match="1 sentence.s. among the trees have no heads yet"):
        grammar = TreebankTrainer(base=induced).train(given, text=train[:100])
    assert grammar.training["trees"] == 12 and "nmod:poss" in grammar.training["relations"]
    assert 0 not in grammar.training["estimate"]["disagreeing"]
    assert parsed(grammar, NEW.tokens) == NEW


def test_the_heads_of_a_graph_are_kept(of_arcs):
    given = NEW._replace(heads=[1, *[None] * 4], relations=["odd", *[None] * 4], tags=[None] * 5)
    graph = of_arcs.dependency_parser().parse_one(graph_of(given))
    assert dependencies_of(graph) == NEW._replace(
        heads=[1, *NEW.heads[1:]], relations=["odd", *NEW.relations[1:]]
    )
    assert graph.nodes[1]["confidence"] == 1 > graph.nodes[2]["confidence"]


def test_evaluate_gives_attachment_scores(of_arcs):
    wrong = NEW._replace(heads=[1, 2, 3, 3, 3], relations=["det", "amod:x", "nsubj", "root", "obl"])
    scores = evaluate(of_arcs, [graph_of(wrong)])
    assert (scores["uas"], scores["las"], scores["tag_accuracy"]) == (80, 60, 100)


def test_suggest_gives_graphs(of_arcs):
    (draft,) = suggest(of_arcs, [NEW.tokens], n=1)
    assert dependencies_of(draft) == NEW


def test_other_grammars_have_no_dependency_parser(taught):
    with pytest.raises(InputError, match="--dependencies"):
        taught.dependency_parser()


def test_fitting_on_threads_warns_of_nothing(graphs, induced, train, monkeypatch):
    monkeypatch.setattr("nltk_bgi.labelling.teaching.teacher.classifier._MOST_ITERATIONS", 1)
    with warnings.catch_warnings(record=True, action="always") as caught:
        filters = [*warnings.filters]
        TreebankTrainer(base=induced, n_jobs=4).train(graphs, text=train[:60])
        assert warnings.filters == filters
    assert [warning for warning in caught if warning.category is ConvergenceWarning] == []
