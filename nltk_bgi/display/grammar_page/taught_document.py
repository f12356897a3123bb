"""The page of a taught grammar: one to cite, in the user's labels, with counts and examples."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from nltk import Tree

from nltk_bgi.corpus.vocabulary import UNKNOWN
from nltk_bgi.display.estimate import methods_paragraph
from nltk_bgi.display.grammar_page.concordance import Match
from nltk_bgi.display.grammar_page.frame import framed
from nltk_bgi.display.grammar_page.treebank_counts import (
    HEAD,
    PHRASE,
    RELATION,
    SIGN,
    TAG,
    Example,
    Order,
    Part,
    Rule,
    Side,
    TreebankCounts,
)
from nltk_bgi.display.markup import direction, enclosed, folded, glossed_word, link, text, word
from nltk_bgi.display.summary import counted, percent
from nltk_bgi.display.user_rules import user_rules
from nltk_bgi.display.word_order import word_order_lines
from nltk_bgi.grammar.engines.compiled import Compiled
from nltk_bgi.grammar.parsing.taught.ensemble import has_tags, tags_of

# What is in view at first, so that a section can be taken in without scrolling.
_RULES, _ORDERS, _WORDS, _QUOTED_WORDS = 8, 6, 30, 8
_CANDIDATES = 20  # For the words that a row quotes.
_BEST_LENGTH = 7  # Of an example: long enough to show some structure, and short enough to print.
_TITLES = {RELATION: "Relations", PHRASE: "Phrases", TAG: "Tags"}
_HEADS_TITLE = "Heads and their dependents"


def _header(first_column: str) -> str:
    columns = f"<span>{first_column}</span><i>Your trees</i><i>The parser's</i><span></span>"
    return f'<p class="row label">{columns}</p>'


def _share(part: int, whole: int) -> str:
    return f"<i>{text(percent(part, whole))} ({part:,} of {whole:,})</i>" if whole else "<i></i>"


class _Page:
    def __init__(self, counts: TreebankCounts, has_heads: bool) -> None:
        self._counts, self._has_heads = counts, has_heads
        self.concordance = counts.concordance
        self._matches = matches = counts.concordance.matches
        commonest_first = sorted(matches, key=lambda key: -len(matches[key]))
        self.parts = [key for key in commonest_first if isinstance(key, Part)]
        self.parts.sort(key=lambda part: part.label.lower() == "punct")  # The least telling.
        self._numbers = {part: number for number, part in enumerate(self.parts)}
        self._rules, self._rules_with = (defaultdict[Part, list[Rule]](list) for _ in range(2))
        self._orders = defaultdict[Part, list[Order]](list)
        for key in commonest_first:
            if isinstance(key, Rule):
                self._rules[key.parent].append(key)
                for child in dict.fromkeys(key.children):
                    self._rules_with[
                        Part(TAG, child.label) if child.kind == HEAD else child
                    ].append(key)
            elif isinstance(key, Order):
                self._orders[key.parent].append(key)
        self._words = defaultdict[Part, Counter[str]](Counter)
        for spelling, tags in counts.tags_of_word.items():
            for tag, uses in tags.items():
                self._words[tag][spelling] = uses

    def _name(self, part: Part) -> str:
        if part.kind == SIGN:
            return word(part.label)
        name = "<em>word</em>" if not part.label else text(part.label)
        target = Part(TAG, part.label) if part.kind == HEAD else part
        if part.label and target in self._numbers:
            name = link(self._numbers[target], part.label)
        return f"<u>{name}</u>" if part.kind == HEAD else name

    def _quoted(self, key: Hashable) -> str:
        """The words of a short match, from among the first."""

        def rank(match: Match) -> tuple[bool, int]:
            return not self._counts.examples[match[0]].is_users, sum(match[2::2]) - sum(match[1::2])

        number, *edges = min(self._matches[key][:_CANDIDATES], key=rank)
        sentence, tree, *_ = self._counts.examples[number]
        positions = sorted(
            at for span in zip(edges[::2], edges[1::2], strict=True) for at in range(*span)
        )
        heads = (
            []
            if isinstance(tree, Tree)
            else [tree.heads[at] for at in positions if tree.heads[at] != at]
        )
        words: list[str] = []
        for previous, position in zip(
            [positions[0] - 1, *positions], positions[:_QUOTED_WORDS], strict=False
        ):
            words += ["…"] * (position > previous + 1)
            words.append(glossed_word(sentence[position], is_underlined=position in heads))
        words += ["…"] * (len(positions) > _QUOTED_WORDS)
        return f'<span class="quoted" dir="{self.concordance.direction}">{" ".join(words)}</span>'

    def _row(self, key: Hashable, name: str, figures: str) -> str:
        row = (
            f'<span class="row"><span class="name">{name}</span>{figures}{self._quoted(key)}</span>'
        )
        return self.concordance.listing(key, row)

    def _rule(self, rule: Rule) -> str:
        name = f"{self._name(rule.parent)} → {' '.join(map(self._name, rule.children))}"
        return self._row(
            rule, name, "".join(f"<i>{count:,}</i>" for count in self._counts.counts(rule))
        )

    def _alternatives(self, names: dict[Hashable, str]) -> str:
        """A row for each that occurs, with its share of them all."""
        counts = {key: self._counts.counts(key) for key in names}
        totals = [*map(sum, zip(*counts.values(), strict=True))]
        return "".join(
            self._row(key, name, "".join(map(_share, counts[key], totals)))
            for key, name in names.items()
            if any(counts[key])
        )

    def _order_of_parts(self, parent: Part) -> str:
        pairs: dict[frozenset[Part], str] = {}
        for order in self._orders[parent]:  # The commoner order of each pair comes first.
            if (pair := frozenset(order[1:])) not in pairs:
                both = order, Order(parent, order.second, order.first)
                pairs[pair] = self._alternatives(
                    {
                        one: f"{self._name(one.first)} before {self._name(one.second)}"
                        for one in both
                    }
                )
        rows = [f'<div class="pair">{rows}</div>' for rows in pairs.values()]
        return enclosed(
            _header("Order of its parts, by pairs of sisters"), "".join(rows[:_ORDERS]), ""
        ) + folded(counted(len(rows) - _ORDERS, "more pair"), "".join(rows[_ORDERS:]))

    def _phrase(self, part: Part) -> str:
        rows = [*map(self._rule, self._rules[part])]
        rest = folded(counted(len(rows) - _RULES, "more rule"), "".join(rows[_RULES:]))
        return _header("Its rules") + "".join(rows[:_RULES]) + rest + self._order_of_parts(part)

    def _relation(self, part: Part) -> str:
        sides: dict[Hashable, str] = {
            Side(part, True): "before its head",
            Side(part, False): "after its head",
        }
        return _header("The dependent comes") + self._alternatives(sides)

    def _tag(self, part: Part) -> str:
        words = [
            f"<span>{word(one)}<i>{uses:,}</i></span>"
            for one, uses in self._words[part].most_common()
        ]
        opening = f'<p class="words" dir="{self.concordance.direction}">'
        rest = enclosed(opening, " ".join(words[_WORDS:]), "</p>")
        return (
            f"{opening}{' '.join(words[:_WORDS])}</p>"
            + folded(counted(len(words) - _WORDS, "more word"), rest)
            + self.concordance.listing(part, "Its sentences")
        )

    def _section(self, part: Part) -> str:
        content = {PHRASE: self._phrase, RELATION: self._relation, TAG: self._tag}[part.kind](part)
        rules = "".join(map(self._rule, self._rules_with[part][:_RULES]))
        n_users, n_parsers = self._counts.counts(part)
        uses = f"<small>{n_users:,} in your trees, and {n_parsers:,} in the parser's</small>"
        return (
            f'<article id="s{self._numbers[part]}"><h3>{word(part.label or "word")} '
            f"{uses}</h3>{content}"
            f"{folded('The rules that use it most', enclosed(_header(''), rules, ''))}</article>"
        )

    def body(self, methods: str, from_training: str) -> Iterator[str]:
        titles = _TITLES | ({PHRASE: _HEADS_TITLE} if self._has_heads else {})
        by_kind = {kind: [part for part in self.parts if part.kind == kind] for kind in titles}
        by_kind = {kind: parts for kind, parts in by_kind.items() if parts}
        yield f'<h2>Methods</h2><p id="methods">{text(methods)}</p><nav>'
        for kind, parts in by_kind.items():
            links = " ".join(map(self._name, parts))
            yield f'<h2>{titles[kind]} ({len(parts):,})</h2><p class="index">{links}</p>'
        yield f"</nav><main>{from_training}"
        for kind, parts in by_kind.items():
            yield f"<h2>{titles[kind]}</h2>"
            if kind != TAG:
                head = " The head is underlined." if self._has_heads else ""
                yield f'<p class="note">Open a row for its examples, your own first.{head}</p>'
            yield from map(self._section, parts)
        if n_sentences := len(self._counts.examples):
            yield "<h2>Sentences</h2>"
            yield self.concordance.listing("sentences", f"All {n_sentences:,}, with their trees")
        yield "</main>"

    def words(self, known: Sequence[str]) -> list[list[Any]]:
        """Those of the trees with their tags, and then the others that the model knows."""
        tagged = self._counts.tags_of_word
        return [
            *(
                [
                    spelling,
                    *(
                        [self._numbers[tag], round(100 * n / tags.total())]
                        for tag, n in tags.most_common()
                    ),
                ]
                for spelling, tags in sorted(tagged.items(), key=lambda pair: -pair[1].total())
            ),
            *([spelling] for spelling in known if spelling not in tagged and spelling != UNKNOWN),
        ]


def _from_training(grammar: Compiled) -> str:
    """What the model itself keeps: the commonest rules of the trees that it was fitted to."""
    labels, training = grammar.record.labels, grammar.record.training
    if "word_order" in training:
        lines = [*word_order_lines(training["word_order"], training, None)]
    elif labels:
        real = tags_of(grammar) | labels.uses.keys()
        rules = [
            rule._replace(children=[child if child in real else "word" for child in rule.children])
            for rule in labels.rules
            if rule.label in real
        ]
        lines = ["Counts are from the given trees and those drawn for the text in training."]
        lines += user_rules(replace(labels, rules=rules), None, _RULES)
    listing = text("\n".join(lines))
    return f"<h2>In training</h2><pre>{listing}</pre>"


def taught_page(grammar: Compiled, title: str, examples: Sequence[Example], version: str) -> str:
    """``examples`` are the user's trees, and the grammar's parses of a corpus's other sentences."""
    has_heads, training = grammar.record.arcs is not None, grammar.record.training
    examples = sorted(
        examples, key=lambda one: (not one.is_users, abs(len(one.sentence) - _BEST_LENGTH))
    )
    tokens = [token for example in examples for token in example.sentence] or grammar.table.tokens
    tags = tags_of(grammar)
    if has_tags(grammar):  # A corpus's own tags are kept, though no tree may have had them.
        trees = (example.tree for example in examples if isinstance(example.tree, Tree))
        phrase_labels = grammar.record.labels.uses if grammar.record.labels else ()
        tags |= {tag for tree in trees for _, tag in tree.pos() if tag not in phrase_labels}
    page = _Page(TreebankCounts(examples, tags, direction(tokens)), has_heads)
    n_users = sum(example.is_users for example in examples)
    n_parsed = len(examples) - n_users
    methods = methods_paragraph(training, version)
    if examples:
        methods += (
            f" Counts are given apart for {counted(n_users, 'given tree')} and for the parser's "
            f"uncorrected trees of {counted(n_parsed, 'other sentence')}."
        )
    missing = {"--corpus CORPUS": n_parsed, "--trees FILE": n_users}
    flags = " and ".join(flag for flag, count in missing.items() if not count)
    note = f"For more counts and examples, write this page with {flags}." if flags else ""
    names = [part.label for part in page.parts]
    words = page.words(grammar.table.tokens)
    return framed(
        title,
        note,
        page.body(methods, "" if examples else _from_training(grammar)),
        names,
        words,
        page.concordance,
    )
