"""SAT and MaxSAT solvers that are programs of their own."""
