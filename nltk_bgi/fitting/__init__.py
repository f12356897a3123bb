"""EM and what runs it. Begin at ``stepwise_em`` for the method, and ``session`` for its context."""
