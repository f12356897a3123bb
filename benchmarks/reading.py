"""Whether reading grows linearly: each format at one million tokens and at ten."""

import json
from collections.abc import Callable
from pathlib import Path

import numpy as np

from benchmarks.measuring import seconds
from nltk_bgi import read_corpus

_LENGTH, _DISTINCT = 20, 5000  # Sentences of so many tokens.

_BLANKS = "\t_" * 6

# A file's first lines, and how it writes a sentence.
_FORMATS: dict[str, tuple[str, Callable[[list[str]], str]]] = {
    "text": ("", " ".join),
    "prose": ("", lambda words: " ".join(words[:-1]).capitalize() + "."),
    "tagged": ("", lambda words: " ".join(f"{word}/NN" for word in words)),
    "trees": ("", lambda words: "(S " + " ".join(f"(NN {word})" for word in words) + ")"),
    "unlabelled": ("", lambda words: f"(({words[0]} {words[1]}) {' '.join(words[2:])})"),
    "conllu": ("", lambda ws: "".join(f"{n}\t{w}\t_\tX{_BLANKS}\n" for n, w in enumerate(ws, 1))),
    "conll": ("", lambda words: "".join(f"{word} NN O\n" for word in words)),
    "vertical": ("", lambda words: "<s>\n" + "".join(f"{word}\tNN\n" for word in words) + "</s>"),
    "negra": ("", lambda ws: "#BOS 1\n" + "".join(f"{w}\tNN\t--\t--\t0\n" for w in ws) + "#EOS 1"),
    "chat": ("@Begin\n", lambda words: "*MOT:\t" + " ".join(words)),
    "jsonl": ("", lambda words: json.dumps({"text": " ".join(words)})),
    "csv": ("id,text\n", lambda words: "1," + " ".join(words)),
    "tsv": ("id\ttext\n", lambda words: "1\t" + " ".join(words)),
    "markup": ("", lambda words: f"<p>{' '.join(words[:-1]).capitalize()}.</p>"),
}


def run(folder: str) -> None:
    drawn = np.random.default_rng(0).zipf(1.3, (_DISTINCT, _LENGTH)) % 20_000
    sentences, path = [[f"word{number}" for number in row] for row in drawn], Path(folder, "corpus")
    for name, (head, write) in _FORMATS.items():
        block, times = "".join(write(words) + "\n" for words in sentences), []
        for tokens in 10**6, 10**7:
            path.write_text(head + block * (tokens // drawn.size))
            times.append(seconds(lambda name=name: read_corpus(path, format=name)))
        print(f"{name}: ten million in {times[1]:.0f} s, {times[1] / times[0]:.1f}x one million")
