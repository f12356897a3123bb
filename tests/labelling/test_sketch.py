"""``sketch``."""

import math

import nltk
import pytest
from pytest import approx

from nltk_bgi import InducedPCFG, InputError, InputWarning, NgramTrainer, load, sketch
from nltk_bgi.evaluation.tree_scores import predicted_trees
from nltk_bgi.grammar.pcfg import compiled_of
from nltk_bgi.grammar.tree_building.printable import bracketed
from nltk_bgi.metrics.brackets import score_trees


def test_it_keeps_to_its_sizes(sketched):
    kinds = compiled_of(sketched).table.kinds
    assert 3 < kinds.count("plain") <= 8
    assert 6 < kinds.count("class") <= 14
    assert kinds.count("backoff") == 2
    assert sum(len(rule) > 1 for rule in sketched.productions()) <= 50


def test_it_draws_nearly_the_same_trees(sketched, lexical, wordy):
    large = [next(trees) for trees in lexical.parser("consensus").parse_sents(wordy[900:])]
    assert score_trees(large, predicted_trees(sketched, large, "viterbi"))["f1"] > 85


def test_names_are_short_words_and_punctuation_is_apart(sketched):
    names = compiled_of(sketched).table.names
    assert {"S", "the/a", "STOP", "COMMA"} <= set(names)
    assert any(name.startswith("the-") for name in names)
    assert max(map(len, names)) <= 20
    for name in "STOP", "COMMA":
        assert [len(rule.rhs()[0]) for rule in sketched.productions(nltk.Nonterminal(name))] == [1]


def test_unknown_words_are_placed_by_spelling(sketched):
    tagged = sketched.parser().parse_one(["a", "zzful", "zzton", "zzizes", "Bob", "."]).pos()[1:]
    endings = [word[2:] for word, _ in tagged[:3]]
    assert all(e in label for e, (_, label) in zip(endings, tagged, strict=False))


@pytest.mark.parametrize("text", [".", "glorp", ". . the , the", "Bob Bob Bob"])
def test_every_sentence_has_a_parse_that_nltk_finds_too(sketched, text):
    stock, tokens = nltk.PCFG.fromstring(str(sketched)), sketched.lookup(text.split())
    theirs = nltk.ViterbiParser(stock, max_time=None).parse_one(tokens)
    assert theirs.logprob() == approx(sketched.parser().parse_one(tokens).logprob())


def test_the_command_gives_the_same_sketch_on_any_threads(cli, lexical, sketched, wordy, written):
    lexical.save("m.bgi")
    corpus = written("".join(" ".join(tokens) + "\n" for tokens in wordy[:800]))
    sizes = "--categories", 8, "--classes", 14, "--max-rules", 50
    cli("sketch", "m.bgi", corpus, "-o", "s.bgi", "-j", 1, *sizes)
    assert str(load("s.bgi")) == str(sketched)


def test_names_keep_the_vowel_signs_of_any_script():
    grammar = InducedPCFG.fromstring("S -> N 'है' [1.0]\nN -> 'बड़ा' 'कुत्ता' [1.0]")
    small = sketch(grammar, [tokens := ["बड़ा", "कुत्ता", "है"]] * 40, categories=2)
    assert "(है है)" in bracketed(small.parser().parse_one(tokens))
    assert len(nltk.PCFG.fromstring(str(small)).productions()) == len(small.productions())


@pytest.mark.parametrize("sentences", [[["a"]], [["."]], [["a", "b"], ["b"], ["a", "b", "!"]]])
def test_a_tiny_corpus_and_any_grammar(sentences):
    small = sketch(NgramTrainer(order=2).train(sentences), sentences)
    assert math.isfinite(small.logprob(["b", "new", "a"]))


def test_sentences_without_a_parse_are_counted(ideal, train):
    with pytest.warns(InputWarning, match="1 sentence.s. have no parse"):
        sketch(ideal, [*train[:30], ["dog", "the"]])
    with pytest.raises(InputError, match="parses none"):
        sketch(ideal, [["dog", "the"]])


@pytest.mark.parametrize(
    "option", [{"categories": 1}, {"classes": "many"}, {"max_rules": 5}], ids=str
)
def test_a_nonsensical_option_is_refused(option, ideal, train):
    with pytest.raises(InputError, match=next(iter(option))):
        sketch(ideal, train[:10], **option)


def test_a_capital_that_begins_sentences_makes_no_class(lexical, wordy):
    cased = [[tokens[0].capitalize(), *tokens[1:]] for tokens in wordy[:400]]
    parser = sketch(lexical, cased, categories=4, classes=14, max_rules=30).parser(helpers=False)
    tags = [tag for _, tag in parser.parse_one(["The", "dton", "likes", "the", "dton", "."]).pos()]
    assert tags[0] == tags[3]


def test_rules_and_words_are_counted_apart(cli, sketched):
    sketched.save("s.bgi")
    rules = sum(len(rule) > 1 for rule in sketched.productions())
    words = {rule.rhs()[0] for rule in sketched.productions() if rule.is_lexical()} - {"<UNK>"}
    heading = cli("show", "s.bgi").out.split("\n")[0]
    assert heading.startswith(f"{rules} rules for ") and f"and {len(words):,} words in " in heading
