"""``load``: a grammar or a blend, from either file format."""

import os

from nltk_bgi._archive import damaged, read_archive
from nltk_bgi._errors import InputError
from nltk_bgi._files import read_bytes
from nltk_bgi._text import decode
from nltk_bgi._types import FilePath
from nltk_bgi.grammar.blend import Blend, grammar_in
from nltk_bgi.grammar.formats.bgi import model_of
from nltk_bgi.grammar.formats.blend_file import blend_of, is_blend
from nltk_bgi.grammar.formats.pcfg_text import from_text
from nltk_bgi.grammar.pcfg import InducedPCFG, grammar_of

_ZIP_SIGNATURE = b"PK\x03\x04"


def load(path: FilePath, *, encoding: str | None = None) -> InducedPCFG | Blend:
    """Open a ``.bgi`` grammar or blend, or NLTK's text. No code in the file is ever run.

    :param path: The file. Its contents, not its name, tell which format it has.
    :param encoding: The encoding of a text file, if it is not UTF-8.

    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     InducedPCFG.fromstring("S -> 'a' S [0.5] | 'b' [0.5]").save(f"{folder}/m.bgi")
    ...     load(f"{folder}/m.bgi").logprob(["a", "b"])
    -2.0
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"the model's path is a {type(path).__name__}; give a file name")
    data, name = read_bytes(path), str(path)
    if data.startswith(_ZIP_SIGNATURE):
        document, arrays = read_archive(data, name, os.path.getsize(path))
        if is_blend(document):
            (model, tokens, record), counts, letters = blend_of(document, arrays, name)
            return Blend(grammar_of(model, record, tokens), counts, letters)
        model, tokens, record = model_of(document, arrays, name)
        return grammar_of(model, record, tokens)
    try:
        return grammar_of(*from_text(decode(data, name, encoding), name))
    except InputError:
        if name.lower().endswith(".bgi"):
            raise damaged(name, "it is no zip archive") from None
        raise


def load_grammar(path: FilePath, *, encoding: str | None = None) -> InducedPCFG:
    """For commands that need rules or trees: a blend gives its grammar."""
    return grammar_in(load(path, encoding=encoding))
