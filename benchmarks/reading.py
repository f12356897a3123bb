"""Whether reading grows linearly: each format at one million tokens and at ten."""

import json
import re
import zipfile
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

from benchmarks.measuring import seconds
from nltk_bgi import read_corpus
from nltk_bgi.corpus.reading.readers import FORMATS

_LENGTH, _DISTINCT = 20, 5000  # Tokens in a sentence, and sentences that a file repeats.

_BLANKS = "\t_" * 6
_FLEX_WORD = '<word><item type="txt">{}</item></word>'

# A file's first lines, and how it writes a sentence.
_FORMATS: dict[str, tuple[str, Callable[[list[str]], str]]] = {
    "text": ("", " ".join),
    "prose": ("", lambda words: " ".join(words[:-1]).capitalize() + "."),
    "tagged": ("", lambda words: " ".join(f"{word}/NN" for word in words)),
    "trees": ("", lambda words: "(S " + " ".join(f"(NN {word})" for word in words) + ")"),
    "unlabelled": ("", lambda words: f"(({words[0]} {words[1]}) {' '.join(words[2:])})"),
    "conllu": (
        "",
        lambda words: "".join(f"{n}\t{w}\t_\tX{_BLANKS}\n" for n, w in enumerate(words, 1)),
    ),
    "conll": ("", lambda words: "".join(f"{word} NN O\n" for word in words)),
    "vertical": ("", lambda words: "<s>\n" + "".join(f"{word}\tNN\n" for word in words) + "</s>"),
    "negra": (
        "",
        lambda words: "#BOS 1\n" + "".join(f"{w}\tNN\t--\t--\t0\n" for w in words) + "#EOS 1",
    ),
    "chat": ("@Begin\n", lambda words: "*MOT:\t" + " ".join(words)),
    "jsonl": ("", lambda words: json.dumps({"text": " ".join(words)})),
    "csv": ("id,text\n", lambda words: "1," + " ".join(words)),
    "tsv": ("id\ttext\n", lambda words: "1\t" + " ".join(words)),
    "markup": ("", lambda words: f"<p>{' '.join(words[:-1]).capitalize()}.</p>"),
    "tei": ("<TEI><text>", lambda words: f"<s><w>{'</w><w>'.join(words)}</w></s>"),
    "subtitles": (
        "",
        lambda words: f"1\n00:00:01,000 --> 00:00:02,000\n{' '.join(words[:-1]).capitalize()}.\n",
    ),
    "toolbox": ("", lambda words: f"\\ref 1\n\\tx {' '.join(words)}\n\\ft So it is.\n"),
    "flex": (
        "<document><interlinear-text><phrases>",
        lambda words: f"<phrase><words>{''.join(map(_FLEX_WORD.format, words))}</words></phrase>",
    ),
}


def _elan(sentences: list[list[str]]) -> str:
    slots = (
        f'<TIME_SLOT TIME_SLOT_ID="t{n}" TIME_VALUE="{n}"/>\n' for n in range(len(sentences) + 1)
    )
    annotations = (
        f'<ANNOTATION><ALIGNABLE_ANNOTATION ANNOTATION_ID="a{n}" TIME_SLOT_REF1="t{n}" '
        f'TIME_SLOT_REF2="t{n + 1}"><ANNOTATION_VALUE>{" ".join(words)}</ANNOTATION_VALUE>'
        "</ALIGNABLE_ANNOTATION></ANNOTATION>\n"
        for n, words in enumerate(sentences)
    )
    body = (
        f'<TIME_ORDER>{"".join(slots)}</TIME_ORDER><TIER TIER_ID="a">{"".join(annotations)}</TIER>'
    )
    return f"<ANNOTATION_DOCUMENT>{body}</ANNOTATION_DOCUMENT>"


def _textgrid(sentences: list[list[str]]) -> str:
    size = len(sentences)
    head = f'"ooTextFile"\n"TextGrid"\n0 {size} <exists> 1\n"IntervalTier" "a" 0 {size} {size}\n'
    return head + "".join(
        f'{n}\n{n + 1}\n"{" ".join(words)}"\n' for n, words in enumerate(sentences)
    )


def _write_workbook(path: Path, sentences: list[list[str]]) -> None:
    rows = (
        f'<row r="{n}"><c r="A{n}" t="inlineStr"><is><t>{" ".join(words)}</t></is></c></row>'
        for n, words in enumerate([["text"], *sentences], 1)
    )
    schema = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    link = (
        f'<Relationships><Relationship Id="a" Type="{schema}/{{}}" Target="{{}}"/></Relationships>'
    )
    sheets = '<sheets><sheet name="a" sheetId="1" r:id="a"/></sheets>'
    with zipfile.ZipFile(path, "w") as book:
        book.writestr("_rels/.rels", link.format("officeDocument", "xl/workbook.xml"))
        book.writestr("xl/workbook.xml", f'<workbook xmlns:r="{schema}">{sheets}</workbook>')
        book.writestr("xl/_rels/workbook.xml.rels", link.format("worksheet", "a.xml"))
        book.writestr("xl/a.xml", f"<worksheet><sheetData>{''.join(rows)}</sheetData></worksheet>")


def _write(path: Path, name: str, sentences: list[list[str]], copies: int) -> None:
    if name == "excel":
        _write_workbook(path, sentences * copies)
    elif name in _FORMATS:
        head, write = _FORMATS[name]
        tail = "".join(f"</{tag}>" for tag in reversed(re.findall("<(.+?)>", head)))
        path.write_text(head + "".join(write(words) + "\n" for words in sentences) * copies + tail)
    else:
        path.write_text({"elan": _elan, "textgrid": _textgrid}[name](sentences * copies))


def run(folder: str, formats: Sequence[str] = FORMATS) -> None:
    word_numbers = np.random.default_rng(0).zipf(1.3, (_DISTINCT, _LENGTH)) % 20_000
    sentences, path = (
        [[f"word{number}" for number in row] for row in word_numbers],
        Path(folder, "corpus"),
    )
    for name in formats:
        times = []
        for tokens in 10**6, 10**7:
            _write(path, name, sentences, tokens // word_numbers.size)
            times.append(seconds(lambda name=name: read_corpus(path, format=name)))
        print(f"{name}: ten million in {times[1]:.0f} s, {times[1] / times[0]:.1f}x one million")
