"""``show --html``: one self-contained page to explore a grammar."""
