"""Running solvers on MiniZinc problems, and scoring them as the MiniZinc Challenge does."""
