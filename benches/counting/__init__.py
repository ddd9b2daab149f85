"""Small random models of one FlatZinc built-in or one MiniZinc global constraint."""
