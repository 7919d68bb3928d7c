"""Running solvers, and reading and checking their solutions."""
