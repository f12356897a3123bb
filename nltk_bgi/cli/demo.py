"""``nltk-bgi demo``."""

from typing import Any

import click

from nltk_bgi.cli.console import Console
from nltk_bgi.cli.options import jobs_option, seed_option, with_console
from nltk_bgi.cli.paths import GuardedCommand
from nltk_bgi.display.sheets import as_text
from nltk_bgi.evaluation import comparison
from nltk_bgi.evaluation.domains import make_domain
from nltk_bgi.evaluation.findings import Column, Sheet
from nltk_bgi.grammar.formats.pcfg_text import rule_lines
from nltk_bgi.grammar.pcfg import compiled_of
from nltk_bgi.grammar.tree_building.printable import drawing
from nltk_bgi.simplifying.simplify import simplify
from nltk_bgi.trainers.methods import trainer_for

_DEMO_SENTENCE = "the old dog sees a cat in the park"
_DEMO_COLUMNS = [
    Column("model", "model"),
    Column("entropy", "entropy", ".3f"),
    Column("rules", "rules", ","),
]


@click.command(cls=GuardedCommand)
@seed_option
@jobs_option
@with_console
def demo(console: Console, seed: int, jobs: int) -> None:
    """Recover a small English-like grammar from its sentences. Needs no download."""
    (train, heldout, test), ideal = make_domain("english", seed)
    assert ideal is not None
    print(f"Learning from {len(train):,} sentences, such as:\n")
    print(*(f"  {' '.join(tokens)}" for tokens in train[:3]), sep="\n", flush=True)
    options: dict[str, Any] = {"n_jobs": jobs, "progress": console.progress}
    induced = trainer_for("bayesian", random_state=seed, **options).train(train, heldout)
    ngram = trainer_for("ngram", **options).train(train, heldout)
    simplified = simplify(induced, train, backoff=False, **options)
    models = {
        f"n-gram (order {ngram.training['order']})": ngram,
        "induced grammar": induced,
        "simplified grammar": simplified,
        "ideal grammar": ideal,
    }
    rows = [
        comparison.size_figures(name, grammar) | {"entropy": grammar.entropy(test)}
        for name, grammar in models.items()
    ]
    entropies = Sheet(f"Bits per token on {len(test)} unseen sentences:", _DEMO_COLUMNS, rows)
    print("\n" + as_text(entropies))
    for title, grammar in ("The true grammar", ideal), ("The grammar recovered", simplified):
        print(f"\n{title}:\n", *rule_lines(compiled_of(grammar).table), sep="\n")
    tokens = _DEMO_SENTENCE.split()
    tree = simplified.parser().parse_one(tokens) or induced.parser(helpers=False).parse_one(tokens)
    print("\n" + drawing(tree))
