"""What ``show`` prints: each symbol with its main rules, and its words or typical phrases."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

from nltk_bgi.display.estimate import estimate_sentence
from nltk_bgi.display.summary import abridged, counted, lean_sentence, sketch_size
from nltk_bgi.display.symbols import Survey, instances_in, typical
from nltk_bgi.display.user_rules import user_rules
from nltk_bgi.grammar.parsing.instances import Instance
from nltk_bgi.grammar.pcfg import InducedPCFG, compiled_of
from nltk_bgi.grammar.rules.table import CLASS, PLAIN
from nltk_bgi.kernels.workers import Workers, one_blas_thread
from nltk_bgi.labelling.corpus_rules import rules_in_parses

_PHRASES, _MEMBERS = 4, 12  # About a line of each.


def _source_of_counts(training: dict[str, Any], sentences: list[list[str]] | None) -> str:
    if sentences:
        return f"Counts are from the parses of the corpus's {counted(len(sentences), 'sentence')}."
    if "drawn" in training:
        source = f"{counted(training['trees'], 'given tree')} and {training['drawn']:,} drawn ones"
    elif "sentences" in training:
        source = f"the parses of a sample of {counted(training['sentences'], 'sentence')}"
    else:
        source = "its training"
    return f"Counts are from {source}; for those of a whole corpus, add --corpus CORPUS."


def _symbol_lines(
    survey: Survey, symbol: int, most_rules: int, instances: list[Instance]
) -> Iterator[str]:
    table, rules = survey.table, survey.rules_of(symbol)
    kind = table.kinds[symbol]
    heading = table.names[symbol] + ("" if kind == PLAIN else f" ({kind})")
    yield f"\n{heading}: {survey.uses[symbol]:.3g} a sentence, {len(rules)} rule(s)"
    for _, rhs, prob in islice(rules, most_rules):
        yield f"  {prob:.3f}  -> {table.spell(rhs)}"
    if kind == CLASS and survey.lexical.is_lexical[symbol]:
        words = [table.tokens[word] for word in survey.members_without_backoff(symbol)]
        yield f"  members: {abridged(words, _MEMBERS)}"
    elif phrases := typical([instance.words for instance in instances], _PHRASES):
        yield f"  such as: {' | '.join(map(' '.join, phrases))}"


def overview(
    grammar: InducedPCFG,
    most_symbols: int | None,
    most_rules: int,
    sentences: list[list[str]] | None = None,
    progress: bool = False,
) -> Iterator[str]:
    """Typical phrases are quoted from the sentences. A taught grammar's rules are counted there."""
    compiled = compiled_of(grammar)
    table, rules = compiled.table, compiled.table.rules
    size = sketch_size(compiled) or (
        f"{len(rules):,} rules, {rules.symbols:,} nonterminals, {rules.terminals:,} terminals"
    )
    yield f"{size}, {grammar.description_length():,.0f} bits"
    if lean := lean_sentence(grammar.training):
        yield lean
    if estimate := estimate_sentence(grammar.training):
        yield estimate
    if labels := compiled.record.labels:
        if sentences:
            with Workers(grammar.n_jobs) as workers, one_blas_thread():
                labels = rules_in_parses(grammar, sentences, workers, progress).labels({}, [], None)
        yield _source_of_counts(grammar.training, sentences)
        yield from user_rules(labels, most_symbols, most_rules)
        return
    survey, instances = Survey(table), instances_in(compiled, sentences or [])
    for symbol in survey.order[:most_symbols]:
        yield from _symbol_lines(survey, symbol, most_rules, instances.get(table.names[symbol], []))
