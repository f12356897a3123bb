"""``suggest``: draft trees of the sentences that are most worth correcting."""

from collections.abc import Iterable, Sequence
from typing import Any

from nltk import PCFG, Tree

from nltk_bgi._errors import InputError, warn, whole_number
from nltk_bgi.corpus.sentences import Sentence, as_tokens, each_sentence
from nltk_bgi.corpus.vocabulary import Vocabulary
from nltk_bgi.fitting.checkpoint import Checkpoint
from nltk_bgi.fitting.data import Data, collect
from nltk_bgi.fitting.session import Session
from nltk_bgi.grammar.engines.compiled import Compiled
from nltk_bgi.grammar.parsing.decoder import Decoder
from nltk_bgi.grammar.pcfg import compiled_of
from nltk_bgi.grammar.rules.table import Table
from nltk_bgi.kernels.workers import Workers, one_blas_thread
from nltk_bgi.labelling.drafting.choice import most_useful
from nltk_bgi.labelling.drafting.first_drafts import first_drafts

DRAFTS = 20

_SAMPLE, _SHORT = 700, 25  # So many sentences, of up to so many tokens, show the categories.


def _placeholders(
    grammar: Compiled, text: Sequence[list[str]], chosen: list[int], leaves: list[list[Any]]
) -> list[Tree]:
    short = [tokens for tokens in text if 0 < len(tokens) <= _SHORT]
    sample = [*(text[place] for place in chosen), *short[:: len(short) // _SAMPLE + 1]]
    listed = [(tokens, list[tuple[int, int]]()) for tokens in sample]
    data = Data.encode(Vocabulary.count(sample, 1), listed, listed)
    with Workers(grammar.n_jobs) as workers, one_blas_thread():
        return first_drafts(Session(data, 0, workers, Checkpoint(), False), grammar, leaves)


def drafts_of(
    grammar: Compiled,
    text: Sequence[list[str]],
    leaves: Sequence[list[Any]],
    count: int,
    done: Sequence[list[str]],
) -> list[Tree]:
    """``leaves`` is what stands in a tree for each sentence's tokens."""
    if not isinstance(grammar.stored, Table):
        raise InputError("an n-gram has no phrases to draft; give an induced grammar")
    chosen = most_useful(grammar, text, count, done)
    if len(chosen) < count:
        warn(f"only {len(chosen)} distinct sentence(s) have no tree yet; add text for more")
    if not chosen:
        return []
    grammar.many(text[place] for place in chosen)  # Warns if many tokens are unknown.
    if not grammar.record.labels:
        return _placeholders(grammar, text, chosen, [leaves[place] for place in chosen])
    decoder = Decoder([grammar], None, 1, helpers=False)
    parses = decoder.in_batches(decoder.trees(text[at], leaves[at]) for at in chosen)
    return [tree for found in parses for tree in found]


def suggest(
    grammar: PCFG, sentences: Iterable[Sentence], n: int = DRAFTS, trees: Iterable[Tree] = ()
) -> list[Tree]:
    """Draft trees of the ``n`` sentences most worth correcting, other than those of ``trees``.

    A grammar taught by trees drafts in their labels. Any other gives only its surest phrases,
    under placeholders such as ``?3``.

    >>> grammar = PCFG.fromstring("S -> NP 'naps' [1]\\nNP -> 'the' 'dog' [1]")
    >>> (draft,) = suggest(grammar, [["the", "dog", "naps"]], n=1)
    >>> print(draft[0])
    (?2 (?3 the) (?4 dog))
    """
    given, count = compiled_of(grammar), whole_number("n", n)
    written = [tokens for tokens, _ in collect(sentences, "sentence", given.max_length, False)]
    done = [as_tokens(*pair) for pair in each_sentence(trees, "tree")]
    text = written
    if given.record.preprocessing.lower:
        text, done = ([[token.lower() for token in own] for own in part] for part in (text, done))
    return drafts_of(given, text, written, count, done)
