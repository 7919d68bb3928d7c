"""Clauses for gates, binary words and order-encoded sums. They know literals, and no op."""
