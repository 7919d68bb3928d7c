"""Running SMT solvers."""
