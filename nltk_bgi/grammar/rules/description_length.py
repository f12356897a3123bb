"""l(G): the length in bits of a prefix code for a grammar. ``docs/method.md`` spells it out."""

import math
from collections.abc import Iterable

import numpy as np
from scipy.special import gammaln

from nltk_bgi._types import Array
from nltk_bgi.kernels.rules import Rules

PARAMETER_BITS = 6


def gamma_bits(number: int) -> int:
    """The length of Elias's gamma code for a positive integer."""
    return 2 * int(number).bit_length() - 1


def _gamma_bits(numbers: Array) -> Array:
    return 2 * np.frexp(numbers)[1] - 1


def choice_bits(rules: int, uniform: bool) -> float:
    """One symbol's number of rules and its probabilities, less the order of the rules."""
    parameters = 0 if rules == 1 else 1 + (not uniform) * (rules - 1) * PARAMETER_BITS
    return gamma_bits(rules) + parameters - math.lgamma(rules + 1) / math.log(2)


def naming_bits(nonterminals: int, terminals: int, mentions: int) -> float:
    """The numbers of symbols, and every mention of one on a right-hand side."""
    sizes = gamma_bits(nonterminals) + gamma_bits(terminals)
    return sizes + mentions * math.log2(nonterminals + terminals)


def spelling_bits(tokens: Iterable[str]) -> int:
    return sum(8 * (len(token.encode("utf-8")) + 1) for token in tokens)


def rule_bits(rules: Rules, sizes: Array) -> Array:
    """What l(G) would fall by if each rule alone were deleted, given each symbol's rule count."""
    siblings = sizes[rules.lhs]
    names = rules.lengths * math.log2(rules.symbols + rules.terminals)
    return _gamma_bits(rules.lengths) + names + PARAMETER_BITS - np.log2(siblings)


def structure_bits(rules: Rules) -> float:
    """l(G) without the spelling of the terminals, which no search changes."""
    sizes = np.bincount(rules.lhs, minlength=rules.symbols)
    uneven = rules.totals(np.abs(rules.prob * sizes[rules.lhs] - 1)) > 1e-9
    parameters = (sizes > 1) + uneven * (sizes - 1) * PARAMETER_BITS
    choices = _gamma_bits(sizes) + parameters - gammaln(sizes + 1) / math.log(2)
    names = naming_bits(rules.symbols, rules.terminals, len(rules.rhs))
    return float(choices.sum() + _gamma_bits(rules.lengths).sum() + names)
