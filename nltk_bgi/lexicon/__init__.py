"""Words: their classes, their spelling, and the unknown ones."""
