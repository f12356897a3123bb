"""A page's JavaScript, from the modules that lie beside its Python."""

import re
from importlib.resources import files

_IMPORT = re.compile(r'^import [^;]* from "\./(\w+\.js)";\n', re.MULTILINE)


def joined_modules(package: str, *names: str) -> str:
    """Modules and what they import, joined, since a browser loads no module from a file.

    They then share one scope, so no two may define the same name.

    >>> "function ungrouped(" in joined_modules("nltk_bgi.display.correcting_page", "editor.js")
    True
    """
    joined: dict[str, str] = {}

    def add(name: str) -> None:
        if name not in joined:
            source = files(package).joinpath(name).read_text(encoding="utf-8")
            for imported in _IMPORT.findall(source):
                add(imported)
            joined[name] = re.sub("(?m)^export ", "", _IMPORT.sub("", source))

    for name in names:
        add(name)
    return "\n".join(joined.values())
