"""``InducedPCFG`` and its rules."""
