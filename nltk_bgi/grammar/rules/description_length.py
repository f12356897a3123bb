"""l(G): the length in bits of a prefix code for a grammar. ``docs/method.md`` spells it out.

It gives the prior of minimum description length (Rissanen 1978). Integers are in the gamma code
(Elias 1975).
"""

import math
from collections.abc import Iterable

import numpy as np
from scipy.special import gammaln

from nltk_bgi._types import Array
from nltk_bgi.kernels.rules import Rules

PARAMETER_BITS = 6  # The price of one free probability: a precision of 1 in 64.


def gamma_bits(number: int) -> int:
    """The length of Elias's gamma code for a positive integer."""
    return 2 * int(number).bit_length() - 1


def _gamma_bits(numbers: Array) -> Array:
    return 2 * np.frexp(numbers)[1] - 1


def choice_bits(rules: int, uniform: bool) -> float:
    """One symbol's number of rules and its probabilities, less the order of the rules."""
    probability_bits = int(rules != 1)  # One bit says whether they are uniform.
    if not uniform:
        probability_bits += (rules - 1) * PARAMETER_BITS
    order_bits = math.lgamma(rules + 1) / math.log(2)
    return gamma_bits(rules) + probability_bits - order_bits


def naming_bits(nonterminals: int, terminals: int, mentions: int) -> float:
    """The numbers of symbols, and every mention of one on a right-hand side."""
    sizes = gamma_bits(nonterminals) + gamma_bits(terminals)
    return sizes + mentions * math.log2(nonterminals + terminals)


def spelling_bits(tokens: Iterable[str]) -> int:
    """Each token's bytes, and one more to end it."""
    return sum(8 * (len(token.encode("utf-8")) + 1) for token in tokens)


def rule_bits(rules: Rules, rule_counts: Array) -> Array:
    """[rule]: what l(G) would fall by if it alone were deleted. ``rule_counts`` is [symbol]."""
    n_alternatives = rule_counts[rules.lhs]
    name_bits = rules.lengths * math.log2(rules.symbols + rules.terminals)
    return _gamma_bits(rules.lengths) + name_bits + PARAMETER_BITS - np.log2(n_alternatives)


def structure_bits(rules: Rules) -> float:
    """l(G) without the spelling of the terminals, which no search changes."""
    rule_counts = np.bincount(rules.lhs, minlength=rules.symbols)
    # As ``choice_bits``, for all the symbols at once.
    is_nonuniform = rules.totals(np.abs(rules.prob * rule_counts[rules.lhs] - 1)) > 1e-9
    probability_bits = (rule_counts > 1) + is_nonuniform * (rule_counts - 1) * PARAMETER_BITS
    order_bits = gammaln(rule_counts + 1) / math.log(2)
    symbol_bits = _gamma_bits(rule_counts) + probability_bits - order_bits
    name_bits = naming_bits(rules.symbols, rules.terminals, len(rules.rhs))
    return float(symbol_bits.sum() + _gamma_bits(rules.lengths).sum() + name_bits)
