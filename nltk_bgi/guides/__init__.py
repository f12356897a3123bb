"""Which spans are likely phrases, before the large grammar is trained."""
