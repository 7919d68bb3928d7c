"""SMT-LIB 2, and the solvers that read it."""
