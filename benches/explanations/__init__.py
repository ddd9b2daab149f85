"""Generates infeasible models, and has HiGHS judge the sets that `explain` finds."""
