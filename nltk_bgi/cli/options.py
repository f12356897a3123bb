"""Options that several commands share, and the reading of corpora by them."""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from functools import wraps
from typing import Any

import click

from nltk_bgi._errors import InputError
from nltk_bgi.cli.console import Console
from nltk_bgi.corpus.preprocessing import Preprocessing
from nltk_bgi.corpus.reader import Corpus
from nltk_bgi.corpus.reading.preparing import prepare, tokens_of, with_tags
from nltk_bgi.corpus.reading.readers import FORMATS
from nltk_bgi.corpus.reading.source import Located, Source
from nltk_bgi.corpus.sentences import MAX_LENGTH
from nltk_bgi.grammar.loading import load_grammar
from nltk_bgi.grammar.pcfg import InducedPCFG, compiled_of

Command = Callable[..., None]
POSITIVE = click.IntRange(min=1)
_FILE_OPTIONS = "format", "encoding", "column", "speakers", "tier"


def size(value: str) -> int | str:
    if value != "auto" and not value.isdecimal():
        raise ValueError(f"{value!r} is neither a number nor auto.")
    return value if value == "auto" else int(value)


def _check_jobs(_: Any, __: Any, jobs: int) -> int:
    if jobs < 1 and jobs != -1:
        raise click.BadParameter("give a number of threads, or -1 for all cores.")
    return jobs


seed_option = click.option("--seed", type=click.IntRange(min=0), default=0, help="The random seed.")
jobs_option = click.option(
    "--jobs", "-j", default=-1, callback=_check_jobs, help="Threads; -1 is all cores."
)


def with_console(command: Command) -> Command:
    """Pass the console, as set by ``--progress`` and ``--quiet``."""

    @click.option("--progress", is_flag=True, help="Show progress bars away from a terminal too.")
    @click.option("--quiet", "-q", is_flag=True, help="Report only warnings and errors.")
    @click.pass_obj
    @wraps(command)
    def wrapped(console: Console, progress: bool, quiet: bool, **arguments: Any) -> None:
        console.quiet, console.progress = quiet, (console.progress or progress) and not quiet
        command(console=console, **arguments)

    return wrapped


@dataclass
class Reader:
    """The options for reading corpora. A model's own preprocessing is added to them."""

    console: Console
    format: str | None
    encoding: str | None
    column: str | None
    fileids: tuple[str, ...]
    speakers: tuple[str, ...]
    tier: tuple[str, ...]
    tags: bool
    lower: bool
    no_punctuation: bool
    characters: bool
    max_length: int | None
    skip_long: bool
    saved: Preprocessing = Preprocessing()  # noqa: RUF009 (it is frozen)
    _has_read_input: bool = False

    @property
    def preprocessing(self) -> Preprocessing:
        saved = self.saved
        return replace(
            saved,
            tags=saved.tags or self.tags,
            lower=saved.lower or self.lower,
            punctuation=saved.punctuation and not self.no_punctuation,
            characters=saved.characters or self.characters,
        )

    @property
    def limit(self) -> int:
        return self.max_length or MAX_LENGTH

    def model(self, path: str, jobs: int = -1) -> InducedPCFG:
        grammar = load_grammar(path)
        self.saved, grammar.n_jobs = compiled_of(grammar).record.preprocessing, jobs
        self.max_length = grammar.max_length = self.max_length or grammar.max_length
        return grammar

    def located(self, path: str, main: bool = True, **wishes: Any) -> list[Located]:
        """``--fileids`` is for the main corpus, and a second one may be of another kind.

        ``wishes`` are further fields of ``Source``.
        """
        if path == "-" and self._has_read_input:
            raise InputError("standard input is named twice; give a file for one of them")
        self._has_read_input |= path == "-"
        if main or not path.startswith("nltk:"):
            wishes |= {name: getattr(self, name) for name in _FILE_OPTIONS}
        source = Source(
            path,
            fileids=self.fileids if main else (),
            characters=self.preprocessing.characters,
            tags=self.preprocessing.tags,
            tokenizer=self.saved.tokenizer,
            **wishes,
        )
        found = source.read()
        self.saved = replace(self.saved, tokenizer=source.tokenizer)
        has_tags = any(tag for sentence in found for _, tag in sentence.words)
        if self.preprocessing.tags and (has_tags or not self.saved.tags):
            found = with_tags(found)
        formats = ", ".join(dict.fromkeys(sentence.format for sentence in found))
        name, count = "standard input" if path == "-" else path, sum(bool(s.words) for s in found)
        unit = "row(s)" if found[0].row else "sentence(s)"
        self.console.note(f"Read {count:,} {unit} from {name} as {formats}.")
        return found

    def tokens(self, located: list[Located]) -> list[list[str]]:
        """Each sentence's tokens; none for one that is blank or left out."""
        return tokens_of(located, self.preprocessing, self.limit, self.skip_long)

    def corpus(self, path: str, trees: bool | None = False, main: bool = True) -> Corpus:
        """With ``trees=None``, trees if the corpus has brackets: heads make none."""
        found = self.located(path, main, trees=trees)
        wanted = all(sentence.tree is not None for sentence in found) if trees is None else trees
        return prepare(found, self.preprocessing, self.limit, wanted, self.skip_long)

    def beside(self) -> "Reader":
        """For the user's own trees, of which the options about the corpus's file say nothing."""
        return replace(self, format=None, encoding=None, column=None, speakers=(), tier=())

    def second_corpus(self, path: str | None, trees: bool | None = False) -> Corpus | None:
        return None if path is None else self.corpus(path, trees, main=False)


_READER_OPTIONS = [
    click.option("--format", type=click.Choice(FORMATS), help="The corpus's, if not detected."),
    click.option("--encoding", help="The corpus's, if not detected."),
    click.option("--column", help="The name or number of a table's column of sentences."),
    click.option("--fileids", multiple=True, help="Files of an NLTK corpus, such as 'wsj_00*'."),
    click.option("--speakers", multiple=True, metavar="CODES", help="A transcript's, as MOT,FAT."),
    click.option(
        "--tier", multiple=True, metavar="NAME", help="ELAN's, Toolbox's, FLEx's or Praat's."
    ),
    click.option("--characters", is_flag=True, help="Make each character a token."),
    click.option("--tags", is_flag=True, help="Use the tags in place of the words."),
    click.option("--lower", is_flag=True, help="Use lower case."),
    click.option("--no-punctuation", is_flag=True, help="Leave punctuation out."),
    click.option(
        "--max-length", type=POSITIVE, help=f"The longest sentence: {MAX_LENGTH}, or the model's."
    ),
    click.option("--skip-long", is_flag=True, help="Leave longer sentences out, and count them."),
]


def with_reader(command: Command) -> Command:
    """Pass a ``Reader``, which has the console."""

    @wraps(command)
    def wrapped(**arguments: Any) -> None:
        own = {f.name: arguments.pop(f.name) for f in fields(Reader) if f.name in arguments}
        command(reader=Reader(**own), **arguments)

    for option in reversed(_READER_OPTIONS):
        wrapped = option(wrapped)  # type: ignore[assignment]
    return with_console(wrapped)
