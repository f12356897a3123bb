"""The files of field linguists, whose text lies in tiers."""
