"""Random calls of `milp`, and the comparison of our answers with SciPy's."""
