"""Which spans are likely phrases, before the large grammar is trained. Start at ``guide.py``.

An ensemble of small *guide grammars* is trained, each biased by surface cues to phrasehood. Their
mean span posteriors then bias the large grammar's E-step. ``side.py`` chooses the branching
direction beforehand.

The constants of this folder were chosen on held-out data and are the same for every language. A
comment says what each trades off.
"""
