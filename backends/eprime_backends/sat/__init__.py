"""DIMACS and WCNF, and the SAT and MaxSAT solvers that read them."""
