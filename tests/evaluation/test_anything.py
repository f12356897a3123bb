"""Users' own parsers, models and views in ``evaluate``, ``compare`` and ``read_corpus``."""

import json
import pickle

import nltk
import pytest
from nltk.lm import Laplace, StupidBackoff, Vocabulary
from nltk.lm.preprocessing import padded_everygram_pipeline
from pytest import approx
from sklearn.base import clone
from sklearn.model_selection import ParameterGrid

import nltk_bgi
from nltk_bgi import (
    GreedyTrainer,
    InputError,
    InputWarning,
    NgramTrainer,
    TreebankTrainer,
    blend,
    compare,
    evaluate,
    interpolate,
    load_domain,
    read_corpus,
)

TRAINERS = [name for name in nltk_bgi.__all__ if name.endswith("Trainer")]


def entropies(report):
    return {row["model"]: row["entropy"] for row in report.rows}


def test_a_parser_and_its_trees_score_as_their_grammar(taught, mine):
    gold = [nltk.Tree("S", [tree, nltk.Tree("V", ["sleeps"])]) for tree in mine]
    parser = taught.parser()
    scores = evaluate(taught, gold)
    assert evaluate(parser, gold) == scores
    parses = [parser.parse_one(tree.leaves()) for tree in gold]
    assert evaluate(parses, gold)["labelled_f1"] == scores["labelled_f1"] < 100


def test_nltks_parser_is_scored_without_its_binarisation():
    gold = nltk.Tree.fromstring("(S (NP (D a) (A big) (N dog)) (VP (V sees) (N us)))")
    binary = gold.copy(deep=True)
    binary.chomsky_normal_form()
    parser = nltk.ViterbiParser(nltk.induce_pcfg(nltk.Nonterminal("S"), binary.productions()))
    assert evaluate(parser, [gold])["labelled_f1"] == 100
    other = nltk.Tree.fromstring("(S (NP (D a) (N cat)) (V naps))")
    with pytest.warns(InputWarning, match="1 sentence.* grammar lacks"):
        scores = evaluate(parser, [gold, other])
    assert (scores["unparsed"], scores["labelled_f1"]) == (1, 50)


def test_graphs_from_elsewhere_are_scored(graphs):
    assert evaluate(list(graphs), graphs)["las"] == 100


def test_trees_must_pair_with_the_gold(mine):
    with pytest.raises(InputError, match="pair them"):
        evaluate(mine[:2], mine[:3])
    with pytest.raises(InputError):
        evaluate(mine[1:3], mine[:2])


def test_scores_are_a_dict_and_a_table(mine):
    scores = evaluate(list(mine), mine)
    assert json.loads(json.dumps(scores)) == scores == pickle.loads(pickle.dumps(scores))
    assert "<table" in scores._repr_html_()
    assert "100.0" in str(scores)


def test_compare_takes_any_model(train, heldout, unseen):
    parts = train[:300], heldout[:50], unseen[:50]
    trainer = NgramTrainer(order=2)
    grammar = trainer.train(*parts[:2])
    fitted, unfitted = Laplace(2), Laplace(2)
    fitted.fit(*padded_everygram_pipeline(2, parts[0]))
    greedy = GreedyTrainer().train(parts[0])
    methods = {
        "trainer": trainer,
        "grammar": grammar,
        "by name": "ngram",
        "ours in nltk.lm": grammar.language_model(),
        "blend": (blended := blend(greedy, *parts[:2])),
        "mixture": interpolate(greedy, grammar, parts[1]),
        "fitted": fitted,
        "unfitted": unfitted,
    }
    found = entropies(compare(*parts, methods=methods, order=2, min_count=1))
    for name in "trainer", "grammar", "by name", "ours in nltk.lm":
        assert found[name] == approx(grammar.entropy(parts[2]))
    assert found["blend"] == approx(blended.entropy(parts[2]))
    assert found["fitted"] == approx(found["unfitted"], abs=0.01)
    assert not unfitted.counts.N()


def test_a_small_vocabulary_is_called_unfair(wordy):
    parts = wordy[:300], wordy[300:350], wordy[350:400]
    narrow = NgramTrainer(order=1, min_count=30).train(*parts[:2])
    with pytest.warns(InputWarning, match="entropy of narrow is unfairly low"):
        report = compare(*parts, methods={"narrow": narrow}, order=1)
    assert "unfairly low" in str(report)


def test_a_model_that_may_have_seen_the_test_gets_a_note(train):
    seen = {"seen": NgramTrainer(order=1).train(train)}
    assert "If seen learnt from them" in str(compare(train, methods=seen, order=2, min_count=1))
    report = compare(train, test=train[:9], methods=seen, order=2, min_count=1)
    assert "learnt from them" not in str(report)


def test_an_unpadded_model_and_a_class_are_named(train):
    model = Laplace(2)
    model.fit([nltk.everygrams(words, max_len=2) for words in train], nltk.flatten(train))
    with pytest.warns(InputWarning, match="bare has seen no </s>"):
        compare(train, methods={"bare": model}, order=2, min_count=1)
    with pytest.raises(InputError, match=r"give an instance, as GreedyTrainer\("):
        compare(train, methods={"mine": GreedyTrainer})


def test_what_parse_sents_returns_is_scored(mine):
    scores = evaluate((iter([tree] * bool(number)) for number, tree in enumerate(mine)), mine)
    assert scores == evaluate([None, *mine[1:]], mine)
    with pytest.raises(InputError, match=r"Tree\.fromstring"):
        evaluate([*map(str, mine)], mine)


@pytest.mark.parametrize("use", [read_corpus, NgramTrainer(order=1).train])
def test_tagged_words_are_no_sentences_of_two_words(use, mine):
    pairs = [(word, tag.upper()) for word, tag in mine[0].pos() + mine[1].pos()]
    with pytest.raises(InputError, match=r"tagged_sents\(\) in place of tagged_words"):
        use(pairs)
    use([("owls", "hoot"), ("go", "!"), ("see", "NASA")] * 3)


def test_compare_teaches_with_trees(mine):
    rows = compare(mine[:7], test=mine[7:], trees=5).rows
    assert [row["model"] for row in rows][:2] == ["TreebankTrainer", "nltk.induce_pcfg"]
    assert {row["trees"] for row in rows} == {5}
    with pytest.raises(InputError, match="mean nothing with trees"):
        compare(mine, trees=5, order=3)


def test_a_views_slice_is_read_as_its_corpus_is(treebank):
    whole = read_corpus("nltk:treebank", fileids=treebank.fileids()[:4], lower=True)
    count = len(whole)
    assert read_corpus(treebank.tagged_sents()[:count], lower=True) == whole
    assert read_corpus(treebank.parsed_sents()[:count], lower=True) == whole
    with pytest.warns(InputWarning, match="traces"):
        assert read_corpus(treebank.sents()[:count], lower=True) == whole
    trees = read_corpus(treebank.parsed_sents()[:count], trees=True)
    assert trees == read_corpus("nltk:treebank", fileids=treebank.fileids()[:4], trees=True)


def test_trainers_take_tagged_sentences(mine):
    tagged, words = [tree.pos() for tree in mine], [tree.leaves() for tree in mine]
    assert GreedyTrainer().train(tagged).productions() == GreedyTrainer().train(words).productions()


@pytest.mark.parametrize("name", TRAINERS)
def test_a_trainer_is_cloned(name, ideal):
    needs_grammar = name == "PostPassTrainer"
    trainer = getattr(nltk_bgi, name)(*[ideal] * needs_grammar, min_count=3)
    assert clone(trainer).get_params() == trainer.get_params()
    assert clone(trainer).set_params(min_count=2).min_count == 2 != trainer.min_count


def test_a_grid_of_options_is_searched(train):
    grid = ParameterGrid({"size_weight": [0.3, 3]})
    many, few = (clone(GreedyTrainer()).set_params(**point).train(train[:300]) for point in grid)
    assert len(many.moves) > len(few.moves)


def test_a_refused_option_changes_nothing():
    trainer = TreebankTrainer()
    for params in {"min_count": 5, "colour": 1}, {"min_count": 5, "n_jobs": 0}:
        with pytest.raises(InputError, match=r"colour|n_jobs"):
            trainer.set_params(**params)
    assert trainer.get_params() == TreebankTrainer().get_params()


def test_the_domains_are_those_of_the_tables(treebank):
    assert load_domain("pos").grammar is None
    domain = load_domain("english")
    assert [len(part) for part in (domain.train, domain.heldout, domain.test)] == [4000, 500, 500]
    with pytest.raises(InputError, match="english"):
        load_domain("french")


def test_everything_shows_itself(ideal, taught, of_arcs, train):
    things = [
        ideal.parser(),
        taught.tagger(),
        of_arcs.dependency_parser(),
        ideal.language_model(),
        interpolate(ideal, ideal, train[:20]),
        blend(ideal, train[:50], train[50:70]),
    ]
    assert not [thing for thing in things if " object at " in repr(thing)]
    assert set(dir(nltk_bgi)) == {*nltk_bgi.__all__, "__version__"}


def test_an_nltk_model_keeps_its_own_vocabulary_and_needs_probabilities(wordy):
    parts = wordy[:300], wordy[300:350], wordy[350:400]
    narrow = Laplace(1, vocabulary=Vocabulary(unk_cutoff=30))
    with pytest.warns(InputWarning, match="entropy of narrow is unfairly low"):
        compare(*parts, methods={"narrow": narrow}, order=1)
    with pytest.raises(InputError, match="no probabilities"):
        compare(*parts, methods={"stupid": StupidBackoff(order=2)})


def test_a_viterbi_parser_is_scored_without_its_helpers(taught, mine):
    gold = [nltk.Tree("S", [tree, nltk.Tree("V", ["sleeps"])]) for tree in mine]
    assert evaluate(taught.parser(decode="viterbi"), gold) == evaluate(taught, gold, "viterbi")


def test_parses_of_other_sentences_get_a_warning():
    gold, other = map(nltk.Tree.fromstring, ["(S (A a) (B b) (C c))", "(S (A x) (B y) (C z))"])
    with pytest.warns(InputWarning, match="most words of parse 1 are not those"):
        evaluate([other], [gold])


def test_a_feature_grammar_is_scored_by_its_categories():
    rules = "S -> NP[N=?n] V[N=?n]\nNP[N=?n] -> D N[N=?n]\nD -> 'a'\nN[N=sg] -> 'dog'\n"
    grammar = nltk.grammar.FeatureGrammar.fromstring(rules + "V[N=sg] -> 'naps'")
    gold = nltk.Tree.fromstring("(S (NP (D a) (N dog)) (V naps))")
    assert evaluate(nltk.FeatureChartParser(grammar), [gold])["labelled_f1"] == 100
