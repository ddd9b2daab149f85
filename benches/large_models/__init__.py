"""Generated models of a given number of nonzeros, in shapes that strain different steps."""
