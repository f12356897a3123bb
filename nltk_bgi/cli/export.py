"""``nltk-bgi export``."""

import click

from nltk_bgi.cli.console import Console
from nltk_bgi.cli.options import with_console
from nltk_bgi.cli.paths import INPUT, OUTPUT, GuardedCommand
from nltk_bgi.grammar.blend import grammar_in
from nltk_bgi.grammar.formats.pcfg_text import to_text
from nltk_bgi.grammar.loading import load
from nltk_bgi.grammar.pcfg import compiled_of


@click.command(cls=GuardedCommand)
@click.argument("model", type=INPUT)
@click.option(
    "--output", "-o", type=OUTPUT, metavar="OUT", help="A .pcfg or .bgi file; else text is printed."
)
@click.option("--encoding", help="That of a .pcfg file, if not detected.")
@with_console
def export(console: Console, model: str, output: str | None, encoding: str | None) -> None:
    """Write MODEL as text that stock NLTK reads, or turn such text into a .bgi file."""
    loaded = load(model, encoding=encoding)
    grammar = grammar_in(loaded)
    if grammar is not loaded:
        console.note(f"{model} is a blend: this is its grammar, without its counts.")
    if output is None:
        print(to_text(compiled_of(grammar).table, compiled_of(grammar).record), end="")
    else:
        grammar.save(output)
        console.note(f"Wrote {output}: {compiled_of(grammar).size:,} rules.")
