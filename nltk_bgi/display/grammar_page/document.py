"""The page of a grammar's own symbols: an index, example sentences, and a section for each."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
from nltk import Tree

from nltk_bgi.corpus.constituents import constituents
from nltk_bgi.corpus.vocabulary import UNKNOWN
from nltk_bgi.display.grammar_page.concordance import Concordance
from nltk_bgi.display.grammar_page.frame import framed
from nltk_bgi.display.grammar_page.word_index import word_shares
from nltk_bgi.display.interlinear import interlinear_by_spelling, spelling_of
from nltk_bgi.display.markup import (
    direction,
    enclosed,
    folded,
    glossed_word,
    link,
    tree_figure,
    word,
)
from nltk_bgi.display.summary import counted, lean_sentence, sketch_size
from nltk_bgi.display.symbols import LONGEST, SENTENCES, Survey, instances_in, typical
from nltk_bgi.grammar.engines.compiled import Compiled
from nltk_bgi.grammar.parsing.instances import Instance
from nltk_bgi.grammar.rules.table import BACKOFF, CLASS, HELPER, PLAIN
from nltk_bgi.grammar.search_view import search_as_html

_TITLES = {PLAIN: "Phrases", CLASS: "Word classes", HELPER: "Helpers", BACKOFF: "Back-off"}
_NOTES = {
    PLAIN: "Each rule has its probability, among the rules of its phrase.",
    CLASS: "Each class lists its words, the likeliest first.",
    HELPER: "These only group other symbols, and trees do not show them.",
    BACKOFF: "These take whatever the other rules lack, so that every sentence has a parse.",
}
_DRAWN_LENGTH = 7  # Long enough to show some structure, and short enough for a narrow screen.
# What is in view at first, so that a symbol's section can be taken in without scrolling.
_EXAMPLES, _PHRASES, _RULES, _WORDS = 4, 6, 8, 30
_DRAWN_MOVES = 200  # Each has two pictures of some kilobytes.
_MEMBER_SHARE = 0.25  # Of a word's uses, for a class to list it.
_FEW_SYMBOLS = 100  # With more, the index and the symbols' trees are folded away.


def _probability(prob: float) -> str:
    return f"{prob:.3f}" if prob >= 0.0005 else "&lt;0.001"


def _awkwardness(words: tuple[str, ...]) -> tuple[bool, int]:
    return UNKNOWN in words, abs(len(words) - _DRAWN_LENGTH)


class _Page:
    def __init__(self, grammar: Compiled, sentences: list[list[str]] | None) -> None:
        self._survey, self._table = Survey(grammar.table), grammar.table
        self._has_corpus, self._record = bool(sentences), grammar.record
        if not sentences:
            sentences = [list(words) for words in self._survey.sampled(0, SENTENCES, LONGEST)]
        self._instances = instances_in(grammar, sentences)
        parsed = (instance.words for instance in self._instances_of(0))
        self._interlinear = interlinear_by_spelling(sentences, parsed)
        self._symbols = {name: number for number, name in enumerate(self._table.names)}
        self._shares = word_shares(self._survey)
        self._words = defaultdict(set)  # The terminals that each symbol often holds.
        for terminal, holders in self._shares.items():
            for symbol, share in holders:
                if share >= min(_MEMBER_SHARE, holders[0][1]):
                    self._words[symbol].add(terminal)
        self._is_small = len(self._symbols) <= _FEW_SYMBOLS
        self._direction = direction(token for tokens in sentences for token in tokens)
        self.concordance = Concordance(self._direction)
        if self._has_corpus:
            self._add_matches({spelling_of(tokens): tokens for tokens in reversed(sentences)})

    def _add_matches(self, annotated: dict[str, list[str]]) -> None:
        trees = {id(instance.tree): instance.tree for instance in self._instances_of(0)}
        for tree in sorted(trees.values(), key=lambda tree: _awkwardness(tuple(tree.leaves()))):
            number = self.concordance.add(annotated[spelling_of(tree.leaves())], tree)
            for start, end, node in constituents(tree):
                self.concordance.matches[node.label()].append((number, start, end))

    def _child(self, child: int) -> str:
        if child < 0:
            return word(self._table.tokens[~child])
        return link(child, self._table.names[child])

    def _rules(self, symbol: int) -> str:
        rows = [
            f"<li><i>{_probability(prob)}</i><span>{' '.join(map(self._child, rhs))}</span></li>"
            for _, rhs, prob in self._survey.rules_of(symbol)
        ]
        first = enclosed('<ul class="rules">', "".join(rows[:_RULES]), "</ul>")
        rest = enclosed('<ul class="rules">', "".join(rows[_RULES:]), "</ul>")
        return first + folded(counted(len(rows) - _RULES, "more rule"), rest)

    def _members(self, symbol: int) -> str:
        """The words that its rules name, and those that it often holds through helpers."""
        rules = self._survey.rules_of(symbol)
        terminals, probabilities = self._survey.members(symbol)
        named_terminals = ~rules.first[rules.first < 0]
        is_listed = np.isin(terminals, [*self._words[symbol], *named_terminals])
        words = [word(self._table.tokens[terminal]) for terminal in terminals[is_listed].tolist()]
        first = " ".join(
            f"<span>{member}<i>{_probability(prob)}</i></span>"
            for member, prob in zip(words[:_WORDS], probabilities[is_listed], strict=False)
        )
        rest = enclosed('<p class="words">', " ".join(words[_WORDS:]), "</p>")
        helpers = " ".join(
            f"{self._child(rhs[0])}<i>{_probability(prob)}</i>"
            for _, rhs, prob in rules.take(rules.first >= 0)
        )
        return (
            f'<p class="words">{first}</p>'
            + folded(counted(len(words) - _WORDS, "more word"), rest)
            + enclosed('<p class="through">Also through ', helpers, "</p>")
        )

    def _instances_of(self, symbol: int) -> list[Instance]:
        return self._instances.get(self._table.names[symbol], [])

    def _examples(self, symbol: int, most: int) -> list[Instance]:
        by_sentence = {tuple(use.tree.leaves()): use for use in self._instances_of(symbol)}
        return [by_sentence[words] for words in sorted(by_sentence, key=_awkwardness)[:most]]

    def _figure(self, tree: Tree, highlighted: Tree | None = None) -> str:
        interlinear = self._interlinear.get(spelling_of(tree.leaves()))
        return tree_figure(tree, self._symbols, interlinear, self._direction, highlighted)

    def _phrase(self, symbol: int) -> str:
        attested = [instance.words for instance in self._instances_of(symbol)]
        phrases = typical(attested or self._survey.sampled(symbol), _PHRASES)
        label = "Such as" if attested and self._has_corpus else "Sampled"
        items = "".join(f"<li>{' '.join(map(glossed_word, phrase))}</li>" for phrase in phrases)
        # The start symbol's trees are at the top of the page.
        examples = self._examples(symbol, most=1) if symbol else []
        tree = "".join(self._figure(use.tree, use.node) for use in examples)
        return (
            enclosed(f'<ul class="phrases"><li class="label">{label}</li>', items, "</ul>")
            + self._rules(symbol)
            + (tree if self._is_small else folded("In a sentence", tree))
        )

    def _uses(self, symbol: int) -> str:
        """The rules that use it most, and the sentences that have it."""
        rows = [
            f"<li><span>{self._child(lhs)}<b>→</b>{' '.join(map(self._child, rhs))}</span></li>"
            for lhs, rhs, _ in self._survey.rules_with(symbol, _RULES)
        ]
        rules = enclosed('<ul class="rules">', "".join(rows), "</ul>")
        name = self._table.names[symbol]
        sentences = ""
        if n_uses := len(self.concordance.matches[name]):
            sentences = self.concordance.listing(
                name, f"<bdi>{counted(n_uses, 'use')} in a sample of the corpus</bdi>"
            )
        return folded("The rules that use it most", rules) + sentences

    def _section(self, symbol: int) -> str:
        is_class, name = self._survey.lexical.is_lexical[symbol], self._table.names[symbol]
        uses = f"<small>{self._survey.uses[symbol]:.3g} a sentence</small>"
        content = self._members(symbol) if is_class else self._phrase(symbol)
        return (
            f'<article id="s{symbol}"><h3>{word(name)} {uses}</h3>'
            f'<div dir="{self._direction}">{content}{self._uses(symbol)}</div></article>'
        )

    def body(self) -> Iterator[str]:
        by_kind: dict[str, list[int]] = defaultdict(list)
        for symbol in self._survey.order:
            by_kind[self._survey.kinds[symbol] if symbol else PLAIN].append(symbol)
        yield "<nav>"
        for kind, symbols in by_kind.items():
            links = " ".join(map(self._child, symbols))
            links = f'<p class="index" dir="{self._direction}">{links}</p>'
            title = f"{_TITLES[kind]} ({len(symbols):,})"
            yield f"<h2>{title}</h2>{links}" if self._is_small else folded(title, links)
        yield f"</nav><main><h2>{'Example' if self._has_corpus else 'Sampled'} sentences</h2>"
        for example in self._examples(0, _EXAMPLES):
            yield self._figure(example.tree)
        search = search_as_html(self._record, None, _DRAWN_MOVES, self._direction == "rtl")
        yield enclosed('<h2>The search</h2><div class="search-history">', search, "</div>")
        for kind, symbols in by_kind.items():
            yield f'<h2>{_TITLES[kind]}</h2><p class="note">{_NOTES[kind]}</p>'
            yield from map(self._section, symbols)
        yield "</main>"

    def words(self) -> list[list[Any]]:
        tokens = self._table.tokens
        return [
            [tokens[terminal], *([symbol, round(100 * share)] for symbol, share in holders)]
            for terminal, holders in sorted(self._shares.items())
        ]


def page_of(grammar: Compiled, title: str, sentences: list[list[str]] | None) -> str:
    """Examples come from the sentences, or else are sampled."""
    page, rules = _Page(grammar, sentences), grammar.table.rules
    sizes = (
        counted(len(rules), "rule"),
        counted(rules.symbols, "symbol"),
        counted(rules.terminals, "word"),
    )
    notes = [f"{sketch_size(grammar) or ', '.join(sizes)}.", lean_sentence(grammar.record.training)]
    notes.append(None if sentences else "For real sentences, write this page with --corpus.")
    note = " ".join(filter(None, notes))
    return framed(title, note, page.body(), grammar.table.names, page.words(), page.concordance)
