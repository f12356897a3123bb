"""Compiled loops on arrays. Nothing here knows of NLTK or of files.

Imports run one way: ``native/``, then the modules here, then ``sparse/``, ``latent/`` and
``chart/``. To follow a sentence through a chart, begin at ``chart/engine.py``.

Throughout:

- ``[span, symbol]`` gives an array's axes.
- A span runs from ``start`` up to ``end``, which it excludes. Its ``width`` is in tokens.
- Groups of unequal size share one flat array, as in a CSR matrix: group ``k`` is
  ``ptr[k]:ptr[k + 1]``.
- A ``logprob`` is in base 2. A ``gradient`` is that of the natural logarithm, so a weight times
  its gradient is its expected count.
- A ``@kernel`` cannot allocate, so its caller passes in its results and its scratch space.
"""
