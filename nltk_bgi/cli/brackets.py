"""What the commands share for brackets: a corpus's trees, with the user's own in their places."""

from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import Any, NamedTuple

from nltk import Tree

from nltk_bgi._errors import warn
from nltk_bgi._text import composed
from nltk_bgi.cli.options import Reader
from nltk_bgi.corpus.constituents import Bracket
from nltk_bgi.corpus.partial_trees import KnownNames, brackets_of, is_partial, typed_brackets
from nltk_bgi.corpus.preprocessing import Preprocessing
from nltk_bgi.corpus.reading.located import Located
from nltk_bgi.corpus.words import untagged
from nltk_bgi.display.interlinear import spelling_of
from nltk_bgi.grammar.parsing.decoder import Decoder
from nltk_bgi.grammar.pcfg import InducedPCFG, compiled_of
from nltk_bgi.grammar.tree_building.printable import bracketed


class ParsedSentence(NamedTuple):
    sentence: Located
    trees: list[Tree]  # The parser's, best first. None if it is blank, the user's, or has no parse.
    users: Located | None  # The user's own tree for it.


def leaves_of(preprocessing: Preprocessing, sentence: Located) -> list[Any]:
    """What stands for the grammar's tokens in a tree: the words as they were written."""
    return sentence.as_sentence(
        Tree(tag, [piece]) if tag and preprocessing.tags else piece
        for word, tag in sentence.words
        for piece in preprocessing.pieces(word, tag)
    )


def read_users_trees(reader: Reader, path: str | None) -> list[Located]:
    """Each one's record is the tree as it was written, on one line of round brackets."""
    if path is None:
        return []
    trees = reader.without_file_options().located(path, main=False, trees=True, as_written=True)
    reader.check_trees(trees)
    return [
        one if isinstance(one.record, str) else one._replace(record=bracketed(one.tree))
        for one in trees
    ]


def as_written(users_tree: Located) -> Tree:
    """With its traces and function tags, if it is in round brackets that have every label."""
    tree: Tree = Tree.fromstring(users_tree.record)
    has_its_words = len(tree.leaves()) >= len(users_tree.words) and all(map(len, tree.subtrees()))
    return tree if has_its_words else users_tree.tree


def words_key(words: Sequence[str]) -> str:
    """By which a user's tree finds its sentence."""
    return composed(spelling_of(words))


def in_their_places(
    keys: Sequence[str], keys_of_trees: Sequence[str], name: str
) -> list[int | None]:
    """For each sentence, the number of its tree. Warns of trees that have no sentence.

    Several trees for the same words go to the sentences in turn, and the last to any others.
    """
    waiting = defaultdict[str, deque[int]](deque)
    for number, key in enumerate(keys_of_trees):
        waiting[key].append(number)
    places = [
        None
        if key not in waiting
        else waiting[key].popleft()
        if len(waiting[key]) > 1
        else waiting[key][0]
        for key in keys
    ]
    if unplaced := sorted(set(range(len(keys_of_trees))).difference(places)):
        warn(
            f"{name}: {len(unplaced):,} of the {len(keys_of_trees):,} trees, from tree "
            f"{unplaced[0] + 1} "
            "on, are of no sentence in the corpus; if they should be, spell and cut their words as "
            "it does"
        )
    return places


def _with_brackets(
    sentence: Located, known: KnownNames, preprocessing: Preprocessing
) -> tuple[Located, list[Bracket]]:
    """The sentence without the brackets that the user put in it, and those, over its tokens."""
    brackets: list[Bracket] = []
    if sentence.tree is not None and is_partial(sentence.tree, known):
        brackets = brackets_of(sentence.tree, known)
    elif sentence.format == "text":
        words, brackets = typed_brackets([word for word, _ in sentence.words], known)
        if brackets:
            plain = sentence._replace(words=untagged(words))
            sentence = plain.with_annotation() if sentence.is_annotated else plain
    if not brackets:
        return sentence, []
    before = [0, *accumulate(len(preprocessing.pieces(*word)) for word in sentence.words)]
    moved = (Bracket(before[start], before[end], label) for start, end, label in brackets)
    return sentence, [bracket for bracket in moved if bracket.end > bracket.start]


def parsed_corpus(
    reader: Reader,
    grammar: InducedPCFG,
    decoder: Decoder,
    located: Sequence[Located],
    users_trees: Sequence[Located],
    keeps_brackets: bool = True,
) -> Iterator[ParsedSentence]:
    sentences, given = list(located), [list[Bracket]() for _ in located]
    if keeps_brackets and (known := decoder.known_names):
        pairs = [_with_brackets(sentence, known, reader.preprocessing) for sentence in located]
        sentences, given = [sentence for sentence, _ in pairs], [brackets for _, brackets in pairs]
        if n_bracketed := sum(map(bool, given)):
            reader.console.note(
                f"The brackets in {n_bracketed:,} sentence(s) are kept; to parse those afresh, add "
                "--afresh."
            )
    keys, keys_of_trees = (
        [words_key([word for word, _ in one.words]) for one in group]
        for group in (sentences, users_trees)
    )
    places = in_their_places(keys, keys_of_trees, users_trees[0].file if users_trees else "")
    inputs, preprocessing = reader.tokens(sentences), reader.preprocessing
    compiled_of(grammar).many(filter(None, inputs))  # Warns if many tokens are unknown.
    parses = decoder.in_batches(
        decoder.trees(tokens if place is None else [], leaves_of(preprocessing, sentence), brackets)
        for tokens, sentence, brackets, place in zip(inputs, sentences, given, places, strict=True)
    )
    for sentence, trees, place in zip(sentences, parses, places, strict=True):
        yield ParsedSentence(sentence, list(trees), None if place is None else users_trees[place])


def with_words_of(tree: Tree, sentence: Located) -> Tree:
    """In place: the sentence's annotated words, for the leaves that spell them. Traces stay."""
    words = deque(word for word, _ in sentence.words)
    for position in tree.treepositions("leaves"):
        if words and words_key([tree[position]]) == words_key([words[0]]):
            tree[position] = words.popleft()
    return tree
