"""Running MiniZinc."""
