"""Random models stated in Pyomo and CVXPY, and the check of their answers."""
