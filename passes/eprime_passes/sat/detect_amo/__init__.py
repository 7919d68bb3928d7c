"""Finding at-most-one groups among the terms of sums."""
