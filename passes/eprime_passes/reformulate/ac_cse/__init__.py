"""Sharing the parts that sums, products, conjunctions and disjunctions have in common."""
