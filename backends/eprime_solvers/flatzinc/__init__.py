"""Running FlatZinc solvers."""
