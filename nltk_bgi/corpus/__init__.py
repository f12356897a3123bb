"""Text and trees in, integer sentences out."""
