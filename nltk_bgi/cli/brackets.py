"""What the commands share for brackets: a corpus's trees, with the user's own in their places."""

from collections import Counter, defaultdict, deque
from collections.abc import Container, Iterator, Sequence
from itertools import accumulate
from typing import Any, NamedTuple

from nltk import Tree

from nltk_bgi._errors import warn
from nltk_bgi._text import composed
from nltk_bgi.cli.options import Reader
from nltk_bgi.corpus.constituents import Bracket
from nltk_bgi.corpus.partial_trees import (
    KnownNames,
    brackets_of,
    has_labelled_bracket,
    is_partial,
    typed_brackets,
)
from nltk_bgi.corpus.preprocessing import Preprocessing
from nltk_bgi.corpus.reading.located import Located
from nltk_bgi.corpus.reading.readers import TABLES
from nltk_bgi.corpus.words import untagged
from nltk_bgi.display.interlinear import spelling_of
from nltk_bgi.grammar.parsing.decoder import Decoder
from nltk_bgi.grammar.parsing.taught.ensemble import has_students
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


def as_drawn(users_tree: Located) -> Tree:
    """As it was written, but without an unlabelled root that adds only notes, such as an id."""
    tree = as_written(users_tree)
    if tree.label():
        return tree
    words = Counter(words_key([word]) for word, _ in users_tree.words)
    for child in tree:
        if isinstance(child, Tree) and words <= Counter(words_key([one]) for one in child.leaves()):
            return child
    return tree


def words_key(words: Sequence[str]) -> str:
    """By which a user's tree finds its sentence."""
    return composed(spelling_of(words))


def _sentence_key(
    sentence: Located, keys_of_trees: Container[str], preprocessing: Preprocessing
) -> str:
    """A tree that began as our draft has the grammar's tokens, which may lack the punctuation."""
    key = words_key([word for word, _ in sentence.words])
    if key in keys_of_trees:
        return key
    return words_key([piece for word in sentence.words for piece in preprocessing.pieces(*word)])


def in_their_places(
    sentences: Sequence[Located], users_trees: Sequence[Located], preprocessing: Preprocessing
) -> list[Located | None]:
    """For each sentence, the user's tree of it. Warns of trees that have no sentence.

    Several trees for the same words go by their ids, or else to the sentences in turn, and the last
    to any others.
    """
    keys_of_trees = [words_key([word for word, _ in tree.words]) for tree in users_trees]
    last = {key: number for number, key in enumerate(keys_of_trees)}
    keys = [_sentence_key(sentence, last, preprocessing) for sentence in sentences]
    by_id = {(keys_of_trees[at], tree.id): at for at, tree in enumerate(users_trees) if tree.id}
    places = [by_id.get((key, one.id or "")) for key, one in zip(keys, sentences, strict=True)]
    waiting, placed = defaultdict[str, deque[int]](deque), set(places)
    for number, key in enumerate(keys_of_trees):
        if number not in placed:
            waiting[key].append(number)
    for at, key in enumerate(keys):
        if places[at] is None:
            places[at] = waiting[key].popleft() if waiting.get(key) else last.get(key)
    unplaced, in_corpus = sorted(set(range(len(users_trees))).difference(places)), set(keys)
    problems = {
        False: "are of no sentence in the corpus; if they should be, spell and cut their words as "
        "it does",
        True: "are further trees of a sentence that has one already; keep the one that you mean",
    }
    for has_sentence, problem in problems.items():
        if numbers_left := [n for n in unplaced if (keys_of_trees[n] in in_corpus) == has_sentence]:
            warn(
                f"{users_trees[0].file}: {len(numbers_left):,} of the {len(users_trees):,} trees, "
                f"from tree {numbers_left[0] + 1} on, {problem}"
            )
    return [None if place is None else users_trees[place] for place in places]


def _typed_brackets(sentence: Located, known: KnownNames) -> tuple[list[str], list[Bracket]]:
    """Prose has square brackets of its own, so there a label must show that they are the user's."""
    words = [word for word, _ in sentence.words]
    is_prose = sentence.format in ("prose", *TABLES) and not any(tag for _, tag in sentence.words)
    if sentence.format == "text" or (is_prose and has_labelled_bracket(words, known)):
        return typed_brackets(words, known)
    return words, []


def _warn_of_brackets_left(sentences: Sequence[Located], known: KnownNames) -> None:
    if left := [
        one for one in sentences if has_labelled_bracket([word for word, _ in one.words], known)
    ]:
        warn(
            f"{left[0].where}: {len(left):,} sentence(s) have a labelled bracket that is read as "
            "words; close it within its sentence, and give it in plain text or a table"
        )


def warn_of_typed_brackets(sentences: Sequence[Located], grammar: InducedPCFG, parser: str) -> None:
    """For a taught ``parser`` that cannot keep them."""
    known = KnownNames(
        compiled_of(grammar).vocabulary.numbers, grammar.training.get("labels", ()), ()
    )
    for sentence in sentences:
        if any(bracket.label for bracket in _typed_brackets(sentence, known)[1]):
            warn(
                f"{sentence.where}: {parser} keeps no brackets, and reads these as part of the "
                "words; take them out"
            )
            return


def _with_brackets(
    sentence: Located, known: KnownNames, preprocessing: Preprocessing
) -> tuple[Located, list[Bracket]]:
    """The sentence without the brackets that the user put in it, and those, over its tokens."""
    brackets: list[Bracket] = []
    if sentence.tree is not None and is_partial(sentence.tree, known):
        brackets = brackets_of(sentence.tree, known)
    else:
        words, brackets = _typed_brackets(sentence, known)
        if brackets:
            plain = sentence._replace(words=untagged(words))
            sentence = plain.with_annotation() if sentence.is_annotated else plain
    if not brackets:
        return sentence, []
    before = [0, *accumulate(len(preprocessing.pieces(*word)) for word in sentence.words)]
    moved = (Bracket(before[start], before[end], label) for start, end, label in brackets)
    return sentence, [bracket for bracket in moved if bracket.end > bracket.start]


def use_tags_if_preferred(reader: Reader, decoder: Decoder, located: Sequence[Located]) -> None:
    """A grammar over tags gets those of a tagged corpus, even without ``--tags``."""
    words, preprocessing = [word for one in located for word in one.words], reader.preprocessing
    if all(tag for _, tag in words) and not (
        preprocessing.characters or preprocessing.is_annotated
    ):
        reader.tags |= decoder.prefers_tags(words)


def parsed_corpus(
    reader: Reader,
    grammar: InducedPCFG,
    decoder: Decoder,
    located: Sequence[Located],
    users_trees: Sequence[Located],
    keeps_brackets: bool = True,
) -> Iterator[ParsedSentence]:
    sentences, given = list(located), [list[Bracket]() for _ in located]
    if known := decoder.known_names:
        pairs = [_with_brackets(sentence, known, reader.preprocessing) for sentence in located]
        sentences = [sentence for sentence, _ in pairs]
        _warn_of_brackets_left(sentences, known)
        given = [brackets for _, brackets in pairs] if keeps_brackets else given
        if n_bracketed := sum(map(bool, given)):
            reader.console.note(
                f"The brackets in {n_bracketed:,} sentence(s) are kept; to parse those afresh, add "
                "--afresh."
            )
    elif has_students(compiled_of(grammar)):
        warn_of_typed_brackets(sentences, grammar, "--decode viterbi")
    users = in_their_places(sentences, users_trees, reader.preprocessing)
    inputs, preprocessing = reader.tokens(sentences), reader.preprocessing
    compiled_of(grammar).many(filter(None, inputs))  # Warns if many tokens are unknown.
    parses = decoder.in_batches(
        decoder.trees([] if users_tree else tokens, leaves_of(preprocessing, sentence), brackets)
        for tokens, sentence, brackets, users_tree in zip(
            inputs, sentences, given, users, strict=True
        )
    )
    for sentence, trees, users_tree in zip(sentences, parses, users, strict=True):
        yield ParsedSentence(sentence, list(trees), users_tree)


def with_words_of(tree: Tree, sentence: Located) -> Tree:
    """In place: the sentence's annotated words, for the leaves that spell them. Traces stay."""
    spellings = {words_key([leaf]) for leaf in tree.leaves()}
    words = deque(word for word, _ in sentence.words if words_key([word]) in spellings)
    for position in tree.treepositions("leaves"):
        if words and words_key([tree[position]]) == words_key([words[0]]):
            tree[position] = words.popleft()
    return tree
