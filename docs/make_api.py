"""Write ``api.md`` from the docstrings of the public names: ``python docs/make_api.py``."""

import inspect
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import nltk_bgi
from nltk_bgi.display.report import Report
from nltk_bgi.grammar.blend import Blend
from nltk_bgi.grammar.interpolation import Interpolation

PAGE = Path(__file__).with_name("api.md")

_RESULTS = Blend, Interpolation, Report  # Public functions return these; nobody imports them.
_FIELD = re.compile(r"^:(?:param (\w+)|returns?): (.*(?:\n +\S.*)*)\n?", re.MULTILINE)
_INTRODUCTION = """\
# API reference

`python docs/make_api.py` makes this page from the docstrings. `help()` has the same text, with
types. Import these names from `nltk_bgi`, but for the last three, which functions return."""


def members(cls: type) -> dict[str, Any]:
    """The public methods and properties that this package gives a class, inherited ones too."""
    ours = [ancestor for ancestor in cls.__mro__ if ancestor.__module__.startswith("nltk_bgi")]
    names = sorted({name for ancestor in ours for name in vars(ancestor) if name[0] != "_"})
    attributes = {name: getattr(cls, name) for name in names}
    return {
        name: attribute
        for name, attribute in attributes.items()
        if inspect.isroutine(attribute) or isinstance(attribute, property)
    }


def _call(name: str, function: Any) -> str:
    """Without types, which each version of Python and NumPy spells differently."""
    parameters = [
        parameter.replace(annotation=parameter.empty)
        for parameter in inspect.signature(function).parameters.values()
        if parameter.name != "self"
    ]
    return f"`{name}{inspect.Signature(parameters)}`"


def _markdown(text: str) -> str:
    return text.replace("``", "`")


def _paragraphs(docstring: str, has_call: bool) -> Iterator[str]:
    """The prose, then a table of the parameters, the result, and the examples."""
    fields = [(name, _markdown(" ".join(text.split()))) for name, text in _FIELD.findall(docstring)]
    paragraphs = [text.strip() for text in _FIELD.sub("", docstring).split("\n\n") if text.strip()]
    yield from (_markdown(text) for text in paragraphs if not text.startswith(">>>"))
    rows = [f"| `{name}` | {text} |" for name, text in fields if name]
    if rows and has_call:
        yield "\n".join(["| Parameter | Meaning |", "| --- | --- |", *rows])
    yield from (f"**Returns:** {text}" for name, text in fields if not name)
    yield from (f"```pycon\n{text}\n```" for text in paragraphs if text.startswith(">>>"))


def _entry(heading: str, name: str, thing: Any, has_call: bool) -> Iterator[str]:
    yield f"{heading} {name}"
    if has_call:
        yield _call(name, thing)
    yield from _paragraphs(inspect.getdoc(thing) or "", has_call)


def _member_entries(cls: type) -> Iterator[str]:
    grammar_members = members(nltk_bgi.InducedPCFG) if cls in _RESULTS else {}
    shared = [name for name, member in members(cls).items() if member is grammar_members.get(name)]
    if shared:
        links = (f"[`{name}`](#inducedpcfg{name})" for name in shared)
        yield f"As a grammar has them: {', '.join(links)}."
    for name, member in members(cls).items():
        if name not in shared:
            yield from _entry("###", f"{cls.__name__}.{name}", member, inspect.isroutine(member))


def _title(thing: Any) -> str:
    """The class ``Blend`` needs another anchor than the function ``blend``."""
    return f"{thing.__name__} objects" if thing in _RESULTS else thing.__name__


def page() -> str:
    public = [getattr(nltk_bgi, name) for name in nltk_bgi.__all__]
    functions = [thing for thing in public if not inspect.isclass(thing)]
    things = [*functions, *filter(inspect.isclass, public), *_RESULTS]
    links = (
        f"[`{thing.__name__}`](#{_title(thing).lower().replace(' ', '-')})" for thing in things
    )
    parts = [_INTRODUCTION, ", ".join(links)]
    for thing in things:
        is_class = inspect.isclass(thing)
        is_exception = is_class and issubclass(thing, Exception)
        parts += _entry("##", _title(thing), thing, thing in public and not is_exception)
        if is_class:
            parts += _member_entries(thing)
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
