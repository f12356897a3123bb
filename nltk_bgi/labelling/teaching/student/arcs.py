"""The student's arc scorer, which is distilled from the gold and silver dependency trees.

A PCFG of head-marked trees gives posteriors of spans, and not of arcs. So those, and its tags, are
features of a log-linear model of arcs, which is all that a parser needs beside the grammar.
"""

from collections import Counter
from dataclasses import replace

import numpy as np

from nltk_bgi.arcs.endings import MOST_INFLECTIONS, filled_with_endings
from nltk_bgi.arcs.model import ArcModel, rounded
from nltk_bgi.arcs.pairs import Pairs
from nltk_bgi.arcs.scorer import Schedule, fit_heads, fit_relations
from nltk_bgi.arcs.templates import arc_features
from nltk_bgi.corpus.preprocessing import Preprocessing
from nltk_bgi.fitting.session import Session
from nltk_bgi.fitting.trained import Trained
from nltk_bgi.grammar.engines.compiled import Compiled
from nltk_bgi.grammar.parsing.taught.arc_inputs import arc_inputs, joined
from nltk_bgi.grammar.parsing.taught.ensemble import PosteriorEnsemble
from nltk_bgi.grammar.rules.table import Table
from nltk_bgi.labelling.analyses import Analysis
from nltk_bgi.labelling.head_marking import relations_in
from nltk_bgi.labelling.silver_trees import SilverTrees, tag_name
from nltk_bgi.labelling.word_order import word_order
from nltk_bgi.lexicon.annotation_features import TAG, is_lexical, layer_of, signature_of

_MOST_TOKENS = 24_000  # Of silver trees. The grammar must parse them, which takes most of the time.
_MOST_GOLD_TOKENS = 200_000  # Bounds the memory, at about a kilobyte for each.
_PLAIN_EVERY = 6  # Each such silver sentence loses its annotation, so that plain text parses too.
_EPOCHS = (2, 6)  # If no tree is gold, and if all are. More would learn the teacher's errors.
_DROPOUT = 0.25  # Half the teacher's, since there are far more trees.
_GOLD_WEIGHT = 8  # Times that a gold tree counts, at most, while silver ones outnumber them.


def _inflections(sentences: list[list[str]], has_trees_tags: bool) -> list[str]:
    names = Counter(
        name for tokens in sentences for token in tokens for name in signature_of(token)
    )
    telling = [
        name
        for name, _ in names.most_common()
        if not is_lexical(name) and not (has_trees_tags and layer_of(name) == TAG)
    ]
    return telling[:MOST_INFLECTIONS]


def _within(trees: list[Analysis], most_tokens: int) -> list[Analysis]:
    ends = np.cumsum([len(tree.tokens) for tree in trees])
    return trees[: np.searchsorted(ends, most_tokens, "right")]


def fit_arc_model(
    session: Session, grammar: Compiled, gold: list[Analysis], silver: list[Analysis]
) -> ArcModel:
    """The trees' tokens carry whatever annotation is to be learnt from."""
    gold, silver = _within(gold, _MOST_GOLD_TOKENS), _within(silver, _MOST_TOKENS)
    trees, relations = gold + silver, relations_in(gold)
    sentences = [
        [*map(str, tree.tokens)]
        if number % _PLAIN_EVERY == 0 and (number >= len(gold) or not silver)
        else tree.tokens
        for number, tree in enumerate(trees)
    ]
    ensemble, evidence = PosteriorEnsemble([grammar]), grammar.record.annotation
    inputs = session.workers.map(lambda tokens: arc_inputs(ensemble, tokens), sentences)
    bar = session.bar("arcs", "sentences", sentences)
    tokens, pair_codes = joined([of_sentence for _, of_sentence in zip(bar, inputs, strict=True)])
    inflections = _inflections(sentences, evidence.keeps_tags) if evidence else []
    inflections = filled_with_endings(inflections, tokens.words)
    features = arc_features(tokens, inflections, pair_codes)

    heads = np.array([head for tree in trees for head in tree.heads])
    numbers = {relation: number for number, relation in enumerate(relations)}
    of_tokens = [numbers.get(relation or "", 0) for tree in trees for relation in tree.relations]
    gold_share = len(gold) / len(trees)
    gold_copies = np.tile(np.arange(len(gold)), int(min(_GOLD_WEIGHT, 1 / gold_share)) - 1)
    examples = np.r_[gold_copies, np.arange(len(trees))]
    epochs = round(np.interp(gold_share, (0, 1), _EPOCHS))
    schedule = Schedule.shuffled(examples, epochs, _DROPOUT, session.generator("arcs"))
    jobs = [
        lambda: fit_heads(features, Pairs(tokens.ptr).one_hot(heads), schedule),
        lambda: fit_relations(features, heads, np.eye(len(relations))[of_tokens], schedule),
    ]
    head_weights, relation_weights = session.workers.map(lambda job: rounded(job()), jobs)
    return ArcModel(relations, inflections, head_weights, relation_weights)


def as_grammar(session: Session, student: Trained[Table]) -> Compiled:
    """For parsing the session's sentences, before training ends."""
    data = session.data
    longest = max(data.train.lengths.max(), data.heldout.lengths.max()) + 1  # A stop may be added.
    return Compiled(
        student.model, student.record("", {}, data, Preprocessing(tags=data.tags), longest)
    )


def with_arcs(
    session: Session, student: Trained[Table], trees: SilverTrees, sentences: list[list[str]]
) -> Trained[Table]:
    """``sentences`` are the training sentences, with whatever annotation is to be learnt from."""
    analyses, first = [], 0
    for number, phrases in zip(trees.sentences.tolist(), trees.phrases, strict=True):
        tokens = slice(first, first := first + len(sentences[number]))
        tags: list[str | None] = [*map(tag_name, trees.tags[tokens])]
        arcs = trees.heads[tokens], trees.relations[tokens]
        analyses.append(Analysis(sentences[number], tags, phrases, *arcs))
    grammar = as_grammar(session, student)
    model = fit_arc_model(session, grammar, analyses[: trees.n_gold], analyses[trees.n_gold :])
    orders = word_order(analysis.as_dependencies() for analysis in analyses)
    return replace(student, arcs=model).with_choices(relations=model.relations, word_order=orders)
