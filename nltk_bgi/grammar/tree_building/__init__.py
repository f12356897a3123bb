"""From derivations and span posteriors to trees that print and draw."""
