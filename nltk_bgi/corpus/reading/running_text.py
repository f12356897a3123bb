"""A warning for running text that is read a line a sentence, by a model trained on prose."""

from collections.abc import Sequence

from nltk_bgi._errors import warn
from nltk_bgi.corpus.punctuation import is_stop

# Even with a sentence on each line, the splitter cuts a few lines at an abbreviation.
_USUAL_SHARE_RECUT = 0.02


def warn_if_running_text(
    file_name: str, line_numbers: Sequence[int], lines: Sequence[list[list[str]]]
) -> None:
    """``lines`` has the sentences, as tokens, that the splitter finds in each line or cell."""
    sentences_at = {number: line for number, line in zip(line_numbers, lines, strict=True) if line}
    has_stops = any(is_stop(line[-1][-1]) for line in sentences_at.values())

    def runs_on(number: int) -> bool:
        following = sentences_at.get(number + 1)
        last_token = sentences_at[number][-1][-1]
        is_unfinished = has_stops and (last_token[-1].isalnum() or last_token == ",")
        if not is_unfinished or following is None:
            return False
        next_token = following[0][0]
        return next_token[0].islower()

    recut = [number for number, line in sentences_at.items() if len(line) > 1 or runs_on(number)]
    if len(recut) > _USUAL_SHARE_RECUT * len(sentences_at):
        warn(
            f"{file_name}:{recut[0]}: the model was trained on prose, but here each line is taken "
            f"for one sentence, and {len(recut):,} hold more or less than one; give --format prose "
            "to cut the text as in training"
        )
