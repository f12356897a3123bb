"""What every grammar's page has around its sections: style, search, data and script."""

import json
from collections.abc import Iterable
from importlib.resources import files
from typing import Any

from nltk_bgi.display.grammar_page.concordance import Concordance
from nltk_bgi.display.markup import text, word
from nltk_bgi.display.scripts import joined_modules

_POLICY = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'"


def as_json(data: Any) -> str:
    """That cannot end the element which holds it."""
    return json.dumps(data, ensure_ascii=False, separators=(",", ":")).replace("<", "\\u003c")


def framed(
    title: str,
    note: str,
    body: Iterable[str],
    names: list[str],
    words: list[list[Any]],
    concordance: Concordance,
) -> str:
    """Each of the ``words`` comes before its holders: a number in ``names``, and a percentage."""
    sections, style = list(body), files(__package__).joinpath("style.css").read_text("utf-8")
    script = joined_modules(__package__, "main.js")
    data = {"names": names, "words": words, **concordance.data()}
    return "\n".join(
        [
            '<!doctype html><html lang="en"><head><meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
            f"<title>{text(title)}</title><style>{style}</style></head><body>",
            f'<h1>{word(title)}</h1><p class="note">{text(note)}</p>',
            '<div id="search"><label for="word">Find a word</label>',
            '<input id="word" type="search" dir="auto" autocomplete="off" autocapitalize="off">',
            '<ul id="found" aria-live="polite"></ul></div>',
            *sections,
            f'<script type="application/json" id="lexicon">{as_json(data)}</script>',
            f'<script type="module">{script}</script></body></html>\n',
        ]
    )
