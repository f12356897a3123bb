"""Chen's (1995) greedy first pass as a stage of training, and the phrases that it hands on.

Its grammar has the scaffold ``S -> S X | X`` and ``X -> A``, for each word's or phrase's symbol A.
"""

import math
from dataclasses import replace

import numpy as np

from nltk_bgi.fitting.session import Session
from nltk_bgi.fitting.trained import Trained
from nltk_bgi.grammar.rules.table import HELPER, PLAIN, Table
from nltk_bgi.kernels.rules import with_ancestors
from nltk_bgi.search.greedy import GreedySearch, Observer
from nltk_bgi.search.hypothesis import EPSILON
from nltk_bgi.search.journal import Names

_SCAFFOLD = ["S", "X"]  # In a table, the search's symbols come after these.


def run_first_pass(
    session: Session,
    epsilon: float = EPSILON,
    most_tokens: float = math.inf,
    size_weight: float = 1.0,
    observer: Observer | None = None,
) -> Trained[Table]:
    """``epsilon`` is the probability of ``S -> X`` in the search, and is re-estimated after it.

    Of a corpus with over ``most_tokens``, only evenly spaced sentences are read.
    """
    data, vocabulary = session.data, session.data.vocabulary
    stride = max(math.ceil(len(data.train.tokens) / most_tokens), 1)
    sample = data.train.take(np.arange(0, data.train.size, stride))
    search = GreedySearch(len(vocabulary), epsilon, size_weight, observer)
    search.read(session.bar("first pass", "sentences", sample.lists()))

    hypothesis, tokens = search.hypothesis, vocabulary.tokens
    names = Names(tokens)
    words_seen_once = int(data.novelty[vocabulary.unknown]) - 1
    hypothesis.add_unseen(vocabulary.unknown, words_seen_once)
    rules = hypothesis.rules(epsilon=(sample.size + 0.5) / (hypothesis.total + 1))
    kinds = [PLAIN, HELPER, *[HELPER] * len(tokens), *[PLAIN] * (len(hypothesis) - len(tokens))]
    table = Table(rules, [*_SCAFFOLD, *map(names.of, range(len(hypothesis)))], kinds, tokens)
    return Trained(table, moves=[*map(names.described, search.accepted)])


def phrases_of(first_pass: Table, tokens: tuple[str, ...]) -> Table:
    """A grammar without its scaffold and its words' symbols, over the terminals ``tokens``."""
    table = first_pass.inlined()
    is_scaffold = (np.array(table.names) == "X") & (np.array(table.kinds) == HELPER)
    is_scaffold[0] = True
    links = table.rules.child_matrix(np.ones(len(table.rules.rhs)))
    is_phrase = ~with_ancestors(links, is_scaffold)
    phrases = np.flatnonzero(is_phrase)
    rules = table.rules.take(is_phrase[table.rules.lhs])
    rules = rules.renumbered(np.cumsum(is_phrase) - 1, len(phrases))

    numbers = {token: number for number, token in enumerate(tokens)}
    new_terminals = [~numbers[token] for token in table.tokens]
    # Terminal t is written ~t, which as an index counts from the end.
    new_child = np.array([*range(len(phrases)), *reversed(new_terminals)])
    rules = replace(rules, terminals=len(tokens), rhs=new_child[rules.rhs])
    return Table(rules, [table.names[symbol] for symbol in phrases], [PLAIN] * len(phrases), tokens)
