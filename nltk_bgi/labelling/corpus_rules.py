"""The flat rules in a taught grammar's parses of a corpus: those that ``parse`` gives."""

from collections.abc import Sequence

from tqdm import tqdm

from nltk_bgi.corpus.constituents import LabelledSpan, constituents
from nltk_bgi.corpus.treebank import is_preterminal
from nltk_bgi.grammar.parsing.taught.decoding import phrases_and_tags
from nltk_bgi.grammar.parsing.taught.ensemble import PosteriorEnsemble, has_students
from nltk_bgi.grammar.pcfg import InducedPCFG, compiled_of
from nltk_bgi.kernels.workers import Workers
from nltk_bgi.labelling.flat_rules import FlatRuleCounts

Parse = tuple[list[LabelledSpan], list[str]]  # The phrases in pre-order, and the tags.


def _parses_of_sketch(sketch: InducedPCFG, sentences: Sequence[list[str]]) -> list[Parse]:
    """Its trees leave some words bare, so the tagger names their classes."""
    labels, parses = compiled_of(sketch).record.labels, []
    tag_names = {rule.label for rule in (labels.rules if labels else ()) if not rule.children}
    all_trees, all_tags = (
        sketch.parser().parse_sents(sentences),
        sketch.tagger().tag_sents(sentences),
    )
    for trees, tagged in zip(all_trees, all_tags, strict=True):
        phrases, tags = [], [tag for _, tag in tagged]
        for start, end, node in constituents(next(trees)):
            if is_preterminal(node) and node.label() in tag_names:
                tags[start] = node.label()
            else:
                phrases.append(LabelledSpan(start, end, node.label()))
        parses.append((phrases, tags))
    return parses


def rules_in_parses(
    grammar: InducedPCFG, sentences: Sequence[list[str]], workers: Workers, progress: bool
) -> FlatRuleCounts:
    """Every sentence counts, however long. The grammar is a taught one, or its sketch."""
    compiled, counts = compiled_of(grammar), FlatRuleCounts()
    if has_students(compiled):
        ensemble = PosteriorEnsemble([compiled])
        parses = workers.map(lambda tokens: phrases_and_tags(ensemble, tokens), sentences)
    else:
        parses = iter(_parses_of_sketch(grammar, sentences))
    bar = tqdm(sentences, "parsing", unit=" sentences", disable=not progress, leave=False)
    for tokens, (phrases, tags) in zip(bar, parses, strict=True):
        counts.add(tokens, tags, phrases)
    return counts
