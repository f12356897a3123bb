"""Grammars taught by a few trees: what they learn, from what, and what they warn of."""

import math
import pickle
import re

import nltk
import numpy as np
import pytest
from nltk import Tree
from pytest import approx
from reference import inside_probability

from nltk_bgi import (
    BayesianTrainer,
    InputError,
    InputWarning,
    NgramTrainer,
    TreebankTrainer,
    evaluate,
    load,
    read_corpus,
    simplify,
    sketch,
)
from nltk_bgi.fitting.checkpoint import Checkpoint
from nltk_bgi.fitting.session import Session
from nltk_bgi.grammar.parsing.taught.decoding import LabelledChart
from nltk_bgi.grammar.parsing.taught.ensemble import PosteriorEnsemble
from nltk_bgi.grammar.pcfg import compiled_of
from nltk_bgi.grammar.tree_building.printable import bracketed
from nltk_bgi.kernels.sentences import span_number
from nltk_bgi.kernels.workers import Workers
from nltk_bgi.labelling.analyses import analyses_of
from nltk_bgi.labelling.span_posteriors import span_posteriors
from nltk_bgi.labelling.teaching.annotation_checks import warn_of_labels
from nltk_bgi.labelling.teaching.corpus import TeachingCorpus
from nltk_bgi.labelling.teaching.student import distillation, latent_em
from nltk_bgi.labelling.teaching.teacher.constituency import ConstituencyTeacher

NEW = "(S (NP (D the) (A big) (N cat)) (VP (V likes) (NP (Name Mary))))"
TOKENS = Tree.fromstring(NEW).leaves()


def parsed(grammar, text, **options):
    tokens = text.split() if isinstance(text, str) else text
    return bracketed(grammar.parser(**options).parse_one(tokens))


def labels_of(trees):
    return {node.label() for tree in trees for node in tree.subtrees()}


def trees_of(*lines):
    return [Tree.fromstring(line) for line in lines]


@pytest.fixture
def teach(induced, train):
    return lambda trees, text=train[:200]: TreebankTrainer(base=induced).train(trees, text=text)


def test_the_users_trees_come_out(taught, mine, unseen):
    assert parsed(taught, TOKENS) == NEW
    trees = [next(found) for found in taught.parser().parse_sents(unseen[:100])]
    assert [tree.leaves() for tree in trees] == unseen[:100]
    assert labels_of(trees) <= labels_of(mine)
    assert {tree.label() for tree in trees} == {"S"}


@pytest.mark.parametrize("decode", [None, "viterbi"])
@pytest.mark.parametrize("text", ["the", "glorp", "in in in", "( ! )", "Mary the " * 30])
def test_every_sentence_gets_a_tree(taught, mine, text, decode):
    tree = taught.parser(decode, helpers=False).parse_one(text.split())
    assert (tree.label(), [word for word, _ in tree.pos()]) == ("S", text.split())
    assert labels_of([tree]) <= labels_of(mine)


def test_it_is_a_plain_pcfg(mine, induced):
    grammar, tokens = TreebankTrainer(base=induced).train(mine[:2]), ["Bob", "talks"]
    assert 2 ** grammar.logprob(tokens) == approx(inside_probability(grammar, tokens), rel=1e-4)
    theirs = nltk.ViterbiParser(grammar, max_time=None).parse_one(tokens)
    assert parsed(grammar, tokens, decode="viterbi") == bracketed(theirs)
    assert all(math.isfinite(grammar.logprob(own)) for own in grammar.sample(5, 0))


def test_the_n_best_are_distinct_and_in_order(taught, mine):
    trees = list(taught.parser(n_best=30).parse(TOKENS))
    logprobs = [tree.logprob() for tree in trees]
    assert (bracketed(trees[0]), len({*map(bracketed, trees)})) == (NEW, 30)
    assert trees[0].copy(deep=True)[0].confidence == trees[0][0].confidence > 0.9
    assert logprobs == sorted(logprobs, reverse=True)
    assert labels_of(trees) <= labels_of(mine)
    assert all(tree.leaves() == TOKENS for tree in trees)


def test_the_n_best_are_under_one_distribution(taught, unseen):
    """Word salad leaves many trees likely, and a short sentence has few others to hide mass in."""
    sentences = [["Zed", "zorps"], *[tokens[::-1] for tokens in unseen if len(tokens) < 7][:20]]
    totals = []
    for tokens in sentences:
        trees = list(taught.parser(n_best=50).parse(tokens))
        assert trees[0].logprob() == taught.parser().parse_one(tokens).logprob()
        totals.append(sum(tree.prob() for tree in trees))
    assert 0.99 < max(totals) <= 1 + 1e-9


def test_the_teacher_can_be_cross_validated(mine, induced, train):
    corpus = TeachingCorpus.checked(mine, train[:150], None, None, 100)
    with Workers(1) as workers:
        session = Session(corpus.for_student(1), 0, workers, Checkpoint(), False)
        teacher = ConstituencyTeacher(
            session, span_posteriors(session, compiled_of(induced), session.data.forms.train)
        )
        right = []
        for fold in np.arange(10).reshape(5, 2):
            teacher.fit({n: tree for n, tree in enumerate(corpus.gold) if n not in fold})
            probabilities = teacher.predict_proba(fold)
            assert probabilities.tags.sum() == approx(sum(len(mine[n].leaves()) for n in fold))
            assert set(teacher.text.spans.sentence[probabilities.structure > 0]) <= set(fold)
            for number, tree in zip(fold, teacher.predict(fold), strict=True):
                right += [phrase in corpus.gold[number].phrases for phrase in tree.phrases]
    assert np.mean(right) > 0.7


def test_tagged_and_untagged_grammars_do_not_vote_together_in_silence(taught, teach, written):
    bare = teach(read_corpus(written("[S [NP the dog] [VP sees [NP Bob]]]"), trees=True))
    with pytest.warns(InputWarning, match="with tags and some by trees without"):
        taught.parser(others=[bare])
    assert parsed(taught, TOKENS, others=[taught]) == NEW


def test_many_slips_bring_one_warning():
    lines = [f"(S (X{n}P (N a) (N b)) (X{n}P (N a) (N b)) (x{n}p (N a) (N b)))" for n in range(63)]
    with pytest.warns(InputWarning, match="55 more labels") as caught:
        warn_of_labels(analyses_of(trees_of(*lines)))
    assert len(caught) == 1


def test_given_tags_are_kept(taught):
    pairs = [("Bob", "PROPN"), ("sleeps", "VERB")]
    tags = taught.parser().parse_one(pairs).subtrees(lambda node: node.height() == 2)
    assert [node.confidence for node in tags] == [1, 1]
    for decode in None, "viterbi":
        found = parsed(taught, pairs, decode=decode, helpers=False)
        assert found == "(S (NP (PROPN Bob)) (VP (VERB sleeps)))"


def test_only_taught_grammars_vote_together(taught, induced):
    assert parsed(taught, TOKENS, others=[taught]) == NEW
    with pytest.raises(InputError, match="only grammars taught by trees"):
        taught.parser(others=[induced])


@pytest.mark.parametrize("name", ["m.bgi", "m.pcfg", None])
def test_it_is_saved_with_its_labels(taught, name, tmp_path):
    if name:
        taught.save(tmp_path / name)
    again = load(tmp_path / name) if name else pickle.loads(pickle.dumps(taught))
    assert (parsed(again, TOKENS), again.productions()) == (NEW, taught.productions())


@pytest.mark.parametrize(
    "shape",
    [
        "(ROOT (S (NP {0}) (VP {1}) (. .)))",
        "(ROOT (S (NP {0}) (VP {1})) (. .))",
        "(S (NP {0}) (VP {1} (PRP$ .)))",
    ],
)
def test_roots_and_punctuation_are_as_the_user_has_them(teach, train, shape):
    subjects = "(D the) (N dog)", "(N Bob)", "(D a) (N park)"
    verbs = "(V sleeps)", "(V sees) (NP (N Mary))", "(V likes) (NP (D a) (N cat))"
    lines = [shape.format(subject, verb) for subject in subjects for verb in verbs]
    text = [[*tokens, "."] for tokens in train[:600] if len(tokens) < 6]
    expected = shape.format("(D a) (N cat)", "(V sees) (NP (D the) (N park))")
    grammar, stop = teach(trees_of(*lines), text), re.search(r" \(\S+ \.\)", shape)[0]
    assert parsed(grammar, "a cat sees the park .") == expected
    assert parsed(grammar, "a cat sees the park") == expected.replace(stop, "")
    assert grammar.tagger().tag(["Bob", ";", "sees", "Zed"])[1::2] == [
        (";", stop[2:-3]),
        ("Zed", "N"),
    ]


def test_trees_without_tags_give_trees_without_tags(teach, written):
    lines = "[S [NP the dog] [VP sees [NP Bob]]]\n[S [NP Mary] [VP likes [NP a cat]]]\n"
    grammar = teach(read_corpus(written(lines + "[S [NP a park] [VP talks]]"), trees=True))
    assert parsed(grammar, "the cat likes Mary") == "(S (NP the cat) (VP likes (NP Mary)))"
    found = [*map(bracketed, grammar.parser(n_best=5).parse(["the", "cat", "likes", "Mary"]))]
    assert len({*found}) == len(found) > 1
    the, dog, a = (tag for _, tag in grammar.tagger().tag(["the", "dog", "a"]))
    assert the != dog != a


def test_marks_stay_bare_if_no_tree_has_one(teach, mine, train):
    grammar = teach(mine, [[*tokens, "!"] for tokens in train[:200]])
    assert grammar.parser().parse_one([*TOKENS, "!"])[-1] == "!"
    subject, mark, verb = grammar.parser().parse_one([*TOKENS[:3], ";", *TOKENS[3:]])
    assert (subject.label(), mark, verb.label()) == ("NP", ";", "VP")


def test_a_placeholder_teaches_its_brackets_and_no_label(teach, mine):
    draft = "(?1 (?2 (D the) (?7 big) (N cat)) (VP (V likes) (? (Name Mary))))"
    with pytest.warns(InputWarning, match="4 node.s. have a placeholder"):
        assert parsed(teach([*mine, *trees_of(draft)]), TOKENS) == NEW
    with pytest.warns(InputWarning, match="placeholder"):
        alone = teach(trees_of("(?1 (?2 (? the) (? cat)) (?3 (? sees) (? Bob)))"))
    assert parsed(alone, "the cat sees Bob") == "(X (X the cat) (X sees Bob))"


@pytest.mark.parametrize("line", ["(S (N Bob) (V sleeps))", "(S (V go))", "(V go)", "(S ! ?)"])
def test_one_tree_is_enough(line):
    grammar, tree = TreebankTrainer().train(trees_of(line)), Tree.fromstring(line)
    assert grammar.parser().parse_one(tree.leaves()).pos() == tree.pos()
    assert len(grammar.parser().parse_one(["a", "b", "c"]).leaves()) == 3


def test_a_base_and_threads_change_nothing_and_a_run_resumes(mine, train, tmp_path, monkeypatch):
    text, heldout = train[:60] + [tree.leaves() for tree in mine], train[60:80]
    whole = TreebankTrainer(n_jobs=1).train(mine, heldout, text)
    base = BayesianTrainer().train(text, heldout)
    assert whole.training["lean_by"] == "trees"
    assert str(TreebankTrainer(base=base, n_jobs=2).train(mine, heldout, text)) == str(whole)
    assert str(TreebankTrainer(base=base, random_state=1).train(mine, heldout, text)) != str(whole)
    with monkeypatch.context() as patched, pytest.raises(KeyboardInterrupt):
        patched.setattr(distillation, "student_table", lambda *_: exec("raise KeyboardInterrupt"))
        TreebankTrainer(checkpoint=tmp_path).train(mine, heldout, text)
    with pytest.raises(InputError, match="other data or options"):
        TreebankTrainer(checkpoint=tmp_path, resume=True).train(mine[1:], heldout, text)
    monkeypatch.delattr(
        ConstituencyTeacher, "fit"
    )  # Neither the teaching nor the students are repeated.
    monkeypatch.delattr(latent_em.LatentEM, "fit")
    resumed = TreebankTrainer(checkpoint=tmp_path, resume=True).train(mine, heldout, text)
    assert str(resumed) == str(whole)


def test_a_time_budget_draws_fewer_trees_and_keeps_every_word(mine, induced, train):
    text = [*train[:1500], ["glorp"] * 70]
    grammar = TreebankTrainer(base=induced, time_budget=1e-4).train(mine, text=text)
    assert grammar.training["drawn"] < 600
    assert (grammar.lookup(["glorp"]), parsed(grammar, TOKENS)) == (["glorp"], NEW)


def test_brackets_in_a_tree_are_those_of_the_text(teach, train):
    trees = trees_of("(S (N Bob) (LB -LRB-) (V talks) (RB -RRB-))")
    grammar = teach(trees, [*train[:50], ["Mary", "(", "sleeps", ")"]])
    assert "-LRB-" not in {word for rule in grammar.productions() for word in rule.rhs()}
    assert grammar.tagger().tag(["Bob", "(", "talks", ")"])[1] == ("(", "LB")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("(S (Np (Name Bob)) (VP (V talks)))", "tree 11 has the label Np, where NP is usual"),
        ("(S (NP (Name Bob)) (PV (V talks)))", "PV, where VP is usual"),
        ("(S (NP (Name Bob)) (VP (v talks)))", "v, where V is usual"),
    ],
)
def test_a_slip_in_a_label_is_warned_of(teach, mine, line, message):
    with pytest.warns(InputWarning, match=message):
        teach([*mine, *trees_of(line)], None)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("Mary talks.", "'talks.' for 'talks .'"),
        ("Mary does n't talk .", "does n't.* for .*doesn't"),
        ("BOB SEES MARY " * 10, "100% of the trees' tokens are not in the text"),
    ],
)
def test_other_tokens_than_the_texts_are_warned_of(teach, train, words, message):
    text = [*([*tokens, "."] for tokens in train[:100]), ["Bob", "doesn't", "talk", "."]]
    with pytest.warns(InputWarning, match=message):
        teach([Tree("S", words.split())], text)


def test_a_base_on_the_wrong_side_is_warned_of(mine, train):
    base = BayesianTrainer(lean="left", nonterminals=4, restarts=1).train(train[:100])
    with pytest.warns(InputWarning, match="the trees lean right, but the base leans left"):
        TreebankTrainer(base=base).train(mine)


def test_bad_input_is_named(mine, train, induced):
    for call, message in (
        (lambda: TreebankTrainer().train(train), "tree 1 is a list; give nltk.Tree"),
        (lambda: TreebankTrainer().train(mine[0]), "give a list of trees"),
        (lambda: TreebankTrainer().train([]), "there is no tree"),
        (lambda: TreebankTrainer().train([Tree("S", [])]), "tree 1 has no word"),
        (lambda: TreebankTrainer().train(mine, text="a b"), "one string"),
        (lambda: TreebankTrainer(base=induced, lean="left"), "has its side already"),
        (lambda: TreebankTrainer(base=NgramTrainer(order=1).train(train)), "is an n-gram"),
    ):
        with pytest.raises(InputError, match=message):
            call()


def test_its_sketch_keeps_the_labels(taught, train):
    small = sketch(taught, train[:200], max_rules=12)
    rules = [f"{rule.lhs()} -> {' '.join(map(str, rule.rhs()))}" for rule in small.productions()]
    assert {"NP -> D N", "S -> NP VP", "NP -> D A N"} <= {*rules}
    assert parsed(small, TOKENS) == NEW
    assert bracketed(nltk.ViterbiParser(small).parse_one(TOKENS)) == f"(START {NEW})"
    assert small.parser().parse_one(["in", "glorp", "the"]).label() == "S"
    with pytest.raises(InputError, match="keeps your own labels"):
        sketch(taught, train, categories=5)
    with pytest.warns(InputWarning, match="your own labels are lost"):
        simplify(small, train[:20])


def test_a_few_real_trees_beat_the_grammar_of_the_text(treebank):
    trees = [tree for tree in treebank.parsed_sents()[:2500] if len(tree.leaves()) <= 18]
    text = [[word for word, tag in tree.pos() if tag != "-NONE-"] for tree in trees[:-100]]
    base = BayesianTrainer(nonterminals=32, classes=48).train(text)
    scores = evaluate(TreebankTrainer(base=base).train(trees[:500:10], text=text), trees[-100:])
    assert scores["labelled_f1"] > max(evaluate(base, trees[-100:])["f1"], 55)
    assert scores["tag_accuracy"] > 70


def test_any_label_will_do(tmp_path):
    line = "(START (BACKOFF (START a) (L b)) (名詞 (V' (PRP$ c) (. d)) (N̄ e)))"
    grammar, text = TreebankTrainer().train(trees_of(line)), [[*"abcde"]]
    for own in grammar, sketch(grammar, text):
        own.save(tmp_path / "m.pcfg")
        assert parsed(load(tmp_path / "m.pcfg"), text[0]) == line
    assert "V_BAR -> PRP_DOLLAR STOP" in str(own)


@pytest.mark.parametrize(
    ("line", "place"), [("[ [NP the dog] [VP talks]]", "NP"), ("[S [the dog] [VP talks]]", "the")]
)
def test_a_forgotten_label_is_warned_of(teach, written, line, place):
    with pytest.warns(InputWarning, match=f"tree 1 may lack its label, at {place};"):
        teach(read_corpus(written(line), trees=True))


def test_subjects_do_not_turn_the_side(teach):
    grammar = teach(trees_of("(S (NP the dog) (VP talks))") * 6)
    assert grammar.training["lean"] == "right"


def test_the_heldout_entropy_is_that_of_the_whole_grammar(mine, induced, train, heldout):
    gold = {tuple(tree.leaves()) for tree in mine}
    others = [tokens for tokens in heldout[:40] if tuple(tokens) not in gold]
    grammar = TreebankTrainer(base=induced).train(mine, others, train[:100])
    assert grammar.training["heldout_entropy"] == approx(grammar.entropy(others), abs=1e-4)


@pytest.mark.parametrize(("weighs_labels", "has_phrase"), [(True, False), (False, True)])
def test_a_phrase_needs_a_likely_label(taught, weighs_labels, has_phrase):
    """Except in a model of release 0.3."""
    ensemble = PosteriorEnsemble([compiled_of(taught)])
    posteriors, span = ensemble.posteriors(TOKENS), span_number(0, 3)  # the big cat
    posteriors.phrases[span] = 0
    posteriors.phrases[span, [ensemble.chains.index((label,)) for label in ("NP", "VP")]] = 0.3
    ensemble.posteriors, ensemble.weighs_labels = lambda *_, **__: posteriors, weighs_labels
    assert (span in LabelledChart(ensemble, TOKENS).best().phrases) == has_phrase
