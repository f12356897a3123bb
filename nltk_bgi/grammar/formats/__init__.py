"""Model files: ``.bgi`` and ``.pcfg``."""
