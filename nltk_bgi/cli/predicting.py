"""What ``score`` and ``surprisal`` share: their model may be a blend, and may spell."""

import click

from nltk_bgi.cli.options import Reader
from nltk_bgi.grammar.loading import load
from nltk_bgi.grammar.scoring.predictor import scorer_of
from nltk_bgi.grammar.scoring.scorer import Scorer

spelling_option = click.option(
    "--spelling", is_flag=True, help="Let an unknown word cost its letters too."
)


def load_scorer(reader: Reader, path: str, jobs: int) -> Scorer:
    """As ``reader.model``, but a blend stays whole."""
    model = load(path)
    reader.adopt(model, jobs)
    scorer: Scorer = scorer_of(model)
    return scorer
