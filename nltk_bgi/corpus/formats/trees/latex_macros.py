"""The commands that a LaTeX file defines for itself, such as a trace or a bar level."""

import re
from collections.abc import Mapping
from typing import NamedTuple

_GROUP = r"\{(?:[^{}]|\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*+\})*+\})*+\})*+\}"
_DEFINITION = re.compile(
    r"\\(?:(?:new|renew|provide)command\*?\s*\{?\\(?P<name>[A-Za-z]+)\}?\s*(?:\[(?P<n>[1-9])\])?"
    rf"|def\s*\\(?P<plain_name>[A-Za-z]+)(?P<parameters>(?:#[1-9])*))\s*(?P<body>{_GROUP})"
)
_COMMAND = re.compile(r"\\(?:([A-Za-z]+)\s*|.)", re.DOTALL)
_ARGUMENT = re.compile(rf"\s*({_GROUP}|\\[A-Za-z]+|[^\s{{}}])")
_PARAMETER = re.compile(r"#([1-9])")
# A command may use itself, and so never end. No node of a tree comes near these.
_MOST_EXPANSIONS, _LONGEST_TEXT = 50, 2000


class Macro(NamedTuple):
    n_parameters: int
    body: str


def macros_in(text: str) -> dict[str, Macro]:
    return {
        match["name"] or match["plain_name"]: Macro(
            int(match["n"] or (match["parameters"] or "").count("#")), match["body"][1:-1]
        )
        for match in _DEFINITION.finditer(text)
        if len(match["body"]) <= _LONGEST_TEXT
    }


def without_definitions(text: str) -> str:
    """With the same lines. A tree in a definition is not typeset there."""
    return _DEFINITION.sub(lambda match: "\n" * match[0].count("\n"), text)


def _expanded_once(source: str, macros: Mapping[str, Macro]) -> str:
    """With the first command that is defined replaced by its body."""
    command = next((match for match in _COMMAND.finditer(source) if match[1] in macros), None)
    if command is None:
        return source
    macro, end, arguments = macros[command[1]], command.end(), {}
    for number in range(1, macro.n_parameters + 1):
        if argument := _ARGUMENT.match(source, end):
            arguments[str(number)], end = argument[1], argument.end()
    body = _PARAMETER.sub(lambda parameter: arguments.get(parameter[1], ""), macro.body)
    return f"{source[: command.start()]}{body}{{}}{source[end:]}"


def expanded(source: str, macros: Mapping[str, Macro]) -> str:
    r"""A node's source with the file's own commands written out, unless that does not end.

    >>> print(expanded(r"\tr{i}", macros_in(r"\newcommand{\tr}[1]{$t_#1$}")))
    $t_{i}${}
    """
    text = source
    for _ in range(_MOST_EXPANSIONS if macros else 0):
        if len(text) > _LONGEST_TEXT:
            break
        if (longer := _expanded_once(text, macros)) == text:
            return text
        text = longer
    return source
