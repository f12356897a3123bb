"""From a large grammar to a readable one."""
