"""TIGER-XML (König, Lezius and Voormann 2003): terminals, and phrases with edges to their parts."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from nltk_bgi._errors import shorten
from nltk_bgi._text import visible
from nltk_bgi.corpus.annotation import Token
from nltk_bgi.corpus.formats.entry import INDEX, SECONDARY_EDGE, TRACE, Entry, File
from nltk_bgi.corpus.formats.features import features_in, filled
from nltk_bgi.corpus.formats.trees.crossing import crossing_entry
from nltk_bgi.corpus.formats.xml_events import events
from nltk_bgi.corpus.treebank import EMPTY_TAG, UNNAMED
from nltk_bgi.corpus.words import Word, one_token

ROOTS = "corpus", "subcorpus"
_TAG_NAMES = "pos", "tag", "pt", "postag", "upos"  # Each corpus declares its own.


@dataclass
class _Graph:
    line: int
    id: str | None
    words: dict[str, Word] = field(default_factory=dict)  # By id, in the sentence's order.
    labels: dict[str, str] = field(default_factory=dict)  # Of the phrases, by id.
    parents: dict[str, str] = field(default_factory=dict)
    dropped: list[str] = field(default_factory=list)  # As an `Entry` has them.


def _word(file: File, line: int, attributes: Mapping[str, str]) -> Word:
    if not (form := one_token(visible(attributes.get("word") or attributes.get("form", "")))):
        raise file.fault(line, 'this terminal has no word; give it one, as word="..."')
    tag = next(filter(None, (one_token(attributes.get(name, "")) for name in _TAG_NAMES)), None)
    if not file.annotations:
        return form, tag
    lemma, features = filled(attributes.get("lemma", "")), features_in(attributes.get("morph", ""))
    return Token(form, tag, lemma, features=features), tag


def _entry(file: File, graph: _Graph) -> Entry:
    """The root is the graph's own if all else is under it. Punctuation is often left outside."""
    nodes = graph.words.keys() | graph.labels.keys()
    if missing := graph.parents.keys() - nodes:
        problem = f"an edge leads to {shorten(min(missing))}, which this sentence lacks; mend it"
        raise file.fault(graph.line, problem)
    phrases = {name: (label, graph.parents.get(name, "")) for name, label in graph.labels.items()}
    words, parents = [*graph.words.values()], [graph.parents.get(name, "") for name in graph.words]
    tops = nodes - graph.parents.keys()
    if len(tops) == 1 and (top := tops.pop()) in phrases:
        root_label, _ = phrases.pop(top)
        entry = crossing_entry(file, graph.line, words, parents, phrases, root_label)
    else:
        entry = crossing_entry(file, graph.line, words, parents, phrases)
    traces = [TRACE for _, tag in words if tag == EMPTY_TAG]
    dropped = (*entry.dropped, *graph.dropped, *traces) if file.trees else ()
    return entry._replace(id=graph.id, dropped=dropped)


def read_tiger(file: File) -> Iterator[Entry]:
    """Edges' labels and secondary edges are only counted."""
    graph, phrase = _Graph(1, None), ""
    for name, attributes, line in events(file):
        if not name:
            continue
        if attributes is None:
            if name == "s" and graph.words:
                yield _entry(file, graph)
            phrase = "" if name == "nt" else phrase
        elif name == "s":
            graph = _Graph(line, attributes.get("id"))
        elif name == "t":
            if (node := attributes.get("id", str(len(graph.words)))) in graph.words:
                raise file.fault(line, f"two terminals are called {shorten(node)}; rename one")
            graph.words[node] = _word(file, line, attributes)
        elif name == "nt":
            phrase = attributes.get("id", "")
            graph.labels[phrase] = one_token(attributes.get("cat", "")) or UNNAMED
        elif name == "secedge" or (name == "edge" and attributes.get("idref") in graph.parents):
            graph.dropped.append(SECONDARY_EDGE)
        elif name == "edge" and phrase:
            graph.parents[attributes.get("idref", "")] = phrase
            if filled(attributes.get("label", "")):
                graph.dropped.append(INDEX)
