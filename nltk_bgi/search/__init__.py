"""Chen's first pass: hypothesis, triggers, moves and predicted parses."""
