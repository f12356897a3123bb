"""From a path to a ``Corpus``: finding the files, telling their formats, running the readers."""
