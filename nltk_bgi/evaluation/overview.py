"""What ``show`` prints: each symbol by use, with its main rules and typical phrases."""

import contextlib
from collections import Counter
from collections.abc import Iterator

import numpy as np

from nltk_bgi._errors import InputError
from nltk_bgi._types import Array
from nltk_bgi.chart.rules import Rules, offsets
from nltk_bgi.chart.yields import given_that_it_ends
from nltk_bgi.grammar.pcfg import InducedPCFG, compiled_of
from nltk_bgi.grammar.sampler import Sampler
from nltk_bgi.grammar.table import CLASS, PLAIN

_DRAWS, _MOST_STEPS, _PHRASES, _MEMBERS = 60, 120, 4, 12
_DEEPEST = 2000


def expected_uses(rules: Rules) -> Array:
    """How often each symbol is in a sentence's derivation, on average."""
    children, uses = rules.child_matrix().T.tocsr(), np.zeros(rules.symbols)
    level = np.eye(1, rules.symbols)[0]
    for _ in range(_DEEPEST):
        uses += level
        level = children @ level
        if level.sum() < 1e-9:
            return uses
    return np.where(level > 1e-3, np.inf, uses)  # Derivations end, but have no mean length.


def _typical_phrases(sampler: Sampler, symbol: int, tokens: tuple[str, ...]) -> list[str]:
    drawn: Counter[tuple[int, ...]] = Counter()
    for _ in range(_DRAWS):
        with contextlib.suppress(InputError):  # Too long to be typical.
            drawn[tuple(sampler.draw(symbol, _MOST_STEPS))] += 1
    typical = sorted(drawn, key=lambda phrase: (-drawn[phrase], len(phrase)))[:_PHRASES]
    return [" ".join(tokens[token] for token in phrase) for phrase in typical]


def overview(grammar: InducedPCFG, most_symbols: int | None, most_rules: int) -> Iterator[str]:
    table = compiled_of(grammar).table
    rules = table.rules.take(np.lexsort((-table.rules.prob, table.rules.lhs)))
    finite, bounds = given_that_it_ends(rules)[0], offsets(np.bincount(rules.lhs))
    uses, sampler = expected_uses(finite), Sampler(finite, seed=0)
    yield (
        f"{len(rules):,} rules, {rules.symbols:,} nonterminals, {rules.terminals:,} terminals, "
        f"{grammar.description_length():,.0f} bits"
    )
    for symbol in np.argsort(-uses, kind="stable")[:most_symbols].tolist():
        kind, own = table.kinds[symbol], np.arange(bounds[symbol], bounds[symbol + 1])
        label = "" if kind == PLAIN else f" ({kind})"
        yield f"\n{table.names[symbol]}{label}: {uses[symbol]:.3g} a sentence, {len(own)} rule(s)"
        for _, rhs, prob in rules.take(own[:most_rules]):
            yield f"  {prob:.3f}  -> {table.spell(rhs)}"
        if kind == CLASS:
            words = [table.tokens[~child] for child in rules.first[own] if child < 0]
            yield f"  members: {' '.join(words[:_MEMBERS])}{' ...' * (len(words) > _MEMBERS)}"
        elif phrases := _typical_phrases(sampler, symbol, table.tokens):
            yield f"  such as: {' | '.join(phrases)}"
