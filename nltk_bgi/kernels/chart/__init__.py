"""Running the charts of ``sparse/`` and ``latent/``: scores, counts, parses and prefixes."""
