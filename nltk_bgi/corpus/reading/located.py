"""A sentence as its file has it, with or without its annotation."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from nltk import Tree

from nltk_bgi._text import composed
from nltk_bgi.corpus.annotation import AnnotatedSentence, Token
from nltk_bgi.corpus.formats.entry import TableRow
from nltk_bgi.corpus.treebank import is_preterminal
from nltk_bgi.corpus.words import Word


class Located(NamedTuple):
    """An ``Entry``, with its file's name and format."""

    file: str
    format: str
    line: int
    words: list[Word]
    tree: Tree | None = None
    row: TableRow | None = None
    id: str | None = None
    translation: str | None = None
    record: Any = None
    tiers: tuple[tuple[str, str], ...] = ()
    unaligned: tuple[str, ...] = ()
    dropped: tuple[str, ...] = ()
    is_annotated: bool = False  # Whether every word and leaf is a `Token`. If not, none is.

    @property
    def where(self) -> str:
        return f"{self.file}:{self.line}"

    def as_sentence(self, items: Iterable[Any]) -> list[Any]:
        """A list of this sentence's tokens or leaves; if it is annotated, with its id."""
        if self.is_annotated:
            return AnnotatedSentence(items, self.id, self.translation)
        return list(items)

    def with_annotation(self) -> "Located":
        """With a ``Token`` for every word, which has at least the word's tag."""
        translation = self.translation and composed(self.translation)
        return self._with_words(_as_token)._replace(is_annotated=True, translation=translation)

    def without_annotation(self) -> "Located":
        """With plain strings for words. The id, the translation and the record stay."""
        return self._with_words(lambda word, _: str(word))._replace(is_annotated=False)

    def _with_words(self, convert: Callable[[str, str | None], str]) -> "Located":
        words = [(convert(word, tag), tag) for word, tag in self.words]
        tree = None if self.tree is None else _with_leaves(self.tree, convert)
        return self._replace(words=words, tree=tree)


def _as_token(word: str, tag: str | None) -> Token:
    """With its accents composed in every layer, as they will be in the word."""
    token = word if isinstance(word, Token) else Token(word, tag)
    token.lemma = token.lemma and composed(token.lemma)
    token.gloss = token.gloss and composed(token.gloss)
    token.morphemes = tuple(map(composed, token.morphemes))
    return token


def _with_leaves(tree: Tree, convert: Callable[[str, str | None], str]) -> Tree:
    """A copy, with ``convert(word, tag)`` for each leaf. No tree is too deep for this."""
    root = Tree(tree.label(), tree)
    stack = [root]
    while stack:
        node = stack.pop()
        tag = (str(node.label()) or None) if is_preterminal(node) else None
        for position, child in enumerate(node):
            if isinstance(child, Tree):
                node[position] = Tree(child.label(), child)
                stack.append(node[position])
            else:
                node[position] = convert(child, tag)
    return root
