"""Arithmetic in clauses, which both the SAT encodings and the SAT search build on."""
