"""``.pcfg`` files: text that stock NLTK reads, with exact probabilities."""

import json
import re
from collections.abc import Iterator
from dataclasses import asdict, replace
from itertools import groupby
from typing import Any

import numpy as np
from nltk.grammar import Nonterminal, ProbabilisticProduction

from nltk_bgi._errors import InputError, shorten, warn
from nltk_bgi._text import composed
from nltk_bgi.corpus.preprocessing import Preprocessing, restored
from nltk_bgi.grammar.rules.names import safe_names
from nltk_bgi.grammar.rules.table import KINDS, PLAIN, Record, Table, table_of
from nltk_bgi.grammar.rules.trust import restored_trust
from nltk_bgi.grammar.rules.user_labels import restored_labels

_SETTINGS = "# nltk_bgi: "
_MOST_ON_A_LINE = 12  # Alternatives; a word class may have thousands.
_NAME = r"[\w/](?:(?!->\s)[\w/^<>-])*"
_START = re.compile(rf"%\s*start\s+({_NAME})\s*(?:#.*)?")
_HEAD = re.compile(rf"({_NAME})\s*->")
_PIECE = re.compile(
    rf"""\s*(?:(?P<name>{_NAME})|(?P<token>"[^"]*"|'[^']*')|(?P<bar>\|)|(?P<end>\#.*|$)"""
    r"|\[\s*(?P<prob>[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)\s*\])"
)


def quoted(token: str) -> str:
    if ("'" in token and '"' in token) or re.search("[\x00-\x08\n\r\x0e-\x1b]", token):
        raise InputError(
            f"the token {token!r} has both kinds of quote, or a control character, which NLTK's "
            "grammar text cannot hold; save the grammar as .bgi"
        )
    return f'"{token}"' if "'" in token else f"'{token}'"


def rule_lines(table: Table) -> list[str]:
    symbols = [*safe_names(table.names), *map(quoted, reversed(table.tokens))]
    lines = []
    for lhs, rules in groupby(table.rules, key=lambda rule: rule[0]):
        alternatives = [
            f"{' '.join(symbols[c] for c in rhs)} [{np.format_float_positional(prob, trim='0')}]"
            for _, rhs, prob in rules
        ]
        for first in range(0, len(alternatives), _MOST_ON_A_LINE):
            lines.append(
                f"{symbols[lhs]} -> {' | '.join(alternatives[first : first + _MOST_ON_A_LINE])}"
            )
    return lines


def to_text(table: Table, record: Record | None = None) -> str:
    """With a record, a comment keeps what scoring and parsing need of it."""
    rules, names = table.rules, safe_names(table.names)
    lines = [f"# {len(rules)} rules, {rules.symbols} nonterminals, {rules.terminals} terminals"]
    lines += [f"%start {names[0]}", *rule_lines(table)]
    if record is not None:
        if record.annotation or record.arcs:
            lost = "its dependency parser" if record.arcs else "what it learnt of annotation"
            warn(f"a grammar's text has only its rules, and lacks {lost}; keep the .bgi file too")
        settings = {
            "preprocessing": asdict(record.preprocessing),
            "max_length": record.max_length,
            "composed": all(text == composed(text) for text in (*table.tokens, *names)),
            "kinds": {
                name: kind for name, kind in zip(names, table.kinds, strict=True) if kind != PLAIN
            },
        }
        if record.labels:
            settings["labels"] = record.labels.as_json()
        if record.trust:
            settings["trust"] = record.trust.as_json()
        lines.append(_SETTINGS + json.dumps(settings))
    return "\n".join(lines) + "\n"


def _logical_lines(text: str) -> Iterator[tuple[int, str]]:
    """Lines joined where one ends in a backslash, each with the number of its last part."""
    continued: list[str] = []
    for number, raw in enumerate([*text.split("\n"), ""], 1):
        part = raw.strip()
        if part.endswith("\\") and (continued or part[0] != "#"):
            continued.append(part[:-1])
        elif line := " ".join([*continued, part]).strip():
            continued = []
            yield number, line


def _read_rules(line: str) -> Iterator[ProbabilisticProduction]:
    """The alternatives of one line. Each ends at a bar, or at the line's end."""
    if not (head := _HEAD.match(line)):
        raise InputError("write a rule as NAME -> symbols [probability]")
    position, prob = head.end(), None
    rhs: list[Any] = []
    while piece := _PIECE.match(line, position):
        position, text = piece.end(), piece[piece.lastgroup or 0]
        if piece.lastgroup in ("name", "token"):
            rhs.append(Nonterminal(text) if piece.lastgroup == "name" else text[1:-1])
        elif piece.lastgroup == "prob":
            if prob is not None:
                raise InputError("two probabilities for one rule; put | between alternatives")
            prob = float(text)
        elif prob is None:
            raise InputError("an alternative has no probability; add one, such as [0.5]")
        else:
            yield ProbabilisticProduction(Nonterminal(head[1]), rhs, prob=prob)
            if piece.lastgroup == "end":
                return
            rhs, prob = [], None
    raise InputError(
        f"cannot read {shorten(line[position:].strip(), 20)}; put words in straight quotes, and "
        "write probabilities as [0.5]"
    )


def _read_settings(text: str, name: str) -> tuple[Record, dict[str, str], bool]:
    """The record, the symbols' kinds by name, and whether to compose the text's Unicode."""
    for number, line in _logical_lines(text):
        if line.startswith(_SETTINGS):
            try:
                settings = json.loads(line.removeprefix(_SETTINGS))
                preprocessing = Preprocessing(**settings["preprocessing"])
                record = Record(preprocessing=preprocessing, max_length=int(settings["max_length"]))
                if "labels" in settings:
                    symbols = re.findall(r"(?m)^(\S+) ->", text)
                    labels = restored_labels(settings["labels"], symbols)
                    record = replace(record, labels=labels, fast=bool(labels.students))
                if "trust" in settings:
                    record = replace(record, trust=restored_trust(settings["trust"]))
                if all(kind in KINDS for kind in settings["kinds"].values()):
                    return record, settings["kinds"], settings["composed"]
            except (ValueError, TypeError, KeyError, AttributeError, OverflowError, RecursionError):
                pass
            raise InputError(f"{name}:{number}: the settings are damaged; delete this line")
    return Record(), {}, True


def from_text(text: str, name: str) -> tuple[Table, Record]:
    """``name`` is the file's, for errors."""
    record, kinds, compose = _read_settings(text, name)
    start, productions = None, list[ProbabilisticProduction]()
    for number, line in _logical_lines(composed(text) if compose else text):
        try:
            if directive := _START.fullmatch(line):
                start = Nonterminal(directive[1])
            elif re.fullmatch(r"#\s*->.*\[[0-9.e-]+\]", line):
                raise InputError("NLTK takes a rule for # as a comment; call the symbol HASH")
            elif line[0] != "#":
                productions += _read_rules(line)
        except InputError as error:
            raise InputError(f"{name}:{number}: {shorten(line)}: {error}") from None
    if not productions:
        raise InputError(f"{name}: holds no rule; give a .bgi model, or a grammar in NLTK's text")
    try:
        table = table_of(start or productions[0].lhs(), productions)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    record = replace(record, preprocessing=restored(asdict(record.preprocessing), table.tokens))
    return replace(table, kinds=[kinds.get(symbol, PLAIN) for symbol in table.names]), record
