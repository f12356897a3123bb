"""The first pass as a stage of training, and the phrases that it hands to a post-pass."""

import math
from dataclasses import replace

import numpy as np

from nltk_bgi.fitting.session import Session
from nltk_bgi.fitting.trained import Trained
from nltk_bgi.grammar.names import word_symbol_names
from nltk_bgi.grammar.table import HELPER, PLAIN, Table
from nltk_bgi.kernels.rules import with_ancestors
from nltk_bgi.search.greedy import GreedySearch
from nltk_bgi.search.hypothesis import EPSILON


def run_first_pass(
    session: Session, epsilon: float = EPSILON, most_tokens: float = math.inf
) -> Trained[Table]:
    """Of a corpus with over ``most_tokens``, it reads sentences at even steps."""
    data = session.data
    step = max(math.ceil(len(data.train.tokens) / most_tokens), 1)
    read = data.train.take(np.arange(0, data.train.size, step))
    search = GreedySearch(len(data.vocabulary), epsilon)
    search.read(session.bar("first pass", "sentences", read.lists()))
    hypothesis, tokens = search.hypothesis, data.vocabulary.tokens
    phrases = [f"B_{number + 1}" for number in range(len(hypothesis) - len(tokens))]
    names = [*word_symbol_names(tokens), *phrases]
    hypothesis.add_unseen(data.vocabulary.unknown, int(data.novelty[data.vocabulary.unknown]) - 1)
    rules = hypothesis.rules(epsilon=(read.size + 0.5) / (hypothesis.total + 1))
    kinds = [PLAIN, *[HELPER] * (1 + len(tokens)), *[PLAIN] * len(phrases)]
    table = Table(rules, ["S", "X", *names], kinds, tokens)
    moves = []
    for move in search.accepted:
        made = [
            f"{names[symbol]} -> {table.spell(child + 2 for child in rhs)}"
            for symbol in move.symbols
            for rhs in hypothesis.expansions[symbol]
        ]
        moves.append(
            {"kind": move.kind, "sentence": move.sentence, "rules": made, "bits": move.bits}
        )
    return Trained(table, moves=moves)


def phrases_of(first_pass: Table, tokens: tuple[str, ...]) -> Table:
    """A grammar's symbols without its scaffold of ``S``, ``X`` and words, over other terminals."""
    table = first_pass.inlined()
    rules, links = table.rules, table.rules.child_matrix(np.ones(len(table.rules.rhs)))
    dropped = (np.array(table.names) == "X") & (np.array(table.kinds) == HELPER)
    dropped[0] = True
    dropped = with_ancestors(links, dropped)
    kept = np.flatnonzero(~dropped)
    rules = rules.take(~dropped[rules.lhs]).renumbered(np.cumsum(~dropped) - 1, len(kept))
    numbers = {token: number for number, token in enumerate(tokens)}
    symbols = np.array([*range(len(kept)), *(~numbers[token] for token in reversed(table.tokens))])
    rules = replace(rules, terminals=len(tokens), rhs=symbols[rules.rhs])
    return Table(rules, [table.names[symbol] for symbol in kept], [PLAIN] * len(kept), tokens)
