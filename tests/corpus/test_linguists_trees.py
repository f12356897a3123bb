"""Trees from papers, drawing sites and treebanks, and the spelling of field languages."""

import json
import warnings
from pathlib import Path

import pytest
from hypothesis import given, settings
from samples import SAVED, a_result_or_our_error, damage, edits

from nltk_bgi import InputError, InputWarning, NgramTrainer, read_corpus
from nltk_bgi.grammar.tree_building.printable import bracketed

INPUTS = Path(__file__).parent / "inputs" / "trees"
CASES = json.loads((INPUTS / "cases.json").read_text(encoding="utf-8"))
OTTER = "(S (NP (D the) (N otter)) (VP (V dives)))"
SQUARE_OTTER = OTTER.replace("(", "[").replace(")", "]")


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_a_case(case):
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        try:
            found = read_corpus(INPUTS / case["file"], **case["options"])
        except InputError as error:
            warnings.warn(str(error), stacklevel=1)
    if "message" in case:
        assert any(word in str(said[0].message).split(": ", 1)[1] for word in case["message"])
    elif "trees" in case:
        assert [*map(bracketed, found)] == case["trees"]
    else:
        assert found == case["sentences"]


PAPER = r"""\documentclass{article}
\usepackage[linguistics]{forest}
\newcommand{\pair}[2]{\Tree [.X #1 #2 ]}
\begin{document}
As [1] shows, 50\% of trees are wrong. % \Tree [.S not this ]
\ex. TREE
And so on [sic].
\end{document}
"""
WAYS = {
    "rsyntaxtree": "[S [NP_i_+1 [D **the**] [N otter_i_]] [#VP [V *dives*] [NP+>1 *t*_i_]]]",
    "jssyntaxtree": '[S [NP_1 [D "the"] [N otter]] [VP [V dives] [NP t_1 ->1]]]',
    "empty heads": "[S [C] [NP [D the] [N otter]] [VP [V dives] [NP pro]]]",
    "qtree": r"\Tree [.S [.NP$_i$ [.D the ] [.N \textit{otter} ] ] [.VP [.V dives ] $t_i$ ] ]",
    "qtree, labels last": r"\Tree [ [ [ the ].D [ otter ].N ].NP [ [ dives ].V ].VP ].S",
    "qtree, two lines": r"\Tree [.S [.NP D\\the N\\otter ] !\qsetw{2cm} [.VP V\\dives ] ]",
    "qtree alone": "[.S [.NP [.D the ] [.N otter ] ] [.VP [.V dives ] ] ]",
    "tikz-qtree": r"\Tree [.S [.\node(a){NP}; [.D the ] [.N otter ] ] \edge[x]; [.VP [.V "
    "dives ] ] ]",
    "forest": "\\begin{forest} for tree={s sep=[1mm]}\n[S [NP, name=a [D[the]] [N[otter]]] % [no]\n"
    "[VP [V [dives]] [DP [\\sout{it}]] [,phantom]]] \\draw[->] (a) to (b);\\end{forest}",
    "forest, two lines": r"\begin{forest}[S[NP[D\\the][N\\otter]][VP[V\\dives]]]\end{forest}",
    "copies and features": "[S [T [+past]] [NPᵢ [D the] [N otterᵢ]] [VP [V dives] [NP <the otter>]"
    " [DP t_wh] [*v*P tᵢ]]]",
    "qtree, words in labels": r"\mbox{\Tree [ [.NP [.D\\the ] [.\node[draw](a){N}; otter ] ] "
    r"[.VP$_{\text{fin}}$ [.V dives ] $t$ ] ].S}",
    "among unprinted trees": r"\verb|\Tree [.A b ]| \iffalse \Tree [.A c ] \fi \begin{comment}"
    r"\Tree [.A d ]\end{comment} \Tree [.S [.NP D\\the N\\otter ] [.VP V\\dives ] ]",
    "words in brackets": "(S (NP (D (the)) (N (otter))) (VP (V (dives)) (NP-OBJ (*))))",
    "an id": f"s.1: {OTTER}",
    "an id and the sentence": f"s1\tThe otter (a mammal) dives :)\t{OTTER}",
    "an id with a hash": f"#1 {OTTER}",
    "lines above": f"ID 7\nThe otter dives.\n{OTTER}",
    "features after labels": OTTER.replace("(N ", "(N##lem=otter|n=s## "),
    "numbered nodes": "(0 (1 S (2 NP (3 D the) (4 N otter)) (5 VP (6 V dives))) (7 ID a,1))",
    "deep psd": "( (S (NP (D (ORTHO the)) (N (ORTHO otter) (METADATA (LEMMA x)))) "
    "(VP (V (ORTHO dives)))) (ID a,1))",
    "discbracket": "(S (VP (V 2=dives)) (NP (D 0=the) (N 1=otter)))",
    "the first discbracket": "(S (VP (V 2)) (NP (D 0) (N 1)))\tthe otter dives",
    "discbracket with a comment": "(S (VP (V 2=dives)) (NP (D 0=the) (N 1=otter)))\tchecked (AB)",
    "the sentence after a tab": f"{OTTER}\tThe otter dives",
    "a translation below": f"{OTTER}\n'Der Otter taucht.'",
    "a probability": f"{OTTER} (p=1.2e-05)",
    "quoted words": '(S (NP (D "the") (N "otter")) (VP (V "dives")))',
    "a feature grammar": "(S[] (NP[NUM='sg', PER=3] (D the) (N[NUM='sg'] otter)) (VP (V dives)))",
    "emended psd": "( (S (NP (D the) (N $otter)) (VP (V dives))) (ID a,1))",
    "square, the sentence above": f"The otter dives.\n{SQUARE_OTTER}",
    "square, an id": f"s1\t{SQUARE_OTTER}",
    "square, a translation below": f"(1) {SQUARE_OTTER}\n'Der Otter taucht.'",
    "square, lowered labels": r"[$_{S}$ [\textsubscript{NP} [D the] [N otter]] [VP [V dives]]]",
    "square, empty heads": "[S [NP [D the] [N otter]] [T [-past]] [VP [v] [T +past] [V dives]]]",
    "syntree": "[S [NP_wh [D the] [N otter]] [VP* [V dives] [NP t<1>]]]",
    "in colours": r"[%S [@red:NP [D [<> the]] [N\notter]] [VP [V dives] [NP ~it~] [C <>]]]",
    "qtree, bare heads": r"\Tree [.S [.NP [.D the ] [.N otter ] PP ] [.VP V [.V dives ] ] ]",
    "forest, macros": r"\newcommand{\tr}[1]{$t_{#1}$} \def\subj{NP} \def\x{\Tree [.A b ]} "
    r"\begin{forest}[S [\subj [D [the]] [N [otter]]] [VP [V [dives]] [DP [\tr{i}]] [X, phantom]]]"
    r"\end{forest}",
}
WAYS |= {f"{name} in a paper": PAPER.replace("TREE", WAYS[name]) for name in ("qtree", "forest")}


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("saved", ["plain", "crlf", "utf-16", "blank lines", "no final newline"])
def test_many_ways_to_write_one_tree(way, saved, written):
    name = "a.psd" if "ID a" in WAYS[way] else "a.txt"
    path = written(SAVED[saved](f"{WAYS[way]}\n" * 2), name)
    assert [*map(bracketed, read_corpus(path, trees=True))] == [OTTER] * 2
    assert read_corpus(path) == [["the", "otter", "dives"]] * 2


def test_latex_prints_its_accents_and_bars(written):
    path = written(r"\Tree [.V$'$ [.\={V} caf\'e ] [.N\1 na\"{\i}ve {\ss} ] [.$\bar{X}$ \$5 ] ]")
    assert bracketed(read_corpus(path, trees=True)[0]).replace("V\u0304", "V") == (
        "(V' (V café) (N' naïve ß) (X' $5))"
    )


FOREST = r"\begin{{forest}} {} \end{{forest}}".format


@pytest.mark.parametrize(
    ("text", "tree"),
    [
        (FOREST("[S [[V [go]] [N [home]]] [{} [so]]]"), "(S (? (V go) (N home)) (? so))"),
        (
            FOREST("[S [NP [the three old grey owls, roof]] [PP [in] [Paris]] [N [MP]]]"),
            "(S (NP the three old grey owls) (PP in Paris) (N MP))",
        ),
        (FOREST(r"[$\phi$P [Subj\\Ana] [Verb\\sang]]"), "(φP (Subj Ana) (Verb sang))"),
        (r"\Tree [.T$'$ T [.VP sing ] ]", "(T' (VP sing))"),
        (
            r"\Tree [.S [.N$^0$ t\textsuperscript{h}a$^{55}$ ] [.V \textipa{SON} ] ]",
            "(S (N tʰa⁵⁵) (V ʃɔŋ))",
        ),
        ("s1\t(s (n owls) (v hoot))", "(s (n owls) (v hoot))"),
        (f"s1: {OTTER}\ns2: (INTJ hello)", "(INTJ hello)"),
        (f"My trees\n\n{OTTER}\n{OTTER}", OTTER),
        (f"My trees\n\n{SQUARE_OTTER}\n{SQUARE_OTTER}", OTTER),
        ("[S [Mira] [VP [V saw] [NP the otter]]]", "(S Mira (VP (V saw) (NP the otter)))"),
        ("[S [NP owls] [VP hoot [NP <Bob's owls >]]]", "(S (NP owls) (VP hoot))"),
        (r"[NP [D a] [=N= \+owl]]", "(NP (D a) (N' +owl))"),
        (r"\Tree [.IP I [.VP [.V walk ] [.T -ed ] ] ]", "(IP I (VP (V walk) (T -ed)))"),
        (r"\Tree [.S \qroof{old owls} \qroof{hoot}. ]", "(S (? old owls) (? hoot))"),
        (r"\Tree [.N \textipa{Nu\super{h}} ]", "(N ŋuʰ)"),
    ],
)
def test_no_word_is_lost_or_made_up(text, tree, written):
    assert bracketed(read_corpus(written(text), trees=True)[-1]) == tree


def test_a_tree_ends_with_its_environment(written):
    with pytest.raises(InputError, match=r":1: .*never closed"):
        read_corpus(written(FOREST("[S [a] [b]") + "\nSee [1]].\n"), trees=True)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("(S (VP (N 0=Aale) (V 2=fing)) (PRO 1=er))", "1 discontinuous phrase"),
        (r"\Tree [.S [.NP nutria\\otter ] [.VP \wow{nada} ] ]", "2 line.s. of glosses"),
        (r"\def\loop{a\loop} \Tree [.S [.NP owls\loop ] [.VP hoot ] ]", "1 line.s. of glosses"),
        (f"{SQUARE_OTTER}\n[S [NP] [VP]]", ":2: 1 empty tree"),
        (f"{OTTER}\n(())\n(ROOT ())\n", ":2: 2 empty tree"),
    ],
)
def test_what_is_dropped_is_counted_once(text, warning, written):
    with pytest.warns(InputWarning, match=warning) as said:
        read_corpus(written(text), trees=True)
    assert len(said) == 1


@pytest.mark.parametrize(
    ("text", "n_dropped"),
    [
        (FOREST(r"[S [NP{[nom]} [owls]] [T{[$u$D, past]}] [VP [hoot]]]"), 2),
        (FOREST(r"[S [NP\\{[+pl]}\\owls] [T [{[+past]}]] [VP [hoot]]]"), 2),
        (FOREST(r"[S [NP [owls;Eulen]] [VP [hoot;rufen]]]"), 2),
        ("[S [NP owls\\nowl-PL] [VP\\\n\\+past [V] [VP hoot\\ cry]]]", 3),
    ],
)
def test_glosses_and_features_are_no_words(text, n_dropped, written):
    with pytest.warns(InputWarning, match=f"without {n_dropped} line"):
        assert bracketed(read_corpus(written(text), trees=True)[0]) == "(S (NP owls) (VP hoot))"


@pytest.mark.filterwarnings("ignore:.*has trees among other text")
@pytest.mark.parametrize("first", ["S (NP owls) (VP hoot))", "S [NP owls] [VP hoot]]"])
def test_a_damaged_first_tree_is_no_title(first, written):
    tree = OTTER if "(" in first else SQUARE_OTTER
    with pytest.raises(InputError, match=":1: "):
        read_corpus(written(f"{first}\n{tree}\n{tree}\n"), trees=True)


def test_trees_that_are_read_as_words_get_a_warning(written):
    with pytest.warns(InputWarning, match="brackets were read as words"):
        read_corpus(written(f'"1" "{OTTER}"\n"2" "{OTTER}"\n'))


def test_markup_with_a_stray_closing_bracket_is_no_tree(written):
    assert read_corpus(written("<s> owls hoot\n) so\n")).format == "text"


def test_ccgbanks_leaves_are_refused_by_name(written):
    text = r"(<T S 1 2> (<L NP NNS NNS owls NP>) (<L S\NP VBP VBP hoot S\NP>) )"
    with pytest.raises(InputError, match=r"CCGbank.*features"):
        read_corpus(written(text), trees=True)


def test_tiger_counts_a_second_edge_to_a_word(written):
    words = '<t id="1" word="Ja" pt="ITJ"/><t id="2" word="so" pt="ADV"/>'
    first = '<nt id="a" cat="S"><edge idref="1"/><edge idref="2"/><edge idref="b"/></nt>'
    second = '<nt id="b" cat="AVP"><edge idref="2"/></nt>'
    graph = f"<terminals>{words}</terminals><nonterminals>{first}{second}</nonterminals>"
    with pytest.warns(InputWarning, match="1 secondary edge"):
        trees = read_corpus(written(f"<corpus><s><graph>{graph}</graph></s></corpus>"), trees=True)
    assert bracketed(trees[0]) == "(S (ITJ Ja) (ADV so))"


def test_the_command_counts_traces_and_function_tags(cli, taught, written):
    taught.save("m.bgi")
    path = written("(S (NP-SBJ-1 (Name Bob)) (VP (V talks) (NP (-NONE- *T*-1))))")
    said = cli("evaluate", "m.bgi", path).err
    assert "without 1 trace(s) or empty head(s) and 1 function tag(s) or indices" in said


def test_an_escaped_bracket_is_a_word(written):
    with pytest.warns(InputWarning, match="escape"):
        assert read_corpus(written(r"(S (L \() (N owls) (R \)))")) == [["(", "owls", ")"]]
    assert read_corpus(written(r"(S (N owls) (SYM \))")) == [["owls", "\\"]]


def test_tiger_leaves_punctuation_outside_its_root(written):
    text = (INPUTS / "biber.tiger.xml").read_text(encoding="utf-8")
    start, end = text.index('<nt id="s1_502"'), text.index("</nonterminals>")
    path = written(text[:start] + text[end:])
    assert read_corpus(path, trees=True) == read_corpus(INPUTS / "biber.tiger.xml", trees=True)
    assert read_corpus(path, annotations=True)[1].id == "s2"


@pytest.mark.filterwarnings("ignore:NLTK's English sentence model")
@pytest.mark.parametrize(
    ("text", "sentences"),
    [
        (
            "K\u2019ari meq\u2019 sowa'm. Bera'd gonna?",
            ["K\u2019ari meq\u2019 sowa'm .", "Bera'd gonna ?"],
        ),
        ("Naru ti's sola.", ["Naru ti's sola ."]),
        ("Te 'Atua e te va'a'.", ["Te 'Atua e te va'a' ."]),
        ("'Ikai \u2019ana ke\u2019 mo.", ["'Ikai \u2019ana ke\u2019 mo ."]),
        ("Dat was 't. Hij had auto's.", ["Dat was 't .", "Hij had auto's ."]),
        ("Naru 'ano wehu' tiwe's.", ["Naru 'ano wehu' tiwe's ."]),
        ("\u2018Oku ou \u2018alu mālie.", ["\u2018Oku ou \u2018alu mālie ."]),
        ("ཁོ་ ཡོང་། ། ཁྱོད་ སྡོད། །", ["ཁོ་ ཡོང་ ། །", "ཁྱོད་ སྡོད ། །"]),
        ("The owl\u2019s nest isn\u2019t here.", ["The owl 's nest is n't here ."]),
        ("ང་ འགྲོ། ཁོ་ ཡོང་། །ཁྱོད་ སྡོད།", ["ང་ འགྲོ །", "ཁོ་ ཡོང་ ། །", "ཁྱོད་ སྡོད །"]),
    ],
)
def test_prose_keeps_a_languages_own_spelling(text, sentences, written):
    corpus = read_corpus(written(text), format="prose")
    assert [*map(" ".join, corpus)] == sentences
    assert NgramTrainer(order=1).train(corpus).tokenize(text) == " ".join(sentences).split()


SAMPLES = [text.encode() for text in WAYS.values()]
SAMPLES += [
    (INPUTS / name).read_bytes() for name in ("biber.tiger.xml", "roofs.tex", "triangles.txt")
]


@pytest.mark.parametrize("number", range(len(SAMPLES)))
@settings(max_examples=40)
@given(changes=edits)
def test_damage_gives_trees_or_our_error(number, changes, written):
    with a_result_or_our_error():
        trees = read_corpus(written(damage(SAMPLES[number], changes)), trees=True)
        assert all(tree.leaves() and all(tree.leaves()) for tree in trees)
