"""Parameters that are not written in Essence Prime: JSON, CSV, MiniZinc data, Python values."""
