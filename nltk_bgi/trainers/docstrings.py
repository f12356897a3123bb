"""So that ``help`` on a trainer explains the options that it inherits, which are written once."""

import inspect
import re

_ENTRY = re.compile(r"^:param (\w+):.*(?:\n +\S.*)*", re.MULTILINE)  # With its indented lines.


def parameter_entries(docstring: str | None) -> dict[str, str]:
    """Each ``:param name:`` entry, by its name."""
    return {entry[1]: entry[0] for entry in _ENTRY.finditer(inspect.cleandoc(docstring or ""))}


def with_inherited_parameters(cls: type) -> str | None:
    """The class's docstring, and then its ancestors' entries for the parameters that it lacks."""
    if not cls.__doc__:  # As under `python -OO`.
        return None
    explained, inherited = parameter_entries(cls.__doc__), dict[str, str]()
    for ancestor in cls.__mro__[1:]:
        for name, entry in parameter_entries(ancestor.__doc__).items():
            if name not in explained:
                inherited.setdefault(name, entry)
    return "\n\n".join([inspect.cleandoc(cls.__doc__), "\n".join(inherited.values())])
