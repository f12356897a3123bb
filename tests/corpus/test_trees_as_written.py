"""Trees as people write them: square brackets, words with no tags, and CoNLL-U's heads."""

import pytest

from nltk_bgi import InputError, read_corpus
from nltk_bgi.corpus.reading.source import Source

BARE = "(S (NP the dog) (VP barks))"
TAGGED = "(S (NP (D the) (N dog)) (VP (V barks)))"


def trees(path):
    return [tree.pformat(margin=999) for tree in read_corpus(path, trees=True)]


def conllu(*rows):
    return "".join(
        "{}\t{}\t_\t{}\t_\t_\t{}\t_\t_\t_\n".format(number, *row.split())
        for number, row in enumerate(rows, 1)
    )


@pytest.mark.parametrize(
    ("text", "tree"),
    [
        ("[S [NP the dog] [VP barks]]", BARE),
        ("[S[NP the dog][VP barks]]", BARE),
        ("[ S [ NP the dog ] [ VP barks ] ]", BARE),
        ("[S\n  [NP the dog]\n  [VP barks]\n]", BARE),
        ("[S\n[NP the dog]\n[VP barks]]", BARE),
        ("\\Tree [.S [.NP the dog ] [.VP barks ] ]", BARE),
        ("[_S [_{NP} the dog] [_VP barks]]", BARE),
        ("(12) [S [C ] [NP the dog] [T ∅] [VP t_i barks]]", BARE),
        ("# mine\n[S [NP [D the] [N dog]] [VP [V barks]]]", TAGGED),
        ("[S [NP the/D dog/N] [VP barks/V]]", TAGGED),
        ("\\begin{forest}\n[S [NP [D [the]] [N [dog]]] [VP [V [barks]]]]\n\\end{forest}", TAGGED),
        ("[S [NP the dog] [VP barks]].", "(S (NP the dog) (VP barks) .)"),
        ("[S [NP dogs] [. .]]", "(S (NP dogs) (. .))"),
        ("[TP [DP she] [T' [T will] [vP go]]]", "(TP (DP she) (T' (T will) (vP go)))"),
        ("(S (NP-SBJ Bob) (VP sees (NP-OBJ a dog)))", "(S (NP Bob) (VP sees (NP a dog)))"),
    ],
)
def test_notations(text, tree, written):
    path = written(f"{text}\n{text}\n")
    assert trees(path) == [tree] * 2
    assert read_corpus(path) == [one.leaves() for one in read_corpus(path, trees=True)]


@pytest.mark.parametrize(
    "tree",
    [
        BARE,
        "(S (NP the tiger) (VP takes tea))",
        "(S (NP watoto wadogo) (VP wanacheza wote))",
        "(S (NP (D the) dog) (VP (V sees) (NP a cat)))",
        "(s (np the dog) (vp barks))",
        "(? (?3 (? the) (?12 dog)) (VP (? barks)))",
        "(?1 (? -LRB-) (? </script>) (?2 &amp;) (? -RRB-) (? ?))",
    ],
)
@pytest.mark.parametrize("name", ["a.mrg", "a.txt"])
def test_round_trees_come_through_unchanged(tree, name, written):
    assert trees(written(tree + "\n", name)) == [tree]


@pytest.mark.parametrize("marks", ["()", "[]"])
@pytest.mark.parametrize(
    ("lines", "number"),
    [
        ([BARE, BARE[:-1], BARE], 2),
        ([BARE, BARE, BARE + ")"], 3),
        ([BARE[:-1]], 1),
        ([BARE, BARE[1:]], 2),
        ([BARE, BARE[:-1], BARE, BARE + ")"], 2),
    ],
)
def test_an_unbalanced_bracket_is_named_with_its_line(marks, lines, number, written):
    text = "\n".join(lines).translate(str.maketrans("()", marks))
    with pytest.raises(InputError, match=f":{number}: unbalanced"):
        trees(written(text))


def test_notes_in_square_brackets_are_text(written):
    assert read_corpus(written("[laughs] well [pause] no\n[Music]\n")).format == "text"


def test_heads_make_flat_phrases_unless_interrupted(written):
    plain = conllu("the DET 2", "dog NOUN 3", "barks VERB 0", ". PUNCT 3")
    crossing = conllu("a DET 2", "man NOUN 3", "came VERB 0", "from ADP 5", "Rome PROPN 2")
    text = "\n".join([plain, crossing, conllu("go VERB 0"), conllu("a X 0", "b X 0")])
    assert trees(written(text)) == [
        "(VERBP (NOUNP (DET the) (NOUN dog)) (VERB barks) (PUNCT .))",
        "(VERBP (DET a) (NOUN man) (VERB came) (PROPNP (ADP from) (PROPN Rome)))",
        "(VERB go)",
        "(ROOT (X a) (X b))",
    ]


@pytest.mark.parametrize(
    ("head", "cause"), [("_", "no HEAD"), ("7", "no word 7"), ("2", "no root")]
)
def test_heads_matter_only_for_trees(head, cause, written):
    path = written(conllu("dogs NOUN 0", f"bark VERB {head}"))
    with pytest.raises(InputError, match=f":2: .*{cause}"):
        trees(path)
    assert read_corpus(path) == [["dogs", "bark"]]
    assert [one.tree for one in Source(path, trees=None).read()] == [None]


def chain_of_heads(length):
    return conllu(*(f"w X {head}" for head in range(length)))


def test_a_long_chain_of_heads_is_too_deep_and_has_a_root(written):
    assert read_corpus(written(chain_of_heads(300)), trees=True)[0].height() == 301
    with pytest.raises(InputError, match=":1: this tree is over 300 levels deep"):
        trees(written(chain_of_heads(319)))


def test_a_long_chain_of_heads_that_makes_few_phrases(written):
    """The chain runs through the odd words and then the even ones, so it is always interrupted."""
    heads = [0, 319, *range(1, 319)]
    (tree,) = read_corpus(written(conllu(*(f"w X {head}" for head in heads))), trees=True)
    assert (len(tree.leaves()), tree.height()) == (320, 4)


@pytest.mark.parametrize(("top", "cause"), [(0, "over 300 levels"), (500, "inside itself")])
def test_negra_phrases_in_a_long_chain_or_a_ring(top, cause, written):
    rows = [f"#{number}\tNP\t--\t--\t{number + 1}" for number in range(500, 818)]
    rows = ["#BOS 1", "w\tNN\t--\t--\t500", *rows, f"#818\tNP\t--\t--\t{top}", "#EOS 1"]
    with pytest.raises(InputError, match=f":1: .*{cause}"):
        trees(written("\n".join(rows)))


@pytest.mark.parametrize(
    "tree",
    [
        "(S (N-N (N-N dog) (N-N house)) (V falls))",
        "(S (N-N (N-N dog) (N-N house)) falls)",
        "(S (N-N dog house) (VP hits (N (N-N it) all)))",
        "(S (N-NP the (N-N dog)) (VP barks loudly))",
        "(S (N-ACC (N-ACC dog) (C and) (N-ACC cat)) (V see))",
        "(S (N-ACCP (N-ACCP the (N-ACC dog)) too) (VP we see))",
    ],
)
def test_a_hyphen_in_a_tag_and_its_phrase_begins_no_function_tag(tree, written):
    assert trees(written(tree + "\n", "a.mrg")) == [tree]


@pytest.mark.parametrize("tag", ["N-N", "N-ACC", "NN|UTR|SIN", "N=PL"])
def test_a_phrase_is_named_after_its_heads_whole_tag(tag, written):
    path = written(conllu("the D 2", f"dog {tag} 0"))
    assert trees(path) == [f"({tag}P (D the) ({tag} dog))"]


@pytest.mark.parametrize(
    ("text", "tree"),
    [
        ("(S-1 (NP-SBJ-1 (N-N dog)) (VP=2 (V barks)))", "(S (NP (N-N dog)) (VP (V barks)))"),
        ("(S (N-NP-SBJ (D a) (N-N dog)) (V barks))", "(S (N-NP (D a) (N-N dog)) (V barks))"),
        ("(S (NP-SBJ (NP-SBJ Bob) and (NP-SBJ I)) go)", "(S (NP (NP Bob) and (NP I)) go)"),
    ],
)
def test_function_tags_are_cut(text, tree, written):
    assert trees(written(text + "\n", "a.mrg")) == [tree]
