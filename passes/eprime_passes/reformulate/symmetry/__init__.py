"""Finding and breaking symmetries of the variables."""
