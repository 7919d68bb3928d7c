"""Instance-level MiniZinc, and running `minizinc`."""
