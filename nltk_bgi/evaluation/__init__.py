"""The paper's domains, comparison tables, bracket scores and plots."""
