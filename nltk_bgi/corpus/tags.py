"""A tag that stands in place of a word, and remembers that word.

Only words show the branching direction. Each token carries its word, so that the words are still
there after the user slices or filters the sentences, drops tokens, or takes a tree's leaves.
"""


class Tag(str):
    """In every other way a plain string, which ``str(tag)`` gives.

    >>> tag = Tag("NNS", "Owls")
    >>> tag, tag == "NNS", word_behind(tag), word_behind(tag.lower()), word_behind("sleep")
    ('NNS', True, 'Owls', 'Owls', 'sleep')
    """

    __slots__ = ("word",)
    word: str

    def __new__(cls, tag: str, word: str = "") -> "Tag":
        token = super().__new__(cls, tag)
        token.word = word
        return token

    def lower(self) -> "Tag":
        return Tag(super().lower(), self.word)


def word_behind(token: str) -> str:
    """The word that a tag stands for. Any other token is its own word."""
    return token.word if isinstance(token, Tag) else token
