"""``sketch``: few labels on a large grammar's own trees."""
