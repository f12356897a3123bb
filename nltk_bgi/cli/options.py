"""Options that several commands share, and the reading of corpora by them."""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from functools import wraps
from typing import Any

import click

from nltk_bgi._errors import InputError, listed
from nltk_bgi.cli.console import Console
from nltk_bgi.corpus.preprocessing import Preprocessing
from nltk_bgi.corpus.reader import Corpus
from nltk_bgi.corpus.reading.annotated import tiers_taken, warn_of_whole_words
from nltk_bgi.corpus.reading.dropped import usual_losses
from nltk_bgi.corpus.reading.located import Located
from nltk_bgi.corpus.reading.preparing import prepare, tokens_of, with_tags
from nltk_bgi.corpus.reading.readers import FORMATS
from nltk_bgi.corpus.reading.source import Source
from nltk_bgi.corpus.sentences import MAX_LENGTH
from nltk_bgi.grammar.blend import Blend
from nltk_bgi.grammar.loading import load_grammar
from nltk_bgi.grammar.pcfg import InducedPCFG
from nltk_bgi.grammar.scoring.predictor import scorer_of

CommandFunction = Callable[..., None]  # Before click makes a command of it.
POSITIVE = click.IntRange(min=1)
TO_PARSE_WITH_THEM = "to parse with them, teach with --annotations"
_FILE_OPTIONS = "format", "encoding", "column", "speakers", "tier"


def number_or_auto(value: str) -> int | str:
    if value != "auto" and not value.isdecimal():
        raise ValueError(f"{value!r} is neither a number nor auto.")
    return value if value == "auto" else int(value)


def _check_jobs(_: Any, __: Any, jobs: int) -> int:
    if jobs < 1 and jobs != -1:
        raise click.BadParameter("give a number of threads, or -1 for all cores.")
    return jobs


seed_option = click.option("--seed", type=click.IntRange(min=0), default=0, help="The random seed.")
no_annotations_option = click.option(
    "--no-annotations", is_flag=True, help="Give the model plain words, without tags or glosses."
)
jobs_option = click.option(
    "--jobs", "-j", default=-1, callback=_check_jobs, help="Threads; -1 is all cores."
)


def with_console(command: CommandFunction) -> CommandFunction:
    """Pass the console, as set by ``--progress`` and ``--quiet``."""

    @click.option("--progress", is_flag=True, help="Show progress bars away from a terminal too.")
    @click.option("--quiet", "-q", is_flag=True, help="Report only warnings and errors.")
    @click.pass_obj
    @wraps(command)
    def wrapped(console: Console, progress: bool, quiet: bool, **arguments: Any) -> None:
        console.quiet = quiet
        console.progress = (console.progress or progress) and not quiet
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
    morphemes: bool
    max_length: int | None
    skip_long: bool
    # The loaded model's, and the tokenizer of the first corpus that needed one.
    saved: Preprocessing = Preprocessing()  # noqa: RUF009 (it is frozen)
    annotations: bool = False  # Whether to cut the text as annotated, and give `Token`s.
    no_annotations: bool = False  # Whether the grammar is given plain words all the same.
    _has_read_stdin: bool = False

    @property
    def preprocessing(self) -> Preprocessing:
        saved = self.saved
        return replace(
            saved,
            tags=saved.tags or self.tags,
            lower=saved.lower or self.lower,
            punctuation=saved.punctuation and not self.no_punctuation,
            characters=saved.characters or self.characters,
            annotations=saved.annotations or self.annotations,
            morphemes=saved.morphemes or self.morphemes,
        )

    @property
    def length_limit(self) -> int:
        return self.max_length or MAX_LENGTH

    def adopt(self, model: InducedPCFG | Blend, jobs: int) -> None:
        """Read later corpora as the model's training text was read, and share one length limit."""
        self.saved = scorer_of(model).record.preprocessing
        self.max_length = model.max_length = self.max_length or model.max_length
        model.n_jobs = jobs

    def model(self, path: str, jobs: int = -1) -> InducedPCFG:
        """The grammar in a file; of a blend, only its grammar."""
        grammar = load_grammar(path)
        self.adopt(grammar, jobs)
        return grammar

    def located(self, path: str, main: bool = True, **source_options: Any) -> list[Located]:
        """The sentences as they were written, each with its place in its file.

        ``--fileids`` is for the ``main`` corpus, and a second one may be of another kind.
        ``source_options`` are further fields of ``Source``.
        """
        if path == "-" and self._has_read_stdin:
            raise InputError("standard input is named twice; give a file for one of them")
        self._has_read_stdin |= path == "-"
        if main or not path.startswith("nltk:"):
            source_options |= {name: getattr(self, name) for name in _FILE_OPTIONS}
        preprocessing = self.preprocessing
        source_options.setdefault("annotations", preprocessing.is_annotated)
        source = Source(
            path,
            fileids=self.fileids if main else (),
            characters=preprocessing.characters,
            tags=preprocessing.tags,
            only_to_show=not preprocessing.is_annotated,
            morphemes=preprocessing.morphemes,
            model_tiers=preprocessing.tiers,
            tokenizer=self.saved.tokenizer,
            **source_options,
        )
        sentences = source.read()
        remembered = source.remembered_in(preprocessing)
        self.saved = replace(self.saved, tokenizer=remembered.tokenizer, tiers=remembered.tiers)
        if self.morphemes and main and not source.trees:
            warn_of_whole_words(sentences)
        has_tags = any(tag for sentence in sentences for _, tag in sentence.words)
        if self.preprocessing.tags and (has_tags or not self.saved.tags):
            sentences = with_tags(sentences)
        self._note_what_was_read(path, sentences, source.as_written)
        return sentences

    def annotated(self, path: str, **source_options: Any) -> list[Located]:
        """As ``located``, but with whatever annotation the file has, for a page to show.

        The text is cut as the model's was, even if that was read without annotation.
        """
        return self.located(path, annotations=True, **source_options)

    def _note_what_was_read(self, path: str, sentences: list[Located], as_written: bool) -> None:
        count = sum(bool(sentence.words) for sentence in sentences)
        unit = "row(s)" if sentences[0].row else "sentence(s)"
        name = "standard input" if path == "-" else path
        formats = ", ".join(dict.fromkeys(sentence.format for sentence in sentences))
        self.console.note(f"Read {count:,} {unit} from {name} as {formats}.")
        cleaned = [] if as_written else [sentence for sentence in sentences if sentence.tree]
        if losses := usual_losses(cleaned):
            self.console.note(f"Its trees are read without {losses}.")
        if len(taken := tiers_taken(sentences)) > 1:
            tiers = "; ".join(f"{layer}={', '.join(names)}" for layer, names in taken.items())
            remedy = "" if formats == "chat" else " To choose otherwise, give --tier LAYER=NAME."
            self.console.note(f"Its tiers: {tiers}.{remedy}")

    def note_unused(self, path: str, layers: list[str], remedy: str) -> None:
        """``layers`` is as ``Source`` fills in its ``unused_layers``."""
        if self.preprocessing.morphemes:
            layers = [layer for layer in layers if layer != "morphemes"]
        if layers and not self.preprocessing.tags and not self.preprocessing.characters:
            name = "Standard input" if path == "-" else path
            self.console.note(f"{name} has {listed(layers)}, which went unused; {remedy}.")

    def to_parse(self, path: str, grammar: InducedPCFG, **source_options: Any) -> list[Located]:
        """With blank lines too. Says so if a taught grammar cannot use the file's annotation."""
        record = scorer_of(grammar).record
        layers: list[str] | None = [] if record.labels and not record.annotation else None
        sentences = self.located(path, whole_rows=True, unused_layers=layers, **source_options)
        self.note_unused(path, layers or [], TO_PARSE_WITH_THEM)
        return sentences

    def check_trees(self, sentences: list[Located]) -> None:
        """Refuse a file that has no trees."""
        prepare(sentences, self.preprocessing, self.length_limit, True, self.skip_long)

    def for_grammar(self, located: list[Located]) -> list[Located]:
        """Under ``--no-annotations``, with plain words."""
        return [one.without_annotation() for one in located] if self.no_annotations else located

    def tokens(self, located: list[Located]) -> list[list[str]]:
        """Each sentence's tokens; none for one that is blank or left out."""
        return tokens_of(
            self.for_grammar(located), self.preprocessing, self.length_limit, self.skip_long
        )

    def corpus(
        self, path: str, trees: bool | None = False, main: bool = True, **source_options: Any
    ) -> Corpus:
        """With ``trees=None``, trees if the corpus has brackets: heads make none."""
        sentences = self.for_grammar(self.located(path, main, trees=trees, **source_options))
        if trees is None:
            trees = all(sentence.tree is not None for sentence in sentences)
        return prepare(sentences, self.preprocessing, self.length_limit, trees, self.skip_long)

    def without_file_options(self) -> "Reader":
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
        "--tier",
        multiple=True,
        metavar="[LAYER=]NAME",
        help="ELAN's, Toolbox's, FLEx's or Praat's: of the text, or of a layer such as gloss.",
    ),
    click.option("--morphemes", is_flag=True, help="Make each morpheme a token."),
    click.option("--characters", is_flag=True, help="Make each character a token."),
    click.option("--tags", is_flag=True, help="Use the tags in place of the words."),
    click.option("--lower", is_flag=True, help="Use lower case."),
    click.option("--no-punctuation", is_flag=True, help="Leave punctuation out."),
    click.option(
        "--max-length", type=POSITIVE, help=f"The longest sentence: {MAX_LENGTH}, or the model's."
    ),
    click.option("--skip-long", is_flag=True, help="Leave longer sentences out, and count them."),
]


def with_reader(command: CommandFunction) -> CommandFunction:
    """Pass a ``Reader``, which has the console."""

    @wraps(command)
    def wrapped(**arguments: Any) -> None:
        names = [field.name for field in fields(Reader) if field.name in arguments]
        reader = Reader(**{name: arguments.pop(name) for name in names})
        command(reader=reader, **arguments)

    for option in reversed(_READER_OPTIONS):
        wrapped = option(wrapped)  # type: ignore[assignment]
    return with_console(wrapped)
