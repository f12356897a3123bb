"""Which files of a folder are its corpus."""

import re
from pathlib import Path

from nltk_bgi._errors import warn

_NOT_CORPUS = re.compile(
    r"(?i)(read_?me|licen[cs]e|copying|copyright|notice|change(log|s)|citation|contents|authors"
    r"|contributing|manifest|makefile|md5sums?)([-_.].*)?|cats\.txt|categories\.txt|stats\.xml"
    r"|eval\.log|0metadata\.cdc|thumbs\.db|desktop\.ini|~\$.*"
    r"|.*\.(pfsx?|eaf\.[0-9]+|typ|lng|prj|wav|mp[34g]|flac|mov)"  # Beside ELAN's and Toolbox's.
)
_MAX_NAMES_IN_WARNING = 5  # So that it stays one line.


def _is_hidden(path: Path) -> bool:
    return any(part.startswith(".") or part == "__MACOSX" for part in path.parts)


def folder_files(folder: str) -> list[Path]:
    """The corpus files in a folder and its subfolders, in order of name."""
    paths = (path.relative_to(folder) for path in sorted(Path(folder).rglob("*")) if path.is_file())
    unhidden = [path for path in paths if not _is_hidden(path)]
    skipped = [str(path) for path in unhidden if _NOT_CORPUS.fullmatch(path.name)]
    if skipped:
        names = ", ".join(skipped[:_MAX_NAMES_IN_WARNING])
        if len(skipped) > _MAX_NAMES_IN_WARNING:
            names += " ..."
        warn(f"{folder}: passed over {names}; to read such a file, name it itself")
    return [Path(folder, path) for path in unhidden if str(path) not in skipped]
