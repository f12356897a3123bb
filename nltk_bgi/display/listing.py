"""What ``show`` prints: each symbol with its main rules, and its words or typical phrases."""

from collections.abc import Iterator
from itertools import islice

from nltk_bgi.display.symbols import Survey, typical
from nltk_bgi.grammar.pcfg import InducedPCFG, compiled_of
from nltk_bgi.grammar.table import CLASS, PLAIN

_PHRASES, _MEMBERS = 4, 12


def overview(grammar: InducedPCFG, most_symbols: int | None, most_rules: int) -> Iterator[str]:
    survey = Survey(table := compiled_of(grammar).table)
    rules = table.rules
    yield (
        f"{len(rules):,} rules, {rules.symbols:,} nonterminals, {rules.terminals:,} terminals, "
        f"{grammar.description_length():,.0f} bits"
    )
    for symbol in survey.order[:most_symbols]:
        kind, own = table.kinds[symbol], survey.rules_of(symbol)
        label, uses = "" if kind == PLAIN else f" ({kind})", survey.uses[symbol]
        yield f"\n{table.names[symbol]}{label}: {uses:.3g} a sentence, {len(own)} rule(s)"
        for _, rhs, prob in islice(own, most_rules):
            yield f"  {prob:.3f}  -> {table.spell(rhs)}"
        if kind == CLASS and survey.lexical.is_lexical[symbol]:
            words = survey.own_members(symbol)
            shown = " ".join(table.tokens[word] for word in words[:_MEMBERS])
            yield f"  members: {shown}{' ...' * (len(words) > _MEMBERS)}"
        elif phrases := typical(survey.sampled(symbol), _PHRASES):
            yield f"  such as: {' | '.join(map(' '.join, phrases))}"
