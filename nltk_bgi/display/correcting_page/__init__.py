"""The page on which a user corrects draft trees, with no network or server."""
