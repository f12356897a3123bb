"""A grammar as a table of rules, with the names and labels of its symbols."""
