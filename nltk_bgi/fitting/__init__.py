"""EM and what runs it: data, session, checkpoints and cluster."""
