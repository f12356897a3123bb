"""An n-gram model as a right-linear grammar, with a nonterminal for each state of its automaton.

State 0 is the start. The contexts follow, level after level, so state 1 is the empty context.
After a history, the automaton is in the state of the longest context that the model has for it.
"""

from functools import lru_cache

import numpy as np

from nltk_bgi._types import Array
from nltk_bgi.kernels.rules import Rules
from nltk_bgi.kernels.sentences import Sentences
from nltk_bgi.ngrams.keys import UNSEEN
from nltk_bgi.ngrams.model import NgramModel

_START, _EMPTY_CONTEXT = 0, 1
_MOST_CACHED_NUMBERS = 2_000_000  # 16 MB of distributions, kept while sampling.


def _states_after(model: NgramModel, history: Array) -> Array:
    """[event]"""
    states, first_state = np.zeros(history.shape[1], np.int64), _EMPTY_CONTEXT
    for level, context in zip(model.levels, model.contexts(history), strict=True):
        states = np.where(context >= 0, first_state + context, states)
        first_state += len(level.contexts)
    return states


def _state_histories(model: NgramModel) -> Array:
    """[order - 1, state]: the tokens of each state's context, nearest first."""
    by_level = [np.full((model.order - 1, 1), UNSEEN)]
    for back, level in enumerate(model.levels[1:]):
        shorter, oldest = np.divmod(level.contexts, model.radix)
        histories = by_level[-1][:, shorter]
        histories[back] = oldest
        by_level.append(histories)
    return np.hstack([model.opening_history(), *by_level])


def reachable_states(model: NgramModel) -> Array:
    """The states that some sentence passes through, which are the grammar's nonterminals."""
    if model.order == 1:
        return np.array([_START, _EMPTY_CONTEXT])
    is_reachable = np.ones(1 + sum(len(level.contexts) for level in model.levels), bool)
    one_token_contexts = len(model.levels[1].contexts)
    # The empty context comes only after a token that was never seen.
    is_reachable[_EMPTY_CONTEXT] = one_token_contexts < model.radix
    # The last context of one token is the edge, for which the start stands.
    is_reachable[_EMPTY_CONTEXT + one_token_contexts] = False
    # A context is also out of reach if every token that may precede it makes a longer one.
    first_state = _EMPTY_CONTEXT + 1
    for level, longer in zip(model.levels[1:], model.levels[2:], strict=False):
        extensions = np.bincount(longer.contexts // model.radix, minlength=len(level.contexts))
        is_reachable[first_state : first_state + len(extensions)] &= extensions < model.radix
        first_state += len(extensions)
    return np.flatnonzero(is_reachable)


def right_linear_rules(model: NgramModel) -> tuple[Rules, Array]:
    """The grammar, and [nonterminal]: its state.

    A state rewrites to a token and the next state, or to a last token, each with its full
    probability given that the sentence goes on.
    """
    histories, terminals = _state_histories(model), model.edge
    n_states = histories.shape[1]
    end_prob = model.end_probabilities(histories)
    state, token = np.divmod(np.arange(n_states * terminals), terminals)  # Every pair.
    token_prob = model.probabilities(token, histories[:, state]) / (1 - end_prob[state])
    next_state = _states_after(model, np.vstack([token, histories[:, state]])[:-1])

    rules = Rules.from_list(n_states, terminals, [])
    rules = rules.extended(state, ~token[:, None], token_prob * end_prob[next_state])
    rules = rules.extended(
        state, np.c_[~token, next_state], token_prob * (1 - end_prob[next_state])
    )

    kept, nonterminal_of = reachable_states(model), np.full(n_states, -1)
    nonterminal_of[kept] = np.arange(len(kept))
    rules = rules.take(nonterminal_of[rules.lhs] >= 0)
    return rules.renumbered(nonterminal_of, len(kept)), kept


def only_derivation(model: NgramModel, sentence: Sentences) -> tuple[list[int], Array]:
    """[event]: the state before it, and log2 of the probability of that state's subtree."""
    history = model.histories(sentence)
    states = [_START, *_states_after(model, history)[1:].tolist()]
    logprobs = -np.cumsum(model.surprisals(sentence)[::-1])[::-1]
    # That the sentence goes on was paid for by the rule above.
    logprobs[1:] -= np.log2(1 - model.end_probabilities(history)[1:])
    return states, logprobs


def sample_sentences(model: NgramModel, count: int, seed: int) -> list[list[int]]:
    generator = np.random.default_rng(seed)
    context_length = max(model.order - 1, 1)  # Even a unigram must know that it has begun.

    @lru_cache(_MOST_CACHED_NUMBERS // model.radix)
    def cumulative_probs(context: tuple[int, ...]) -> Array:
        return np.cumsum(model.next_tokens(Sentences.pack([context])))

    def sample_sentence() -> list[int]:
        tokens: list[int] = []
        while True:
            cumulative = cumulative_probs(tuple(tokens[-context_length:]))
            token = int(np.searchsorted(cumulative, generator.random() * cumulative[-1], "right"))
            if token == model.edge:
                return tokens
            tokens.append(token)

    return [sample_sentence() for _ in range(count)]
