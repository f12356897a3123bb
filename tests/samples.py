"""Small files in each format, the ways that people save them, and damage."""

import contextlib
import gzip
import unicodedata
import warnings
import zipfile
from pathlib import Path

from hypothesis import strategies as st

from nltk_bgi import InputError

MODELS = Path(__file__).parent / "models"
CLEAN = "the café opens\nBob talks\n"
WORDS = [["the", "café", "opens"], ["Bob", "talks"]]
TAGS = [["DT", "NN", "VBZ"], ["NNP", "VBZ"]]
TREES = """( (S (NP-SBJ-1 (DT the) (NN café))
   (VP (VBZ opens) (NP (-NONE- *T*)))) )
(S (NNP Bob) (VBZ talks))
"""


def row(number, form, tag="_"):
    return "\t".join([number, form, "_", tag, *"______"]) + "\n"


CONLLU = (
    "# text = the café opens\n"
    + row("1-2", "thecafé")
    + row("1", "the", "DT")
    + row("2", "café", "NN")
    + row("2.1", "ghost")
    + row("3", "opens", "VBZ")
    + "\n"
    + row("1", "Bob", "NNP")
    + row("2", "talks", "VBZ")
)
FILES = {
    "text": CLEAN,
    "tagged": "the/DT café/NN opens/VBZ\nBob/NNP talks/VBZ\n",
    "trees": TREES,
    "conllu": CONLLU,
    "csv": 'id,sentence\n1,"the café opens"\n2,Bob talks\n',
    "tsv": "text\tid\nthe café opens\t1\nBob talks\t2\n",
}
SAVED = {
    "plain": str.encode,
    "mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "unmarked utf-16": lambda text: text.encode("utf-16-be"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "blank lines": lambda text: f"\n{text}\n\n".encode(),
    "no-break spaces": lambda text: text.replace(" ", "\xa0").encode(),
    "decomposed": lambda text: unicodedata.normalize("NFD", text).encode(),
    "no final newline": lambda text: text.rstrip("\n").encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
}


pieces = st.binary(max_size=3) | st.sampled_from(
    [b"(", b")", b"\t", b"\n", b'"', b"'", b"[", b"-1", b"9e999", b"\\", b"null"]
)
edits = st.lists(
    st.tuples(st.integers(0, 10**6), st.integers(0, 4), pieces), min_size=1, max_size=4
)


def damage(data, changes):
    for place, cut, piece in changes:
        place %= len(data) + 1
        data = data[:place] + piece + data[place + cut :]
    return data


def rewritten(source, target, change):
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(target, "w") as new:
        for place, name in enumerate(old.namelist()):
            new.writestr(name, change(place, old.read(name)))
    return target


@contextlib.contextmanager
def a_result_or_our_error():
    with warnings.catch_warnings(), contextlib.suppress(InputError):
        warnings.simplefilter("ignore", UserWarning)
        yield
